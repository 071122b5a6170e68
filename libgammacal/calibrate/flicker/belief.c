#include <math.h>

#include "calibrate/flicker/belief.h"
#include "util/macro.h"

#define FINEST_CELL_CODES 0.3
#define CELL_GROWTH 0.035
/* How far the null may lie beyond the limits, or from the least reading of a long search. */
#define REACH_VOLTS 2.5

/* These allow for shapes that the family lacks, as well as for the meter. */
#define GOOD_NOISE 0.004
#define POOR_NOISE 0.025
#define GOOD_ADDED_VOLTS 0.0012
#define POOR_ADDED_VOLTS 0.0025
#define POOR_METER_CHANCE 0.2
#define ANY_TIP_CHANCE 0.45
/* The chance of a wild reading, spread over the logarithms that it might have. */
#define WILD_DENSITY 0.008
#define READINGS_TO_TELL_WILD 4
#define SCATTER_CHANCE 0.02

/* The family is crude in saturation. A short search must lean on such readings; a long one not. */
#define SHORT_SEARCH 6
#define SHORT_SATURATION_DOUBT 0.03
#define LONG_SATURATION_DOUBT 0.25

/* The ways to account for the readings. After these comes one for each reading's being wild. */
enum {
	POOR_METER = 1,
	ANY_TIP = 2,
	FIRST_WILD = 4,
	MAX_ACCOUNTS = FIRST_WILD + GC_NULL_MAX_READINGS,
};

struct evidence {
	const struct gc_null_problem *problem;
	const struct gc_null_reading *readings;
	size_t count;
	double low, high; /* the codes between which the null is sought, and readings count */
};

/* In a long search, many readings far out on a plateau would outvote the few that saw the V. */
static struct evidence gather(const struct gc_null_problem *problem,
			      const struct gc_null_reading *readings, size_t count)
{
	double reach = REACH_VOLTS / problem->step_volts, least = INFINITY;
	struct evidence evidence = { problem, readings, count, problem->min - reach,
				     problem->max + reach };

	for (size_t i = 0; i < count && count > SHORT_SEARCH; i++)
		if (!readings[i].dropped && readings[i].log_flicker < least) {
			least = readings[i].log_flicker;
			evidence.low = readings[i].code - reach;
			evidence.high = readings[i].code + reach;
		}
	return evidence;
}

static double distance_to_readings(const struct evidence *evidence, double place)
{
	double least = INFINITY;

	for (size_t i = 0; i < evidence->count; i++)
		least = fmin(least, fabs(place - evidence->readings[i].code));
	return least;
}

/* Cells are finest near the readings, since only there can the null be placed finely. */
static void lay_cells(struct gc_belief *belief, const struct evidence *evidence)
{
	double growth = CELL_GROWTH, edge;

	do {
		belief->n_cells = 0;
		belief->edges[0] = edge = evidence->low;
		while (edge < evidence->high && belief->n_cells < GC_BELIEF_MAX_CELLS) {
			edge += FINEST_CELL_CODES + growth * distance_to_readings(evidence, edge);
			belief->edges[++belief->n_cells] = edge;
		}
		growth *= 1.25;
	} while (edge < evidence->high);
}

static double cell_centre(const struct gc_belief *belief, size_t cell)
{
	return (belief->edges[cell] + belief->edges[cell + 1]) / 2;
}

/* Cauchy's distribution, whose long tails let the readings overrule a bad guess. */
static double log_prior(const struct gc_belief *belief, const struct gc_null_problem *problem,
			size_t cell)
{
	double distance = (cell_centre(belief, cell) - problem->guess) / problem->guess_spread;

	return log((belief->edges[cell + 1] - belief->edges[cell]) /
		   (M_PI * problem->guess_spread * (1 + distance * distance)));
}

static bool counts(const struct evidence *evidence, size_t index)
{
	const struct gc_null_reading *reading = &evidence->readings[index];

	return !reading->dropped && reading->code >= evidence->low &&
	       reading->code <= evidence->high;
}

static double log_chance(bool happens, double chance)
{
	return log(happens ? chance : 1 - chance);
}

/* Returns the logarithm of the account's prior, which may be -INFINITY. */
static double account_data(const struct evidence *evidence, size_t account,
			   struct gc_shape_data *ret)
{
	bool wild = account >= FIRST_WILD, poor = !wild && (account & POOR_METER);

	*ret = (struct gc_shape_data){
		.doubt.noise = poor ? POOR_NOISE : GOOD_NOISE,
		.doubt.added_volts = poor ? POOR_ADDED_VOLTS : GOOD_ADDED_VOLTS,
		.doubt.saturation = evidence->count <= SHORT_SEARCH ? SHORT_SATURATION_DOUBT
								    : LONG_SATURATION_DOUBT,
		.in_percent = evidence->problem->in_percent,
		.any_tip = wild || (account & ANY_TIP),
	};
	for (size_t i = 0; i < evidence->count; i++) {
		if (FIRST_WILD + i == account || !counts(evidence, i))
			continue;
		ret->volts[ret->count] = evidence->readings[i].code * evidence->problem->step_volts;
		ret->log_flicker[ret->count++] = evidence->readings[i].log_flicker;
	}

	if (!wild)
		return log_chance(poor, POOR_METER_CHANCE) +
		       log_chance(ret->any_tip, ANY_TIP_CHANCE);
	if (evidence->count < READINGS_TO_TELL_WILD || !counts(evidence, account - FIRST_WILD))
		return -INFINITY;
	return log(WILD_DENSITY);
}

