/* Where to take the next reading. */
#pragma once

#include <math.h>

#include "calibrate/flicker/null.h"

/* This far from the null, a reading is well up the wall of the V. */
#define WALL_VOLTS 0.06
#define STRIDE_VOLTS 1.5

static inline int within_limits(const struct gc_null_search *search, double code)
{
	return (int)lround(fmin(fmax(code, search->problem.min), search->problem.max));
}

static inline int limit_on(const struct gc_null_search *search, int side)
{
	return side < 0 ? search->problem.min : search->problem.max;
}

/* From @code to the nearest reading that counts. */
int gc_plan_distance(const struct gc_null_search *search, int code);

/* Whether there is a reading on the wall on that @side (-1 or 1) of @bottom, or at the limit. */
bool gc_plan_has_visited(const struct gc_null_search *search, int bottom, int side);

/* Learns the most, but visits both walls early, so that the last reading can be the result's. */
int gc_plan_explore(const struct gc_null_search *search, const struct gc_belief *belief,
		    int likeliest);

/* A code on that side of the bottom, twice as far out as any before. */
int gc_plan_wall(const struct gc_null_search *search, int bottom, int side);
