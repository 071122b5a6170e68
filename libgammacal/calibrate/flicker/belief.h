/*
 * Where the null may be, given the readings: a probability for each place, under each account of
 * the tip and of the meter (good, noisy, or wild in one reading). Places are in codes.
 */
#pragma once

#include "calibrate/flicker/shape.h"

#define GC_BELIEF_MAX_CELLS 400
#define GC_BELIEF_SAMPLES 64

struct gc_null_problem {
	double step_volts;
	int min, max;
	double guess, guess_spread; /* in codes */
	bool in_percent;            /* and at a gray where flicker is as strong as usual */
};

struct gc_null_reading {
	int code;
	double flicker; /* as it was told */
	double log_flicker;
	bool dropped; /* found wild for certain */
};

struct gc_belief {
	size_t n_cells;
	double edges[GC_BELIEF_MAX_CELLS + 1];
	double mass[GC_BELIEF_MAX_CELLS];

	double wild[GC_NULL_MAX_READINGS]; /* the chance that each reading is */
	double misfit;                     /* of the likeliest shape */
	double scatter; /* the chance that the readings are only noise; the rest assumes not */
	struct gc_shape samples[GC_BELIEF_SAMPLES];
};

void gc_belief_update(struct gc_belief *belief, const struct gc_null_problem *problem,
		      const struct gc_null_reading *readings, size_t count);

/* The chance that the null lies from @low to @high. */
double gc_belief_chance(const struct gc_belief *belief, double low, double high);

/* The null lies below this with the given @chance. */
double gc_belief_quantile(const struct gc_belief *belief, double chance);

/* What a reading at @volts is expected to tell about the null, in nats plus a constant. */
double gc_belief_information(const struct gc_belief *belief, double volts);
