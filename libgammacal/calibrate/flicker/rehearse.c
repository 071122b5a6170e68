#include "calibrate/flicker/rehearse.h"
#include "calibrate/flicker/plan.h"
#include "util/macro.h"

#define SAMPLES GC_BELIEF_SAMPLES
#define N GC_SHAPE_PARAMETERS
#define MAX_STEPS GC_REHEARSED_READINGS
#define MAX_CODES 32
#define LIKELY_CODES 16
#define FURTHEST_CODES 20

/* A result gets full credit within the first distance of the null, and none beyond the second. */
#define HIT_CODES 0.5
#define MISS_CODES 1.1

/* A second reading near the null is worth this part of the first. */
#define REPEAT_WORTH 0.2F
/* Between equals, a reading far from the others is the better check on them. */
#define DISTANCE_WORTH 0.0006

#define NEGLIGIBLE 1e-4F

struct option {
	int code;
	float credits[SAMPLES];
	struct gc_forecast forecasts[SAMPLES];
};

struct stage {
	size_t n_options, n_read;
	struct option options[MAX_CODES];
	float read_credits[GC_NULL_MAX_READINGS][SAMPLES];
	float luck[SAMPLES][N + MAX_STEPS]; /* normal deviates: of the shape, and of each reading */
};

/* What is believed during one rehearsal. */
struct play {
	size_t steps;
	float weights[SAMPLES];
	float earned[SAMPLES];              /* the best credit of any code read so far */
	float shifts[SAMPLES][N];           /* of each sample's parameters, in deviations */
	float gains[SAMPLES][MAX_STEPS][N]; /* what each reading took from their covariance */
};

static inline float dot(const float *a, const float *b, size_t size)
{
	float sum = 0;

	for (size_t i = 0; i < size; i++)
		sum += a[i] * b[i];
	return sum;
}

/* Four sums do not wait for each other, and become one vector instruction. */
static float expectation(const float *weights, const float *values)
{
	float sums[4] = { 0 };

	for (size_t i = 0; i < SAMPLES; i += 4)
		for (size_t k = 0; k < 4; k++)
			sums[k] += weights[i + k] * values[i + k];
	return sums[0] + sums[1] + sums[2] + sums[3];
}

/* One step of Kalman's filter. Returns the likelihood of the reading. */
static float update_sample(struct play *play, size_t sample, const struct gc_forecast *forecast,
			   float reading)
{
	float *gain = play->gains[sample][play->steps], *shift = play->shifts[sample];
	float sharpness, miss;

	memcpy(gain, forecast->doubt, sizeof(forecast->doubt));
	for (size_t step = 0; step < play->steps; step++) {
		const float *earlier = play->gains[sample][step];
		float along = dot(earlier, forecast->doubt, N);

		for (size_t i = 0; i < N; i++)
			gain[i] -= along * earlier[i];
	}

	sharpness = 1 / sqrtf(forecast->noise_variance + fmaxf(dot(gain, forecast->doubt, N), 0));
	miss = (reading - forecast->mean - dot(forecast->doubt, shift, N)) * sharpness;
	for (size_t i = 0; i < N; i++) {
		gain[i] *= sharpness;
		shift[i] += gain[i] * miss;
	}
	return expf(-miss * miss / 2) * sharpness;
}

static void read_option(const struct stage *stage, struct play *play, size_t truth,
			const struct option *option)
{
	const struct gc_forecast *forecast = &option->forecasts[truth];
	const float *luck = stage->luck[truth];
	float reading = forecast->mean + dot(forecast->doubt, luck, N) +
			sqrtf(forecast->noise_variance) * luck[N + play->steps];
	float total = 1e-30F;

	for (size_t i = 0; i < SAMPLES; i++) {
		play->weights[i] *= play->weights[i] > NEGLIGIBLE
					    ? update_sample(play, i, &option->forecasts[i], reading)
					    : 0;
		play->earned[i] = MAX(play->earned[i], option->credits[i]);
		total += play->weights[i];
	}
	for (size_t i = 0; i < SAMPLES; i++)
		play->weights[i] /= total;
	play->steps++;
}

/* Within a rehearsal there is no time for another: take the likeliest code not yet covered. */
static const struct option *likeliest_option(const struct stage *stage, const struct play *play)
{
	const struct option *best = stage->options;
	float wants[SAMPLES], most = 0;

	for (size_t i = 0; i < SAMPLES; i++)
		wants[i] = play->weights[i] * (1 - (1 - REPEAT_WORTH) * play->earned[i]);

	for (size_t i = 0; i < stage->n_options; i++) {
		float worth = expectation(wants, stage->options[i].credits);

		if (worth > most) {
			most = worth;
			best = &stage->options[i];
		}
	}
	return best;
}

