/* Both functions' log slopes are Gaussian processes: a smooth part, and rough ones for kinks. */
#include <math.h>

#include "calibrate/gamma/prior.h"
#include "util/macro.h"

/* Means and deviations. */
#define BLACK_TONE 0.13
#define WHITE_TONE 1.0
#define TONE_SPREAD 1.0
#define LIKENESS 0.6
#define LIKENESS_SPREAD 0.3
#define JUMP_SPREAD 1.8

/* The distances over which the parts hold: in logits, and then in parts of all levels. */
#define SMOOTH_LENGTH 1.5
#define END_LENGTH 2.0
#define ROUGH_LENGTH 0.1
#define KNEE_LENGTH 0.05

#define LOGIT_MARGIN 0.008
#define KNEE_LEVELS 0.2

/* The squared distance from the mean, in deviations, at which an ordinary panel ends up. */
#define USUAL_STRAYING 10.0

#define PROCESSES 3

struct habit {
	double bowl, dark_jump, bright_jump; /* what is usual */
	/* Deviations: of the bowl, of the two parts, and of more roughness at the ends and knee. */
	double bowl_spread, smooth, rough, ends, knee;
};

static const struct habit crystal_habit = {
	.bowl = 0.5,
	.dark_jump = 0.02,
	.bright_jump = 0.005,
	.bowl_spread = 0.6,
	.smooth = 0.45,
	.rough = 0.15,
	.ends = 0.25,
	.knee = 0.6,
};

/* On top of its likeness to the crystal. */
static const struct habit ladder_habit = {
	.dark_jump = 0.25,
	.bright_jump = 0.25,
	.bowl_spread = 0.3,
	.smooth = 0.35,
	.rough = 0.15,
	.ends = 0.2,
};

/* Matérn's correlation of order 3/2. */
static double smooth(double distance)
{
	double scaled = sqrt(3) * fabs(distance);

	return (1 + scaled) * exp(-scaled);
}

static double rough(double distance)
{
	return exp(-fabs(distance));
}

/* The logit of the level. Slopes that grow as a power towards an end are a line on this scale. */
static double place(size_t knot)
{
	double level = gc_knot_level(knot);

	return log((level + LOGIT_MARGIN) / (1 - level + LOGIT_MARGIN));
}

/* A crystal flattens towards its ends, where a level then needs more drive. */
static double bowl(double place)
{
	return hypot(place, 1) - 1;
}

/* Where the light sets in, a crystal may bend sharply. */
static double knee(size_t knot)
{
	return exp(-pow(gc_knot_level(knot) / KNEE_LEVELS, 2));
}

static double covariance(const struct habit *habit, size_t i, size_t j)
{
	double a, b, distance, bowls;

	if (i >= GC_KNOTS || j >= GC_KNOTS)
		return i == j ? JUMP_SPREAD * JUMP_SPREAD : 0;

	a = place(i);
	b = place(j);
	distance = gc_knot_level(i) - gc_knot_level(j);
	bowls = a * b > 0 ? bowl(a) * bowl(b) : 0;
	return pow(habit->bowl_spread, 2) * bowls +
	       pow(habit->smooth, 2) * smooth((a - b) / SMOOTH_LENGTH) +
	       pow(habit->rough, 2) * rough(distance / ROUGH_LENGTH) +
	       pow(habit->ends, 2) * bowls * rough((a - b) / END_LENGTH) +
	       pow(habit->knee, 2) * knee(i) * knee(j) * rough(distance / KNEE_LENGTH);
}

static void describe(const struct habit *habit, double *ret_mean, double *ret_precision)
{
	double factor[GC_TRIANGLE(GC_FUNCTION_PARAMETERS)];

	for (size_t i = 0; i < GC_KNOTS; i++)
		ret_mean[i] = habit->bowl * bowl(place(i));
	ret_mean[GC_DARK_JUMP] = log(habit->dark_jump);
	ret_mean[GC_BRIGHT_JUMP] = log(habit->bright_jump);

	for (size_t i = 0; i < GC_FUNCTION_PARAMETERS; i++)
		for (size_t j = 0; j <= i; j++)
			factor[GC_TRIANGLE(i) + j] = covariance(habit, i, j);
	gc_matrix_factor(factor, GC_FUNCTION_PARAMETERS);

	for (size_t i = 0; i < GC_FUNCTION_PARAMETERS; i++) {
		double column[GC_FUNCTION_PARAMETERS] = { 0 };

		column[i] = 1;
		gc_matrix_solve(factor, GC_FUNCTION_PARAMETERS, column);
		memcpy(ret_precision + GC_TRIANGLE(i), column, (i + 1) * sizeof(*column));
	}
}

