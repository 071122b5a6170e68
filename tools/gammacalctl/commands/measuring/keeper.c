#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>

#include "commands/common.h"
#include "commands/measuring/keeper.h"
#include "commands/measuring/snapshot.h"
#include "link/wait.h"

#define LIFELINE_FD 3

/* The daemon is undoing the step that was in progress. */
#define UNDO_SECONDS 5
#define POLL_MICROSECONDS 20000

static int properties_at_rest(struct cli *cli, json_object **ret, struct gammacal_error *error)
{
	double deadline = deadline_in(UNDO_SECONDS);

	for (;;) {
		_cleanup_json_ json_object *panel = NULL;
		int r = panel_properties(cli, &panel, error);

		if (r < 0)
			return r;
		if (!streq(json_text(panel, "state"), "busy")) {
			*ret = TAKE_PTR(panel);
			return 0;
		}
		if (deadline_in(0) > deadline)
			return gc_fail(error, -EBUSY, "%s", json_text(panel, "state-reason"));
		usleep(POLL_MICROSECONDS);
	}
}

static int put_back(struct cli *cli, json_object *before, const char *made,
		    struct gammacal_error *error)
{
	_cleanup_json_ json_object *now = NULL;
	int r;

	r = properties_at_rest(cli, &now, error);
	if (r < 0)
		return r;

	/* Anything else is either the old picture still, or somebody else's work. */
	if (!streq(json_text(now, "unit"), json_text(before, "unit")) ||
	    !streq(json_text(now, "curve"), made) || json_integer(now, "active-bank") != 1)
		return 0;
	return snapshot_restore(cli, before, error);
}

static _Noreturn void keep_watch(struct cli *cli, int lifeline, json_object *before,
				 const char *made)
{
	struct gammacal_error error;
	char nothing;

	/* A signal to the job's group must miss us, and the daemon must see the job's bus close. */
	setsid();
	dup2(lifeline, LIFELINE_FD);
	closefrom(LIFELINE_FD + 1);
	cli->client = NULL;

	if (TEMP_FAILURE_RETRY(read(LIFELINE_FD, &nothing, 1)) == 0 &&
	    put_back(cli, before, made, &error) < 0)
		print_warning("The unit may keep its new, unchecked curve: %s", error.message);
	_exit(EXIT_SUCCESS);
}

int keeper_start(struct keeper *keeper, struct cli *cli, json_object *before, const char *made,
		 struct gammacal_error *error)
{
	_cleanup_close_ int its_end = -1, our_end = -1;
	pid_t pid = -1;
	int fds[2];

	if (pipe2(fds, O_CLOEXEC) == 0) {
		its_end = fds[0];
		our_end = fds[1];
		pid = fork();
	}
	if (pid < 0)
		return gc_fail(error, -CLI_EFAILED, "Cannot start a second process: %s",
			       strerror(errno));
	if (pid == 0) {
		close(our_end);
		keep_watch(cli, its_end, before, made);
	}

	*keeper = (struct keeper){ pid, TAKE_FD(our_end) };
	return 0;
}

void keeper_dismiss(struct keeper *keeper)
{
	if (keeper->pid == 0)
		return;

	kill(keeper->pid, SIGKILL);
	TEMP_FAILURE_RETRY(waitpid(keeper->pid, NULL, 0));
	close(keeper->lifeline);
	keeper->pid = 0;
}
