#include <math.h>

#include "calibrate/gamma/objective.h"
#include "curve/target.h"
#include "util/macro.h"

/* Keeps contrast defined where the model is wholly black. */
#define LEAST_LIGHT 1e-7
#define TONE_DELTA 1e-5
#define FULL_RESOLUTION 256

static double end_luminance(const struct gc_model *model, size_t parameter)
{
	return gc_model_to_luminance(model, model->parameters[parameter], NULL);
}

/* Errors peak at the taps, and can change within a few grays of black and white. */
static bool is_judged(const struct gc_model *model, unsigned gray, unsigned resolution)
{
	unsigned stride = MAX(model->board->levels / resolution, 1);

	for (size_t i = 0; i < model->board->n_taps; i++)
		if (model->tap_grays[i] == gray)
			return true;
	return gray % stride == 0 ||
	       MIN(gray, model->board->levels - 1 - gray) < MIN(2 * stride, 8);
}

static double scale_of_tone(const struct gc_objective *objective, double tone)
{
	const struct gc_model *model = objective->model;
	double white = end_luminance(model, GC_PARAMETER_WHITE) + objective->ambient;
	double relative = (gc_model_to_luminance(model, tone, NULL) + objective->ambient) / white;

	return objective->contrast ? log(relative + LEAST_LIGHT) : gc_lstar(relative);
}

static void start_objective(struct gc_objective *objective, const struct gc_model *model,
			    const struct gammacal_target *target, bool contrast, double *ret_wanted)
{
	objective->model = model;
	objective->contrast = contrast;
	objective->ambient = target->ambient;
	objective->n_terms = 0;
	for (size_t i = 0; i <= GC_SCALE_CELLS; i++)
		objective->scale[i] = scale_of_tone(
			objective, gc_model_crystal(model, (double)i / GC_SCALE_CELLS));

	gc_target_ramp(target, end_luminance(model, GC_PARAMETER_BLACK),
		       end_luminance(model, GC_PARAMETER_WHITE), model->board->levels, ret_wanted);
	for (unsigned gray = 0; gray < model->board->levels; gray++)
		ret_wanted[gray] += target->ambient;
}

void gc_objective_init_lstar(struct gc_objective *objective, const struct gc_model *model,
			     const struct gammacal_target *target, unsigned resolution)
{
	unsigned white = model->board->levels - 1;
	double wanted[GAMMACAL_MAX_LEVELS];

	start_objective(objective, model, target, false, wanted);
	for (unsigned gray = 1; gray < white; gray++)
		if (is_judged(model, gray, resolution))
			objective->terms[objective->n_terms++] = (struct gc_term){
				.gray = gray,
				.reference = white,
				.wanted = gc_lstar(wanted[gray] / wanted[white]) - gc_lstar(1),
			};
}

static void init_contrast(struct gc_objective *objective, const struct gc_model *model,
			  const struct gammacal_target *target)
{
	double wanted[GAMMACAL_MAX_LEVELS];

	start_objective(objective, model, target, true, wanted);
	for (size_t i = 0; i < GAMMACAL_CONTRAST_STEPS; i++) {
		unsigned low = gc_contrast_gray(model->board->levels, i);
		unsigned high = gc_contrast_gray(model->board->levels, i + 1);

		objective->terms[objective->n_terms++] = (struct gc_term){
			.gray = high,
			.reference = low,
			.wanted = gc_contrast(wanted[low], wanted[high]),
		};
	}
}

void gc_objective_init(struct gc_objective *objective, const struct gc_model *model,
		       const struct gammacal_target *target)
{
	if (target->kind == GAMMACAL_TARGET_DICOM)
		init_contrast(objective, model, target);
	else
		gc_objective_init_lstar(objective, model, target, FULL_RESOLUTION);
}

struct scale_point {
	double value, slope;
};

