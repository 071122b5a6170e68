/*
 * The closed loop. It reads white and black, and from then on each step fits the model to all the
 * readings, solves for the best curve, and asks for the gray under that curve that the result
 * depends on most. The last readings confirm a curve that no longer changes.
 *
 * A reading that the others contradict is taken again, and a third one decides between two that
 * differ. Only then does it enter the fit.
 */
#include <math.h>

#include "calibrate/gamma/answers.h"
#include "calibrate/gamma/control.h"
#include "calibrate/gamma/evidence.h"
#include "calibrate/gamma/plan.h"
#include "calibrate/gamma/solution.h"
#include "curve/target.h"
#include "util/error.h"

/* Counts of readings. */
#define BUDGET 32
#define DICOM_BUDGET GC_MAX_SAMPLES
#define MIN_READINGS 16
#define CONFIRMATIONS 2
#define TABLE_READINGS 20
#define REOPEN_FROM 9
#define CONTROL_FROM 10
#define SCOUT_FROM 13
#define WHITE_CHECK_LEAD 3 /* white is read once more, this long before the end */

/*
 * The search ends early once the result can be no more than this much worse than predicted. A panel
 * that stays further from its target than EASY_LSTAR has kinks, and gets all the readings.
 */
#define EASY_LSTAR 1.0
#define SETTLED_LSTAR 0.3
#define SETTLED_CONTRAST 2.0

/* While confirming, the curve changes only for a gain of this much. */
#define WORTHWHILE_LSTAR 0.1
#define WORTHWHILE_CONTRAST 2.0

#define PLAN_RESOLUTION 64
#define SCOUT_PART 40 /* the dark gray that is always read is this part of white */

#define MAX_WILD 4
#define MAX_MISFITS 2

/* A zero is a lost picture if black was brighter than this part of white, or the model by far. */
#define LEAST_BLACK 2e-4
#define LOST_TONE 0.1

#define NOTABLE_DRIFT 0.015
#define MAX_DRIFT 0.05
#define DRIFT_DEVIATIONS 2.0

struct question {
	struct gc_notches notches;
	unsigned gray;
	bool doubted; /* it needs two answers that agree */
	struct gc_answers answers;
};

struct gammacal_gamma_search {
	struct gammacal_target target;
	struct gc_grid grid;
	struct gc_fit fit;
	struct gc_objective objective;

	struct question question;
	struct gc_notches best;
	unsigned n_readings, budget;
	unsigned confirm_from; /* the count of readings at which the curve stops changing */

	struct gc_evidence evidence;
	bool refit; /* the model was drawn to a sample that has since been withdrawn */

	bool controlled, scouted, white_checked;
	double drift; /* of white, in proportion */

	unsigned n_wild;
	struct gammacal_reading wild; /* the last one */

	struct gammacal_solution *solution;
	struct gammacal_error failure;
};

DEFINE_CLEANUP(struct gammacal_gamma_search *, gammacal_gamma_search_free);

static bool is_dicom(const struct gammacal_gamma_search *search)
{
	return search->target.kind == GAMMACAL_TARGET_DICOM;
}

static void pose(struct gammacal_gamma_search *search, unsigned gray, bool doubted)
{
	search->question =
		(struct question){ .notches = search->best, .gray = gray, .doubted = doubted };
}

int gammacal_gamma_search_new(const struct gammacal_board *board,
			      const struct gammacal_curve *start,
			      const struct gammacal_target *target,
			      struct gammacal_gamma_search **ret, struct gammacal_error *error)
{
	_cleanup_(gammacal_gamma_search_freep) struct gammacal_gamma_search *search = NULL;
	int r;

	r = gc_target_check(target, error);
	if (r < 0)
		return r;

	search = calloc(1, sizeof(*search));
	if (!search)
		return gc_fail_oom(error);

	r = gc_grid_init(&search->grid, board, start, error);
	if (r < 0)
		return r;