/* The credit that the result is expected to get. */
static float rehearse(const struct stage *stage, size_t truth, const struct option *first,
		      size_t steps)
{
	const struct option *read[MAX_STEPS] = { first };
	struct play play;
	float best = 0;

	play.steps = 0;
	memset(play.shifts, 0, sizeof(play.shifts));
	for (size_t i = 0; i < SAMPLES; i++) {
		play.weights[i] = 1.0F / SAMPLES;
		play.earned[i] = 0;
		for (size_t k = 0; k < stage->n_read; k++)
			play.earned[i] = MAX(play.earned[i], stage->read_credits[k][i]);
	}

	for (size_t i = 0; i < steps; i++) {
		read[i] = i == 0 ? first : likeliest_option(stage, &play);
		read_option(stage, &play, truth, read[i]);
	}

	for (size_t i = 0; i < stage->n_read; i++)
		best = fmaxf(best, expectation(play.weights, stage->read_credits[i]));
	for (size_t i = 0; i < steps; i++)
		best = fmaxf(best, expectation(play.weights, read[i]->credits));
	return best;
}

static void give_credits(const struct gc_null_search *search, const struct gc_belief *belief,
			 int code, float *ret)
{
	for (size_t i = 0; i < SAMPLES; i++) {
		double miss =
			fabs(belief->samples[i].null_volts / search->problem.step_volts - code);

		ret[i] = (float)CLAMP((MISS_CODES - miss) / (MISS_CODES - HIT_CODES), 0, 1);
	}
}

static void add_option(struct stage *stage, const struct gc_null_search *search,
		       const struct gc_belief *belief, double place)
{
	struct option *option = &stage->options[stage->n_options];
	int code = within_limits(search, place);

	for (size_t i = 0; i < stage->n_options; i++)
		if (stage->options[i].code == code)
			return;
	if (stage->n_options == MAX_CODES)
		return;

	stage->n_options++;
	option->code = code;
	give_credits(search, belief, code, option->credits);
	for (size_t i = 0; i < SAMPLES; i++)
		option->forecasts[i] =
			gc_shape_forecast(&belief->samples[i], code * search->problem.step_volts);
}

/* The luck is the same each time, so that a search can be repeated. */
static void draw_luck(struct stage *stage)
{
	unsigned short random[3] = { 1, 2, 3 };

	for (size_t i = 0; i < SAMPLES; i += 2)
		for (size_t k = 0; k < N + MAX_STEPS; k++) {
			double radius = sqrt(-2 * log(1 - erand48(random)));

			stage->luck[i][k] = (float)(radius * cos(2 * M_PI * erand48(random)));
			stage->luck[i + 1][k] = -stage->luck[i][k];
		}
}

static void set_stage(struct stage *stage, const struct gc_null_search *search,
		      const struct gc_belief *belief)
{
	double median = gc_belief_quantile(belief, 0.5);

	draw_luck(stage);
	stage->n_read = search->count;
	for (size_t i = 0; i < search->count; i++)
		give_credits(search, belief, search->readings[i].code, stage->read_credits[i]);

	stage->n_options = 0;
	for (int i = 0; i < LIKELY_CODES; i++)
		add_option(stage, search, belief,
			   gc_belief_quantile(belief, (i + 0.5) / LIKELY_CODES));
	for (int distance = 1; distance <= FURTHEST_CODES; distance += 1 + distance / 2) {
		add_option(stage, search, belief, median - distance);
		add_option(stage, search, belief, median + distance);
	}
}

struct gc_rehearsal gc_rehearse(const struct gc_null_search *search, const struct gc_belief *belief,
				size_t steps)
{
	struct gc_rehearsal best = { .promise = -1 };
	struct stage stage;

	set_stage(&stage, search, belief);
	for (size_t i = 0; i < stage.n_options; i++) {
		const struct option *option = &stage.options[i];
		double promise = DISTANCE_WORTH *
				 MIN(gc_plan_distance(search, option->code), FURTHEST_CODES);

		for (size_t truth = 0; truth < SAMPLES; truth++)
			promise += rehearse(&stage, truth, option, steps) / SAMPLES;
		if (promise > best.promise)
			best = (struct gc_rehearsal){ option->code, promise };
	}
	return best;
}
