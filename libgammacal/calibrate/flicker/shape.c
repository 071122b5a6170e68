#include <math.h>

#include "calibrate/flicker/shape.h"
#include "util/macro.h"

#define N GC_SHAPE_PARAMETERS
#define MAX_ITERATIONS 12
#define MAX_STEP 1.5
#define CONVERGED 0.05
#define FAIR_ITERATIONS 2
#define HOPELESS_MISFIT 60

#define UNKNOWN_SCALE_SPREAD 100
/* Of the logarithms of readings that are only noise, and of their level about 1%. */
#define SCATTER 0.7
#define SCATTER_LEVEL_SPREAD 2.5

struct prior {
	double typical, spread; /* the spread is that of the logarithm */
};

static const struct prior priors[N] = {
	[GC_SHAPE_SLOPE] = { 45, 1.0 }, /* percent per volt */
	[GC_SHAPE_ASYMMETRY] = { 1, 0.3 },        [GC_SHAPE_FLOOR] = { 0.015, 0.75 },
	[GC_SHAPE_ROUNDING] = { 1, 0.03 },        [GC_SHAPE_GRADUAL_CEILING] = { 6, 1.6 },
	[GC_SHAPE_SUDDEN_CEILING] = { 2.5, 0.7 },
};

static const struct prior any_rounding = { 0.8, 1.1 };

/* The priors that hold for some data, in logarithms. */
struct expectation {
	double means[N], spreads[N];
};

static struct expectation expect(const struct gc_shape_data *data)
{
	struct expectation expectation;

	for (size_t i = 0; i < N; i++) {
		expectation.means[i] = log(priors[i].typical);
		expectation.spreads[i] = priors[i].spread;
	}
	if (!data->in_percent)
		expectation.spreads[GC_SHAPE_SLOPE] = UNKNOWN_SCALE_SPREAD;
	if (data->any_tip) {
		expectation.means[GC_SHAPE_ROUNDING] = log(any_rounding.typical);
		expectation.spreads[GC_SHAPE_ROUNDING] = any_rounding.spread;
	}
	return expectation;
}

struct point {
	double log_flicker, variance;
	double gradient[N];
};

static void exponentiate(const double *parameters, double *ret)
{
	for (size_t i = GC_SHAPE_ASYMMETRY; i < N; i++)
		ret[i] = exp(parameters[i]);
}

static struct point evaluate(const struct gc_shape *shape, const double *values, double volts)
{
	double offset = volts - shape->null_volts, tilt = values[GC_SHAPE_ASYMMETRY];
	double ripple = offset > 0 ? offset * tilt : -offset / tilt;
	double floor = values[GC_SHAPE_FLOOR], rounding = floor * values[GC_SHAPE_ROUNDING];
	double rounded = sqrt(ripple * ripple + rounding * rounding);
	double level = floor + rounded - rounding,
	       by_rounding = rounding * (rounding / rounded - 1);
	double gradual = 2 * level / values[GC_SHAPE_GRADUAL_CEILING];
	double sudden = pow(level / values[GC_SHAPE_SUDDEN_CEILING], 2);
	double squeeze = 1 + gradual + sudden;
	double by_level = (1 + gradual / 2) / (squeeze * level);

	return (struct point){
		.log_flicker = shape->parameters[GC_SHAPE_SLOPE] + log(level / sqrt(squeeze)),
		.variance = pow(shape->doubt.noise, 2) + pow(shape->doubt.added_volts / level, 2) +
			    pow(shape->doubt.saturation * (1 - 1 / squeeze), 2),
		.gradient = {
			[GC_SHAPE_SLOPE] = 1,
			[GC_SHAPE_ASYMMETRY] = by_level * copysign(ripple * ripple, offset) / rounded,
			[GC_SHAPE_FLOOR] = by_level * (floor + by_rounding),
			[GC_SHAPE_ROUNDING] = by_level * by_rounding,
			[GC_SHAPE_GRADUAL_CEILING] = gradual / (2 * squeeze),
			[GC_SHAPE_SUDDEN_CEILING] = sudden / squeeze,
		},
	};
}

/* In place, in the lower triangle. The priors keep the matrix positive definite. */
static void factorise(double matrix[N][N])
{
	for (size_t i = 0; i < N; i++)
		for (size_t j = 0; j <= i; j++) {
			double sum = matrix[i][j];

			for (size_t k = 0; k < j; k++)
				sum -= matrix[i][k] * matrix[j][k];
			matrix[i][j] = i == j ? sqrt(fmax(sum, 1e-12)) : sum / matrix[j][j];
		}
}