	search->target = *target;
	search->budget = is_dicom(search) ? DICOM_BUDGET : BUDGET;
	search->confirm_from = search->budget - (is_dicom(search) ? TABLE_READINGS : CONFIRMATIONS);
	pose(search, board->levels - 1, true);
	*ret = TAKE_PTR(search);
	return 0;
}

void gammacal_gamma_search_free(struct gammacal_gamma_search *search)
{
	if (search)
		gammacal_solution_free(search->solution);
	free(search);
}

static void note_wild(struct gammacal_gamma_search *search, double luminance)
{
	search->wild = (struct gammacal_reading){ search->question.gray, luminance };
	search->n_wild++;
}

/* Returns whether the answers settle the question. */
static bool settle(struct gammacal_gamma_search *search, struct gc_sample *ret)
{
	const struct question *question = &search->question;
	struct gc_sample sample = {
		.drives = gc_grid_drives(&search->grid, &question->notches),
		.gray = question->gray,
		.count = 1,
		.luminance = question->answers.luminances[0],
	};
	double wild = NAN;

	if (question->answers.count == 1) {
		if (question->doubted ||
		    gc_evidence_doubts(&search->evidence, &search->fit, &sample))
			return false;
	} else if (!gc_answers_merge(&question->answers, search->evidence.samples[0].luminance,
				     search->fit.relative_noise, &sample, &wild)) {
		return false;
	}

	if (!isnan(wild))
		note_wild(search, wild);
	else if (sample.count > 1 && !question->doubted)
		search->evidence.false_alarms++;
	sample.confirmed = sample.count > 1;
	*ret = sample;
	return true;
}

static bool reopen_suspect(struct gammacal_gamma_search *search)
{
	struct gc_notches notches;
	struct gc_sample sample;

	if (!gc_evidence_withdraw(&search->evidence, &search->fit, search->n_readings, &sample,
				  &notches))
		return false;

	search->question = (struct question){
		.notches = notches,
		.gray = sample.gray,
		.answers = { 1, { sample.luminance } },
	};
	search->refit = true;
	return true;
}

static void record_measured_error(struct gammacal_gamma_search *search)
{
	for (size_t i = 0; i < search->evidence.count; i++)
		if (memcmp(&search->evidence.sources[i].notches, &search->best,
			   sizeof(search->best)) == 0)
			gc_solution_confirm(search->solution, &search->target,
					    &search->evidence.samples[i]);
}

static int finish(struct gammacal_gamma_search *search)
{
	size_t misfits = 0;
	int r;

	for (size_t i = 0; i < search->evidence.count; i++)
		misfits += fabs(gc_fit_residual(&search->fit, &search->evidence.samples[i])) >
			   GC_WILD_TONE;
	if (misfits > MAX_MISFITS)
		return gc_fail(
			&search->failure, -ENODATA,
			"The readings do not follow the curves and grays that were shown: check "
			"the meter, the pattern, and the panel's outputs and taps");

	r = gc_solution_new(&search->fit, &search->grid, &search->target, &search->best,
			    &search->solution, &search->failure);
	if (r < 0)
		return r;

	record_measured_error(search);
	if (fabs(search->drift) > NOTABLE_DRIFT)
		gc_solution_warn(search->solution, "White drifted by %+.1f%% during the search",
				 100 * search->drift);
	if (search->n_wild > 0)
		gc_solution_warn(search->solution,
				 "Wild readings were left out: %u, such as %g cd/m² at gray %u",
				 search->n_wild, search->wild.luminance, search->wild.gray);
	return 0;
}

static void choose_curve(struct gammacal_gamma_search *search)
{
	struct gc_objective *objective = &search->objective;
	const struct gc_grid *grid = &search->grid;
	struct gc_notches notches =
		gc_minimax(objective, &search->fit.model, &search->target, grid);
	struct gc_drives old = gc_grid_drives(grid, &search->best);
	struct gc_drives drives = gc_grid_drives(grid, &notches);

	if (search->n_readings <= search->confirm_from ||
	    gc_objective_worst(objective, &old) - gc_objective_worst(objective, &drives) >
		    (is_dicom(search) ? WORTHWHILE_CONTRAST : WORTHWHILE_LSTAR))
		search->best = notches;
}

