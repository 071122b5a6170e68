/*
 * Plays the rest of a short search in advance, once with each of the belief's samples as the truth.
 * The most telling reading is not always the best, since one of the last must also be the result.
 */
#pragma once

#include "calibrate/flicker/null.h"

#define GC_REHEARSED_READINGS 3

struct gc_rehearsal {
	int code;
	double promise; /* about the chance of ending at the null */
};

/* The best code to read next, if the search must end after @steps more readings. */
struct gc_rehearsal gc_rehearse(const struct gc_null_search *search, const struct gc_belief *belief,
				size_t steps);
