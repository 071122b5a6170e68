/*
 * The shapes that flicker can have around a null. The family is wider than any one panel: two
 * slopes, a floor, a tip that is sharp or round, and a gradual and a sudden saturation. A few
 * readings cannot fix all six, so each has a prior, and what stays open counts as uncertainty.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define GC_NULL_MAX_READINGS 20

/* Each is a logarithm. The floor and ceilings are in volts from the null, the rounding in floors.
 */
enum {
	GC_SHAPE_SLOPE,
	GC_SHAPE_ASYMMETRY,
	GC_SHAPE_FLOOR,
	GC_SHAPE_ROUNDING,
	GC_SHAPE_GRADUAL_CEILING,
	GC_SHAPE_SUDDEN_CEILING,
	GC_SHAPE_PARAMETERS,
};

/* How far a reading may lie from its shape, in proportion: anywhere, and in full saturation. */
struct gc_shape_doubt {
	double noise, saturation;
	double added_volts; /* noise that does not shrink with the reading, as volts off the null */
};

struct gc_shape_data {
	size_t count;
	double volts[GC_NULL_MAX_READINGS];
	double log_flicker[GC_NULL_MAX_READINGS];
	struct gc_shape_doubt doubt;
	bool in_percent; /* else the scale is unknown */
	bool any_tip;    /* else the floor adds to the ripple as unrelated signals do, in squares */
};

struct gc_shape {
	double null_volts;
	struct gc_shape_doubt doubt;
	double parameters[GC_SHAPE_PARAMETERS];
	double cholesky[GC_SHAPE_PARAMETERS][GC_SHAPE_PARAMETERS]; /* of their inverse covariance */
	double misfit;       /* chi-square of the readings and the priors */
	double log_evidence; /* of the readings, given the null, in Laplace's approximation */
};

/* Fits the shape whose null is at @null_volts, starting from @near unless that is NULL. */
void gc_shape_fit(const struct gc_shape_data *data, double null_volts, const struct gc_shape *near,
		  struct gc_shape *ret);

/* The logarithm of a reading: normal about @mean, by the meter's noise and by the shape's doubt. */
struct gc_forecast {
	float mean, noise_variance;
	float doubt[GC_SHAPE_PARAMETERS]; /* dot products of these are covariances */
};

struct gc_forecast gc_shape_forecast(const struct gc_shape *shape, double volts);

/* The log evidence that there is no shape: that the readings scatter about one level. */
double gc_shape_scatter_evidence(const struct gc_shape_data *data);
