/* A target as a list of terms, the worst of which is to be made small. */
#pragma once

#include <gammacal/target.h>

#include "calibrate/gamma/model.h"

/* Every gray of 256, or every fourth of 1024 with the taps and the ends. */
#define GC_MAX_TERMS 288

#define GC_SCALE_CELLS 512

/*
 * How far @gray should lie above @reference: white for L*, or the gray before it for contrast.
 * @wanted is that difference in L*, or that contrast.
 */
struct gc_term {
	unsigned gray, reference;
	double wanted;
};

struct gc_objective {
	const struct gc_model *model;
	bool contrast;
	double ambient;
	size_t n_terms;
	struct gc_term terms[GC_MAX_TERMS];
	/* L*, or for contrast the logarithm of luminance, at evenly spaced drives. */
	double scale[GC_SCALE_CELLS + 1];
};

/* Takes at least @resolution evenly spaced grays, at most 256. Black and white are the model's. */
void gc_objective_init_lstar(struct gc_objective *objective, const struct gc_model *model,
			     const struct gammacal_target *target, unsigned resolution);

/* In the target's own measure: contrast for DICOM, and L* for the others. */
void gc_objective_init(struct gc_objective *objective, const struct gc_model *model,
		       const struct gammacal_target *target);

/* Keeps about @resolution evenly spaced terms of L*, and those where the error has a high peak. */
void gc_objective_thin(struct gc_objective *objective, const struct gc_drives *drives,
		       unsigned resolution);

/* The signed error. @ret_gradient, unless NULL, gets its derivative by each tap's drive. */
double gc_term_error(const struct gc_objective *objective, const struct gc_term *term,
		     const struct gc_drives *drives, struct gc_drives *ret_gradient);

/* Fills @ret with the error's derivative by each of the model's parameters. */
void gc_term_sensitivity(const struct gc_objective *objective, const struct gc_term *term,
			 const struct gc_drives *drives, double *ret);

/* The worst magnitude. */
double gc_objective_worst(const struct gc_objective *objective, const struct gc_drives *drives);

/* The allowed curve with the least worst error. Leaves the terms of @target in @objective. */
struct gc_notches gc_minimax(struct gc_objective *objective, const struct gc_model *model,
			     const struct gammacal_target *target, const struct gc_grid *grid);