static void expect(struct gc_prior *prior, size_t parameter, double mean, double spread)
{
	prior->mean[parameter] = mean;
	prior->general[GC_TRIANGLE(parameter) + parameter] = 1 / (spread * spread);
}

void gc_prior_init(struct gc_prior *prior)
{
	memset(prior->general, 0, sizeof(prior->general));
	expect(prior, GC_PARAMETER_BLACK, BLACK_TONE, TONE_SPREAD);
	expect(prior, GC_PARAMETER_WHITE, WHITE_TONE, TONE_SPREAD);
	expect(prior, GC_PARAMETER_LIKENESS, LIKENESS, LIKENESS_SPREAD);
	describe(&crystal_habit, prior->mean + GC_PARAMETER_CRYSTAL, prior->crystal);
	describe(&ladder_habit, prior->mean + GC_PARAMETER_LADDER, prior->ladder);
}

struct process {
	const double *precision;
	size_t first, size;
};

static size_t list_processes(const struct gc_prior *prior, const struct gc_model *model,
			     struct process ret[PROCESSES])
{
	ret[0] = (struct process){ prior->general, 0, GC_PARAMETER_CRYSTAL };
	ret[1] = (struct process){ prior->crystal, GC_PARAMETER_CRYSTAL, GC_FUNCTION_PARAMETERS };
	ret[2] = (struct process){ prior->ladder, GC_PARAMETER_LADDER, GC_FUNCTION_PARAMETERS };
	return model->n_parameters > GC_PARAMETER_LADDER ? PROCESSES : PROCESSES - 1;
}

/* The squared distance from the mean, in deviations. Fills the process's part of @pull. */
static double straying(const struct gc_prior *prior, const struct gc_model *model,
		       const struct process *process, double *pull)
{
	double distance[GC_MAX_PARAMETERS];

	for (size_t i = 0; i < process->size; i++)
		distance[i] =
			prior->mean[process->first + i] - model->parameters[process->first + i];
	gc_matrix_multiply(process->precision, process->size, distance, pull + process->first);
	return gc_dot(distance, pull + process->first, process->size);
}

/* Beyond the usual the cost grows slowly, so that an odd panel is not blamed on the meter. */
double gc_prior_cost(const struct gc_prior *prior, const struct gc_model *model)
{
	struct process processes[PROCESSES];
	size_t count = list_processes(prior, model, processes);
	double pull[GC_MAX_PARAMETERS], cost = 0;

	for (size_t i = 0; i < count; i++) {
		double ratio = straying(prior, model, &processes[i], pull) / USUAL_STRAYING;

		cost += USUAL_STRAYING * (ratio > 1 ? 1 + log(ratio) : ratio);
	}
	return cost;
}

void gc_prior_equations(const struct gc_prior *prior, const struct gc_model *model,
			double *ret_matrix, double *ret_pull)
{
	struct process processes[PROCESSES];
	size_t count = list_processes(prior, model, processes);

	memset(ret_matrix, 0, GC_TRIANGLE(model->n_parameters) * sizeof(*ret_matrix));
	for (const struct process *process = processes; process < processes + count; process++) {
		double firmness = USUAL_STRAYING /
				  fmax(straying(prior, model, process, ret_pull), USUAL_STRAYING);

		for (size_t i = 0; i < process->size; i++) {
			double *row = ret_matrix + GC_TRIANGLE(process->first + i) + process->first;

			ret_pull[process->first + i] *= firmness;
			for (size_t j = 0; j <= i; j++)
				row[j] = firmness * process->precision[GC_TRIANGLE(i) + j];
		}
	}
}
