/* The samples that a search has taken, and which of them to doubt. */
#pragma once

#include "calibrate/gamma/fit.h"

#define GC_MAX_SAMPLES 56

/* What a search knows of a sample, beyond what the fit does. */
struct gc_source {
	struct gc_notches notches;
	unsigned cleared_until; /* the count of readings before which it is not suspected again */
};

/* The first two samples are white and black. */
struct gc_evidence {
	size_t count;
	struct gc_sample samples[GC_MAX_SAMPLES];
	struct gc_source sources[GC_MAX_SAMPLES];
	unsigned false_alarms; /* suspects that were read again, and proved right */
};

void gc_evidence_add(struct gc_evidence *evidence, const struct gc_sample *sample,
		     const struct gc_notches *notches);

/* Whether a new @sample, of one reading, must be read again before it is believed. */
bool gc_evidence_doubts(const struct gc_evidence *evidence, const struct gc_fit *fit,
			const struct gc_sample *sample);

/*
 * Later readings can expose a sample that was believed when little was known. Takes out the one
 * that most needs reading again, and returns whether there was one. @fit must then be made afresh.
 */
bool gc_evidence_withdraw(struct gc_evidence *evidence, struct gc_fit *fit, unsigned n_readings,
			  struct gc_sample *ret_sample, struct gc_notches *ret_notches);