/* A neighbour's shape is the quickest start, unless it was bent to fit a hopeless place. */
static const struct gc_shape *good_start(const struct gc_shape *neighbour)
{
	return neighbour->misfit < 50 ? neighbour : NULL;
}

static void weigh_account(const struct gc_belief *belief, const struct evidence *evidence,
			  size_t account, float *log_weights)
{
	struct gc_shape shape = { .misfit = INFINITY };
	struct gc_shape_data data;
	double prior = account_data(evidence, account, &data);

	for (size_t cell = 0; cell < belief->n_cells; cell++) {
		log_weights[cell] = -INFINITY;
		if (isinf(prior))
			continue;

		gc_shape_fit(&data, cell_centre(belief, cell) * evidence->problem->step_volts,
			     good_start(&shape), &shape);
		log_weights[cell] = (float)(prior + log_prior(belief, evidence->problem, cell) +
					    shape.log_evidence);
	}
}

/* Turns logarithms into chances, and returns the logarithm of their total. */
static double normalise(float weights[][GC_BELIEF_MAX_CELLS], size_t accounts, size_t cells)
{
	float most = -INFINITY;
	double total = 0;

	for (size_t account = 0; account < accounts; account++)
		for (size_t cell = 0; cell < cells; cell++)
			most = fmaxf(most, weights[account][cell]);
	for (size_t account = 0; account < accounts; account++)
		for (size_t cell = 0; cell < cells; cell++)
			total += weights[account][cell] = expf(weights[account][cell] - most);
	for (size_t account = 0; account < accounts; account++)
		for (size_t cell = 0; cell < cells; cell++)
			weights[account][cell] /= (float)total;
	return most + log(total);
}

static double scatter_chance(const struct evidence *evidence, double log_shaped)
{
	struct gc_shape_data data;

	account_data(evidence, 0, &data);
	/* A dropped reading is still an excuse that a shape needs, and scatter does not. */
	for (size_t i = 0; i < evidence->count; i++)
		if (evidence->readings[i].dropped)
			log_shaped += log(WILD_DENSITY);
	return 1 / (1 + exp(log_shaped - gc_shape_scatter_evidence(&data)) / SCATTER_CHANCE);
}

void gc_belief_update(struct gc_belief *belief, const struct gc_null_problem *problem,
		      const struct gc_null_reading *readings, size_t count)
{
	const struct evidence evidence = gather(problem, readings, count);
	float weights[MAX_ACCOUNTS][GC_BELIEF_MAX_CELLS] = { 0 };
	size_t accounts = FIRST_WILD + count, drawn = 0;
	double passed = 0;

	*belief = (struct gc_belief){ .misfit = INFINITY };
	lay_cells(belief, &evidence);
	for (size_t account = 0; account < accounts; account++)
		weigh_account(belief, &evidence, account, weights[account]);
	belief->scatter = scatter_chance(&evidence, normalise(weights, accounts, belief->n_cells));

	/* The samples are drawn at even steps of the total, so that a search can be repeated. */
	for (size_t account = 0; account < accounts; account++) {
		struct gc_shape_data data;

		account_data(&evidence, account, &data);
		for (size_t cell = 0; cell < belief->n_cells; cell++) {
			belief->mass[cell] += weights[account][cell];
			if (account >= FIRST_WILD)
				belief->wild[account - FIRST_WILD] += weights[account][cell];

			passed += weights[account][cell] * GC_BELIEF_SAMPLES;
			for (; drawn < GC_BELIEF_SAMPLES && (double)drawn + 0.5 < passed; drawn++) {
				gc_shape_fit(&data, cell_centre(belief, cell) * problem->step_volts,
					     NULL, &belief->samples[drawn]);
				belief->misfit =
					fmin(belief->misfit, belief->samples[drawn].misfit);
			}
		}
	}
}

double gc_belief_chance(const struct gc_belief *belief, double low, double high)
{
	double chance = 0;

	for (size_t cell = 0; cell < belief->n_cells; cell++) {
		double from = belief->edges[cell], to = belief->edges[cell + 1];

		if (to > low && from < high)
			chance +=
				belief->mass[cell] * (MIN(to, high) - MAX(from, low)) / (to - from);
	}
	return chance;
}

double gc_belief_quantile(const struct gc_belief *belief, double chance)
{
	for (size_t cell = 0; cell < belief->n_cells; cell++) {
		double from = belief->edges[cell], to = belief->edges[cell + 1];

		if (belief->mass[cell] > chance)
			return from + (to - from) * chance / belief->mass[cell];
		chance -= belief->mass[cell];
	}
	return belief->edges[belief->n_cells];
}

/* A reading tells much where the samples' predictions overlap little. */
double gc_belief_information(const struct gc_belief *belief, double volts)
{
	double means[GC_BELIEF_SAMPLES], variances[GC_BELIEF_SAMPLES], information = 0;

	for (size_t i = 0; i < GC_BELIEF_SAMPLES; i++) {
		struct gc_forecast forecast = gc_shape_forecast(&belief->samples[i], volts);

		means[i] = forecast.mean;
		variances[i] = forecast.noise_variance;
		for (size_t k = 0; k < GC_SHAPE_PARAMETERS; k++)
			variances[i] += (double)forecast.doubt[k] * forecast.doubt[k];
	}

	for (size_t i = 0; i < GC_BELIEF_SAMPLES; i++) {
		double overlap = 0;

		for (size_t j = 0; j < GC_BELIEF_SAMPLES; j++) {
			double variance = variances[i] + variances[j], gap = means[i] - means[j];

			overlap += sqrt(variances[i] / variance) * exp(-gap * gap / (2 * variance));
		}
		information -= log(overlap);
	}
	return information / GC_BELIEF_SAMPLES;
}
