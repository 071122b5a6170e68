#include <math.h>

#include "calibrate/gamma/evidence.h"
#include "calibrate/gamma/solution.h"

/* How far off a new sample, and an old one, may lie unquestioned; and an old one unaudited. */
#define SUSPECT_DEVIATIONS 4.0
#define REOPEN_DEVIATIONS 3.5
#define AUDIT_DEVIATIONS 1.4

#define AUDIT_INTERVAL 6    /* readings */
#define LENIENCY_GROWTH 1.3 /* with each false alarm */

void gc_evidence_add(struct gc_evidence *evidence, const struct gc_sample *sample,
		     const struct gc_notches *notches)
{
	evidence->sources[evidence->count] = (struct gc_source){ .notches = *notches };
	evidence->samples[evidence->count++] = *sample;
}

/* A panel that the model suits badly must not spend the budget on repeats. */
static double leniency(const struct gc_evidence *evidence)
{
	return pow(LENIENCY_GROWTH, evidence->false_alarms);
}

/* Until the model has taken shape, nothing surprises it, not even this. */
static bool is_beyond_the_ends(const struct gc_model *model, double luminance)
{
	double tone = gc_model_to_tone(model, luminance);

	return tone > model->parameters[GC_PARAMETER_WHITE] + GC_WILD_TONE ||
	       tone < model->parameters[GC_PARAMETER_BLACK] - GC_WILD_TONE;
}

bool gc_evidence_doubts(const struct gc_evidence *evidence, const struct gc_fit *fit,
			const struct gc_sample *sample)
{
	return sample->luminance == 0 || is_beyond_the_ends(&fit->model, sample->luminance) ||
	       gc_fit_surprise(fit, sample, false) > SUSPECT_DEVIATIONS * leniency(evidence);
}

/* Returns 0, which is white's place, if none is worth an audit. */
static size_t find_suspect(const struct gc_evidence *evidence, const struct gc_fit *fit,
			   unsigned n_readings)
{
	double worst = AUDIT_DEVIATIONS;
	size_t suspect = 0;

	for (size_t i = 0; i < evidence->count; i++) {
		double surprise = gc_fit_surprise(fit, &evidence->samples[i], true);

		if (!evidence->samples[i].confirmed && surprise > worst &&
		    n_readings >= evidence->sources[i].cleared_until) {
			worst = surprise;
			suspect = i;
		}
	}
	return suspect;
}

bool gc_evidence_withdraw(struct gc_evidence *evidence, struct gc_fit *fit, unsigned n_readings,
			  struct gc_sample *ret_sample, struct gc_notches *ret_notches)
{
	size_t suspect = find_suspect(evidence, fit, n_readings), last = evidence->count - 1;
	struct gc_sample sample = evidence->samples[suspect];
	struct gc_notches notches = evidence->sources[suspect].notches;

	if (suspect == 0)
		return false;

	evidence->samples[suspect] = evidence->samples[last];
	evidence->sources[suspect] = evidence->sources[last];
	evidence->samples[last] = sample;
	evidence->sources[last] = (struct gc_source){ notches, n_readings + AUDIT_INTERVAL };

	/* A wild sample bends the fit until it looks tame, so it is judged by a fit without it. */
	if (gc_fit_audit(fit, evidence->samples, evidence->count) <
	    REOPEN_DEVIATIONS * leniency(evidence))
		return false;

	evidence->count--;
	*ret_sample = sample;
	*ret_notches = notches;
	return true;
}