static bool is_settled(const struct gammacal_gamma_search *search, const struct gc_drives *drives,
		       double doubt)
{
	if (is_dicom(search))
		return doubt < SETTLED_CONTRAST;
	return doubt < SETTLED_LSTAR && gc_objective_worst(&search->objective, drives) < EASY_LSTAR;
}

/* Some grays must be read once, whatever the model thinks of them. */
static unsigned overrule(struct gammacal_gamma_search *search, const struct gc_drives *drives,
			 const struct gc_plan *plan)
{
	unsigned levels = search->grid.board->levels;

	if (!search->white_checked && search->n_readings + WHITE_CHECK_LEAD >= search->budget)
		return levels - 1;

	/* The last reading can no longer change the curve, so it bears out the predicted error. */
	if (!is_dicom(search) && search->n_readings + 1 == search->budget)
		return plan->worst_gray;

	if (!search->controlled && search->n_readings >= CONTROL_FROM) {
		unsigned gray = gc_control_gray(&search->fit.model, search->evidence.samples,
						search->evidence.count, drives);

		search->controlled = gray > 0;
		if (search->controlled)
			return gray;
	}

	/* A ladder may leap out of a dead zone, which the model cannot suspect from above. */
	if (!search->scouted && search->n_readings >= SCOUT_FROM) {
		search->scouted = true;
		return MAX(levels / SCOUT_PART, 1);
	}
	return plan->gray;
}

static int plan_question(struct gammacal_gamma_search *search)
{
	struct gc_drives drives = gc_grid_drives(&search->grid, &search->best);
	struct gc_plan plan;

	gc_objective_thin(&search->objective, &drives, PLAN_RESOLUTION);
	if (gc_plan_for_taps(&search->fit, &search->objective, &drives, &plan) < 0)
		return gc_fail_oom(&search->failure);

	if (search->n_readings < search->confirm_from && search->n_readings >= MIN_READINGS &&
	    is_settled(search, &drives, plan.doubt)) {
		search->budget -= search->confirm_from - search->n_readings;
		search->confirm_from = search->n_readings;
	}

	if (is_dicom(search) && search->n_readings >= search->confirm_from) {
		plan = gc_plan_for_table(&search->fit, &search->objective, &drives);
		if (plan.doubt < SETTLED_CONTRAST)
			search->budget = MIN(search->budget, search->n_readings + WHITE_CHECK_LEAD);
	}

	pose(search, overrule(search, &drives, &plan), false);
	return 0;
}

static int start_model(struct gammacal_gamma_search *search)
{
	const struct gc_sample *white = &search->evidence.samples[0],
			       *black = &search->evidence.samples[1];
	int r;

	r = gc_check_picture((struct gammacal_reading){ black->gray, black->luminance },
			     (struct gammacal_reading){ white->gray, white->luminance },
			     &search->failure);
	if (r < 0)
		return r;

	gc_fit_init(&search->fit, search->grid.board, white->luminance);
	search->refit = true;
	return 0;
}

static int take_sample(struct gammacal_gamma_search *search, const struct gc_sample *sample)
{
	int r;

	gc_evidence_add(&search->evidence, sample, &search->question.notches);

	if (search->evidence.count == 1) {
		pose(search, 0, true);
		return 0;
	}
	if (search->evidence.count == 2) {
		r = start_model(search);
		if (r < 0)
			return r;
	}

	if (search->refit)
		gc_fit_afresh(&search->fit, search->evidence.samples, search->evidence.count);
	else
		gc_fit_again(&search->fit, search->evidence.samples, search->evidence.count);
	search->refit = false;

	if (search->n_readings >= search->budget)
		return finish(search);
	if (search->n_readings + GC_MAX_ANSWERS <= search->budget &&
	    search->n_readings >= REOPEN_FROM && reopen_suspect(search))
		return 0;

	choose_curve(search);
	return plan_question(search);
}