/* Returns the squared length of the solution. */
static double solve_lower(const struct gc_shape *shape, double *vector)
{
	double length = 0;

	for (size_t i = 0; i < N; i++) {
		for (size_t k = 0; k < i; k++)
			vector[i] -= shape->cholesky[i][k] * vector[k];
		vector[i] /= shape->cholesky[i][i];
		length += vector[i] * vector[i];
	}
	return length;
}

static void solve_upper(const struct gc_shape *shape, double *vector)
{
	for (size_t i = N; i-- > 0;) {
		for (size_t k = i + 1; k < N; k++)
			vector[i] -= shape->cholesky[k][i] * vector[k];
		vector[i] /= shape->cholesky[i][i];
	}
}

/* Scores the shape's parameters, and gives the direction in which the misfit falls. */
static void linearise(const struct gc_shape_data *data, const struct expectation *expectation,
		      struct gc_shape *shape, double *descent)
{
	double values[N], volume = 1;

	memset(shape->cholesky, 0, sizeof(shape->cholesky));
	shape->misfit = 0;
	for (size_t i = 0; i < N; i++) {
		double spread = expectation->spreads[i];
		double pull = (expectation->means[i] - shape->parameters[i]) / spread;

		shape->cholesky[i][i] = 1 / (spread * spread);
		shape->misfit += pull * pull;
		descent[i] = pull / spread;
		volume *= spread * spread;
	}

	exponentiate(shape->parameters, values);
	for (size_t reading = 0; reading < data->count; reading++) {
		struct point point = evaluate(shape, values, data->volts[reading]);
		double residual = data->log_flicker[reading] - point.log_flicker;
		double weight = 1 / point.variance;

		shape->misfit += weight * residual * residual;
		volume *= 2 * M_PI * point.variance;
		for (size_t i = 0; i < N; i++) {
			descent[i] += weight * point.gradient[i] * residual;
			for (size_t j = 0; j <= i; j++)
				shape->cholesky[i][j] +=
					weight * point.gradient[i] * point.gradient[j];
		}
	}

	factorise(shape->cholesky);
	for (size_t i = 0; i < N; i++)
		volume *= pow(shape->cholesky[i][i], 2);
	shape->log_evidence = -(shape->misfit + log(volume)) / 2;
}

void gc_shape_fit(const struct gc_shape_data *data, double null_volts, const struct gc_shape *near,
		  struct gc_shape *ret)
{
	struct gc_shape shape = { .null_volts = null_volts, .doubt = data->doubt };
	const struct expectation expectation = expect(data);

	for (size_t i = 0; i < N; i++)
		shape.parameters[i] = near ? near->parameters[i] : expectation.means[i];

	/* Gauss-Newton. The slope enters linearly, so only the others' steps need a limit. */
	for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
		double step[N], longest = MAX_STEP, gain;

		linearise(data, &expectation, &shape, step);
		if (iteration == 0 || shape.misfit < ret->misfit)
			*ret = shape;

		gain = solve_lower(&shape, step);
		if (gain < CONVERGED * (1 + shape.misfit / 10))
			break;
		/* Most places are wrong, and are not worth fitting well. */
		if (iteration >= FAIR_ITERATIONS && shape.misfit - gain > HOPELESS_MISFIT)
			break;

		solve_upper(&shape, step);
		for (size_t i = GC_SHAPE_ASYMMETRY; i < N; i++)
			longest = MAX(longest, fabs(step[i]));
		for (size_t i = 0; i < N; i++)
			shape.parameters[i] += step[i] * MAX_STEP / longest;
	}
}

struct gc_forecast gc_shape_forecast(const struct gc_shape *shape, double volts)
{
	struct gc_forecast forecast;
	struct point point;
	double values[N];

	exponentiate(shape->parameters, values);
	point = evaluate(shape, values, volts);
	solve_lower(shape, point.gradient);
	forecast = (struct gc_forecast){ .mean = (float)point.log_flicker,
					 .noise_variance = (float)point.variance };
	for (size_t i = 0; i < N; i++)
		forecast.doubt[i] = (float)point.gradient[i];
	return forecast;
}

double gc_shape_scatter_evidence(const struct gc_shape_data *data)
{
	double level = 0, evidence = 0;
	double variance = pow(data->in_percent ? SCATTER_LEVEL_SPREAD : UNKNOWN_SCALE_SPREAD, 2);

	for (size_t i = 0; i < data->count; i++) {
		double surprise = data->log_flicker[i] - level,
		       total = variance + SCATTER * SCATTER;

		evidence -= (surprise * surprise / total + log(2 * M_PI * total)) / 2;
		level += surprise * variance / total;
		variance -= variance * variance / total;
	}
	return evidence;
}
