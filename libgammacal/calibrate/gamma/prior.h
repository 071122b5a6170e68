/* What is believed of a panel before any reading: that its slopes change gradually. */
#pragma once

#include "calibrate/gamma/matrix.h"
#include "calibrate/gamma/model.h"

struct gc_prior {
	double mean[GC_MAX_PARAMETERS];
	/* Inverses of covariance. */
	double general[GC_TRIANGLE(GC_PARAMETER_CRYSTAL)];
	double crystal[GC_TRIANGLE(GC_FUNCTION_PARAMETERS)];
	double ladder[GC_TRIANGLE(GC_FUNCTION_PARAMETERS)];
};

void gc_prior_init(struct gc_prior *prior);

/* Twice the negative logarithm of the likelihood of @model's parameters. */
double gc_prior_cost(const struct gc_prior *prior, const struct gc_model *model);

/* Starts the normal equations of a step from @model's parameters. */
void gc_prior_equations(const struct gc_prior *prior, const struct gc_model *model,
			double *ret_matrix, double *ret_pull);