/* A meter whose range ends above black may read zero for a few grays more. */
static bool is_dark(const struct gammacal_gamma_search *search, const struct gc_sample *sample)
{
	if (sample->luminance > 0 || sample->gray == 0)
		return false;
	return search->evidence.count == 0 ||
	       search->evidence.samples[1].luminance >
		       LEAST_BLACK * search->evidence.samples[0].luminance ||
	       gc_fit_residual(&search->fit, sample) < -LOST_TONE;
}

/* Refuses a sample that cannot be true of a steady panel that the chip drives. */
static int check_sample(struct gammacal_gamma_search *search, const struct gc_sample *sample)
{
	const struct gc_sample *white = &search->evidence.samples[0];

	if (is_dark(search, sample))
		return gc_fail_dark(sample->gray, &search->failure);
	if (search->evidence.count < 2)
		return 0;
	if (sample->gray != white->gray)
		return gc_control_check(&search->fit.model, search->evidence.samples,
					search->evidence.count, sample, &search->failure);

	search->white_checked = search->n_readings + WHITE_CHECK_LEAD > search->budget;
	search->drift = sample->luminance / white->luminance - 1;
	if (fabs(search->drift) > MAX_DRIFT + DRIFT_DEVIATIONS * search->fit.relative_noise)
		return gc_fail(
			&search->failure, -ENODATA,
			"White has drifted from %g to %g cd/m²: let the backlight warm up, turn "
			"off automatic dimming, and hold the meter still",
			white->luminance, sample->luminance);
	return 0;
}

static int advance(struct gammacal_gamma_search *search)
{
	struct gc_sample sample;
	int r;

	if (!settle(search, &sample)) {
		if (search->n_readings < search->budget)
			return 0;
		note_wild(search, search->question.answers.luminances[0]);
		return finish(search);
	}

	if (search->n_wild > MAX_WILD)
		return gc_fail(&search->failure, -ENODATA,
			       "%u readings were wild, such as %g cd/m² at gray %u: steady the "
			       "meter and the "
			       "backlight, or give the picture longer to settle",
			       search->n_wild, search->wild.luminance, search->wild.gray);
	r = check_sample(search, &sample);
	return r < 0 ? r : take_sample(search, &sample);
}

static bool is_over(const struct gammacal_gamma_search *search)
{
	return search->solution || search->failure.code < 0;
}

int gammacal_gamma_search_ask(struct gammacal_gamma_search *search,
			      struct gammacal_curve *ret_curve, unsigned *ret_gray,
			      struct gammacal_error *error)
{
	if (search->failure.code < 0)
		return gc_fail(error, search->failure.code, "%s", search->failure.message);
	if (search->solution)
		return 0;

	*ret_curve = gc_grid_curve(&search->grid, &search->question.notches);
	*ret_gray = search->question.gray;
	return 1;
}

int gammacal_gamma_search_tell(struct gammacal_gamma_search *search, double luminance,
			       struct gammacal_error *error)
{
	struct question *question = &search->question;
	int r;

	if (is_over(search))
		return gc_fail(error, -EINVAL, "The search is over, and takes no more readings");

	r = gc_check_luminance(question->gray, luminance, error);
	if (r < 0)
		return r;

	question->answers.luminances[question->answers.count++] = luminance;
	search->n_readings++;
	/* The reading was taken. It is the next question that reports a failure. */
	search->failure.code = advance(search);
	return 0;
}

double gammacal_gamma_search_get_progress(const struct gammacal_gamma_search *search)
{
	return is_over(search) ? 1 : (double)search->n_readings / search->budget;
}

const struct gammacal_solution *
gammacal_gamma_search_get_solution(const struct gammacal_gamma_search *search)
{
	return search->solution;
}