static inline struct scale_point scale_at(const struct gc_objective *objective,
					  const struct gc_drives *drives, unsigned gray)
{
	double drive = gc_model_drive(objective->model, drives, gray);
	double place = (drive > 0 ? MIN(drive, 1) : 0) * GC_SCALE_CELLS;
	int cell = MIN((int)place, GC_SCALE_CELLS - 1);
	double rise = objective->scale[cell + 1] - objective->scale[cell];

	return (struct scale_point){ objective->scale[cell] + rise * (place - cell),
				     rise * GC_SCALE_CELLS };
}

/* The error of a term whose grays lie @distance apart on the scale. */
static struct scale_point error_at(const struct gc_objective *objective, const struct gc_term *term,
				   double distance)
{
	double half;

	if (!objective->contrast)
		return (struct scale_point){ distance - term->wanted, 1 };

	half = tanh(distance / 2);
	return (struct scale_point){ 100 * (2 * half / term->wanted - 1),
				     100 * (1 - half * half) / term->wanted };
}

static void share_among_taps(const struct gc_model_level *level, double slope,
			     struct gc_drives *gradient)
{
	gradient->at[level->tap] += slope * (1 - level->share);
	gradient->at[level->tap + 1] += slope * level->share;
}

double gc_term_error(const struct gc_objective *objective, const struct gc_term *term,
		     const struct gc_drives *drives, struct gc_drives *ret_gradient)
{
	const struct gc_model_level *levels = objective->model->levels;
	struct scale_point gray = scale_at(objective, drives, term->gray);
	struct scale_point reference = scale_at(objective, drives, term->reference);
	struct scale_point error = error_at(objective, term, gray.value - reference.value);

	if (ret_gradient) {
		*ret_gradient = (struct gc_drives){ 0 };
		share_among_taps(&levels[term->gray], error.slope * gray.slope, ret_gradient);
		share_among_taps(&levels[term->reference], -error.slope * reference.slope,
				 ret_gradient);
	}
	return error.value;
}

void gc_term_sensitivity(const struct gc_objective *objective, const struct gc_term *term,
			 const struct gc_drives *drives, double *ret)
{
	const struct gc_model *model = objective->model;
	double by_reference[GC_MAX_PARAMETERS];
	double tone = gc_model_tone(model, drives, term->gray, ret);
	double reference = gc_model_tone(model, drives, term->reference, by_reference);
	double value = scale_of_tone(objective, tone), base = scale_of_tone(objective, reference);
	double gain = error_at(objective, term, value - base).slope / TONE_DELTA;
	double rise = scale_of_tone(objective, tone + TONE_DELTA) - value;
	double base_rise = scale_of_tone(objective, reference + TONE_DELTA) - base;

	/* A brighter white lowers a gray's L* in proportion to that gray's tone. */
	if (!objective->contrast)
		base_rise = rise * gc_model_to_luminance(model, tone, NULL) * reference *
			    reference /
			    (gc_model_to_luminance(model, reference, NULL) * tone * tone);

	for (size_t i = 0; i < model->n_parameters; i++)
		ret[i] = gain * (rise * ret[i] - base_rise * by_reference[i]);
}

double gc_objective_worst(const struct gc_objective *objective, const struct gc_drives *drives)
{
	double worst = 0;

	for (size_t i = 0; i < objective->n_terms; i++) {
		const struct gc_term *term = &objective->terms[i];

		worst = fmax(worst, fabs(gc_term_error(objective, term, drives, NULL)));
	}
	return worst;
}

void gc_objective_thin(struct gc_objective *objective, const struct gc_drives *drives,
		       unsigned resolution)
{
	double errors[GC_MAX_TERMS + 2] = { 0 }, high = 0;
	size_t count = objective->n_terms;

	if (objective->contrast)
		return;

	for (size_t i = 0; i < count; i++) {
		errors[i + 1] = fabs(gc_term_error(objective, &objective->terms[i], drives, NULL));
		high = fmax(high, errors[i + 1] / 2);
	}

	objective->n_terms = 0;
	for (size_t i = 0; i < count; i++)
		if (is_judged(objective->model, objective->terms[i].gray, resolution) ||
		    errors[i + 1] > fmax(high, fmax(errors[i], errors[i + 2])))
			objective->terms[objective->n_terms++] = objective->terms[i];
}
