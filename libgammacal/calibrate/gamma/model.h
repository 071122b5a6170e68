/*
 * A panel as two rising functions of no particular formula, both from a level to a drive. The
 * ladder gives each gray's drive between those of its two taps. The crystal gives the drive that a
 * luminance needs, which is named by the level that has it on a 2.2 curve. Stated this way round,
 * a crystal with a sharp threshold is as smooth as any other, and a ladder that was cut for the
 * crystal is the same function as the crystal.
 *
 * The parameters are logarithms: of each function's slope at fixed knots, and of a jump at either
 * end. Every value that they can take is a monotone panel. A crystal's jump is a dead zone, and a
 * ladder's is the large step that crosses it.
 *
 * Light is counted in "tones": about the cube root of relative luminance, so 0.01 is about 1 L*.
 */
#pragma once

#include "calibrate/gamma/grid.h"

#define GC_KNOTS 48

/* Keeps the cube root's slope finite for a meter that reads 0 at black. */
#define GC_TONE_OFFSET 0.001

/* The parameters of one function: the slopes, and then these. */
enum {
	GC_DARK_JUMP = GC_KNOTS,
	GC_BRIGHT_JUMP,
	GC_FUNCTION_PARAMETERS,
};

enum {
	GC_PARAMETER_BLACK, /* tones */
	GC_PARAMETER_WHITE,
	GC_PARAMETER_LIKENESS, /* this part of each of the crystal's is added to the ladder's */
	GC_PARAMETER_CRYSTAL,
	GC_PARAMETER_LADDER = GC_PARAMETER_CRYSTAL + GC_FUNCTION_PARAMETERS,
	GC_MAX_PARAMETERS = GC_PARAMETER_LADDER + GC_FUNCTION_PARAMETERS,
};

struct gc_model_level {
	float knot; /* where the step up to this gray lies among the knots */
	unsigned tap;
	double share; /* how far this gray lies from @tap towards the next */
};

struct gc_model {
	const struct gammacal_board *board;
	double scale; /* cd/m² at a tone of about 1 */
	unsigned tap_grays[GC_MAX_TAPS];
	double knot_levels[GC_KNOTS];

	size_t n_parameters; /* without the ladder's, where the board gives it */
	double parameters[GC_MAX_PARAMETERS];

	/* gc_model_update() derives these. The crystal is scaled to need drives from 0 to 1. */
	double slopes[GC_KNOTS], drives[GC_KNOTS];
	double ladder[GC_FUNCTION_PARAMETERS], segment_sums[GC_MAX_TAPS];
	struct gc_model_level levels[GAMMACAL_MAX_LEVELS];
};

/* A straight line that stands in for the crystal. It passes through the crystal at @level. */
struct gc_chord {
	double level;
	double slope; /* tone by drive */
};

/* Leaves the parameters to the caller. */
void gc_model_init(struct gc_model *model, const struct gammacal_board *board, double white);

/* To be called when the parameters have changed. */
void gc_model_update(struct gc_model *model);

/* Where a knot lies, from 0 at black to 1 at white. */
double gc_knot_level(size_t knot);

double gc_model_to_tone(const struct gc_model *model, double luminance);

/* @ret_slope, unless NULL, gets the derivative by the argument. */
double gc_model_to_luminance(const struct gc_model *model, double tone, double *ret_slope);

/* The tone at @drive. */
double gc_model_crystal(const struct gc_model *model, double drive);

static inline double gc_model_drive(const struct gc_model *model, const struct gc_drives *drives,
				    unsigned gray)
{
	const struct gc_model_level *level = &model->levels[gray];
	const double *ends = drives->at + level->tap;

	return ends[0] + (ends[1] - ends[0]) * level->share;
}

/* The tone of @gray. @ret_gradient, unless NULL, gets its derivative by each parameter. */
double gc_model_tone(const struct gc_model *model, const struct gc_drives *drives, unsigned gray,
		     double *ret_gradient);

/* From the crystal at @drive to the crystal at @tone. Unlike a tangent, it leaves a dead zone. */
struct gc_chord gc_model_chord(const struct gc_model *model, double drive, double tone);

/* gc_model_tone(), with @chord in place of the crystal. */
double gc_model_tone_along(const struct gc_model *model, struct gc_chord chord,
			   const struct gc_drives *drives, unsigned gray, double *ret_gradient);

double gc_model_luminance(const struct gc_model *model, const struct gc_drives *drives,
			  unsigned gray);
