/* A process that puts the old picture back if this one dies between the steps of a job. */
#pragma once

#include <sys/types.h>

#include "core/command.h"
#include "core/json.h"

struct keeper {
	pid_t pid; /* 0 if there is none */
	int lifeline;
};

/* @before is the panel's properties. Only a panel that shows the curve @made is put back. */
int keeper_start(struct keeper *keeper, struct cli *cli, json_object *before, const char *made,
		 struct gammacal_error *error);

/* From here on, whatever is showing stays. */
void keeper_dismiss(struct keeper *keeper);
