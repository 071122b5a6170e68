#include <math.h>

#include "calibrate/gamma/matrix.h"
#include "calibrate/gamma/model.h"
#include "util/macro.h"

#define LEVEL_GAMMA 2.2
#define LAST_KNOT (GC_KNOTS - 1)

/* A chord over less drive than this is taken for the tangent. */
#define SHORTEST_CHORD 1e-7

/* Slopes change fastest at the ends, so the knots are spaced like a cosine. */
double gc_knot_level(size_t knot)
{
	return (1 - cos(M_PI * (double)knot / LAST_KNOT)) / 2;
}

static double level_to_knot(double level)
{
	return acos(1 - 2 * level) / M_PI * LAST_KNOT;
}

static void update_segment(struct gc_model *model, unsigned tap, const double *ladder)
{
	const struct gammacal_board *board = model->board;
	unsigned first = model->tap_grays[tap] + 1, last = model->tap_grays[tap + 1];
	double dark = first == 1 ? ladder[GC_DARK_JUMP] : 0;
	double bright = last == board->levels - 1 ? ladder[GC_BRIGHT_JUMP] : 0, sum = dark;

	for (unsigned gray = first; gray <= last; gray++) {
		struct gc_model_level *level = &model->levels[gray];
		size_t below = (size_t)level->knot;
		double part = level->knot - (double)below;
		double step = board->n_ladder > 0
				      ? board->ladder[gray - 1]
				      : (ladder[below] * (1 - part) + ladder[below + 1] * part) /
						(board->levels - 1);

		sum += step + (gray == last ? bright : 0);
		level->share = sum;
		level->tap = tap;
	}
	for (unsigned gray = first; gray <= last; gray++)
		model->levels[gray].share /= sum;
	model->segment_sums[tap] = sum;
}

static void update_ladder(struct gc_model *model)
{
	const double *parameters = model->parameters;

	for (size_t i = 0; i < GC_FUNCTION_PARAMETERS && model->board->n_ladder == 0; i++)
		model->ladder[i] = exp(parameters[GC_PARAMETER_LADDER + i] +
				       parameters[GC_PARAMETER_LIKENESS] *
					       parameters[GC_PARAMETER_CRYSTAL + i]);
	for (unsigned tap = 0; tap + 1 < model->board->n_taps; tap++)
		update_segment(model, tap, model->ladder);
}

static double cell_width(const struct gc_model *model, size_t knot)
{
	return model->knot_levels[knot + 1] - model->knot_levels[knot];
}

static void update_crystal(struct gc_model *model)
{
	const double *logs = model->parameters + GC_PARAMETER_CRYSTAL;
	double *slopes = model->slopes, total = exp(logs[GC_DARK_JUMP]);

	for (size_t i = 0; i < GC_KNOTS; i++) {
		slopes[i] = exp(logs[i]);
		if (i > 0)
			total += (slopes[i - 1] + slopes[i]) / 2 * cell_width(model, i - 1);
		model->drives[i] = total;
	}
	total += exp(logs[GC_BRIGHT_JUMP]);
	for (size_t i = 0; i < GC_KNOTS; i++) {
		slopes[i] /= total;
		model->drives[i] /= total;
	}
}

void gc_model_init(struct gc_model *model, const struct gammacal_board *board, double white)
{
	memset(model, 0, sizeof(*model));
	model->board = board;
	model->scale = white;
	model->n_parameters = board->n_ladder > 0 ? GC_PARAMETER_LADDER : GC_MAX_PARAMETERS;

	for (size_t i = 0; i < board->n_taps; i++)
		model->tap_grays[i] = board->taps[gc_tap_position(board, i)];
	for (size_t i = 0; i < GC_KNOTS; i++)
		model->knot_levels[i] = gc_knot_level(i);
	for (unsigned gray = 1; gray < board->levels; gray++)
		model->levels[gray].knot = (float)level_to_knot((gray - 0.5) / (board->levels - 1));
}

void gc_model_update(struct gc_model *model)
{
	update_crystal(model);
	update_ladder(model);
}

double gc_model_to_tone(const struct gc_model *model, double luminance)
{
	return cbrt(luminance / model->scale + GC_TONE_OFFSET);
}

double gc_model_to_luminance(const struct gc_model *model, double tone, double *ret_slope)
{
	double relative = tone * tone * tone - GC_TONE_OFFSET;

	if (ret_slope)
		*ret_slope = 3 * tone * tone * model->scale;
	return MAX(relative, 0) * model->scale;
}

/* The last of the rising @values at the knots that is not above @value, short of the last knot. */
static size_t find_cell(const double *values, double value)
{
	size_t low = 0, high = LAST_KNOT;

	while (high - low > 1) {
		size_t middle = (low + high) / 2;

		if (values[middle] <= value)
			low = middle;
		else
			high = middle;
	}
	return low;
}

/* A level among the knots, between which the crystal's slope is linear. */
struct place {
	size_t knot;
	double near, far; /* how much the slopes at @knot and the next add to the drive */
	double drive, slope;
};

static struct place place_of_level(const struct gc_model *model, double level)
{
	size_t knot = find_cell(model->knot_levels, level);
	double beyond = level - model->knot_levels[knot], part = beyond / cell_width(model, knot);
	double far = beyond * part / 2, near = beyond - far;
	const double *slopes = model->slopes + knot;

	return (struct place){
		.knot = knot,
		.near = near,
		.far = far,
		.drive = model->drives[knot] + near * slopes[0] + far * slopes[1],
		.slope = slopes[0] + (slopes[1] - slopes[0]) * part,
	};
}

static double level_of_drive(const struct gc_model *model, double drive)
{
	size_t knot = find_cell(model->drives, drive);
	double rest = drive - model->drives[knot], slope = model->slopes[knot];
	double bend = (model->slopes[knot + 1] - slope) / cell_width(model, knot);

	if (rest <= 0 || drive >= model->drives[LAST_KNOT])
		return rest <= 0 ? model->knot_levels[knot] : 1;
	return model->knot_levels[knot] +
	       2 * rest / (slope + sqrt(fmax(slope * slope + 2 * bend * rest, 0)));
}

static double end_light(const struct gc_model *model, size_t parameter)
{
	double tone = model->parameters[parameter];

	return tone * tone * tone;
}

static double light_span(const struct gc_model *model)
{
	return end_light(model, GC_PARAMETER_WHITE) - end_light(model, GC_PARAMETER_BLACK);
}

/* @part is how much of the way from black to white the luminance has come. */
static double tone_of_part(const struct gc_model *model, double part)
{
	return cbrt(end_light(model, GC_PARAMETER_BLACK) + light_span(model) * part);
}

double gc_model_crystal(const struct gc_model *model, double drive)
{
	return tone_of_part(model, pow(level_of_drive(model, drive), LEVEL_GAMMA));
}

static struct gc_chord tangent(const struct gc_model *model, double drive)
{
	double level = level_of_drive(model, drive), part, tone;

	if (!(level > 0 && level < 1))
		return (struct gc_chord){ level, 0 };

	part = pow(level, LEVEL_GAMMA);
	tone = tone_of_part(model, part);
	return (struct gc_chord){ level, light_span(model) * LEVEL_GAMMA * part / level /
						 (3 * tone * tone) /
						 place_of_level(model, level).slope };
}

struct gc_chord gc_model_chord(const struct gc_model *model, double drive, double tone)
{
	double part =
		(tone * tone * tone - end_light(model, GC_PARAMETER_BLACK)) / light_span(model);
	double level, run;

	part = part > 0 ? MIN(part, 1) : 0;
	level = pow(part, 1 / LEVEL_GAMMA);
	run = drive - place_of_level(model, level).drive;
	if (fabs(run) < SHORTEST_CHORD)
		return tangent(model, drive);
	return (struct gc_chord){
		level, (gc_model_crystal(model, drive) - tone_of_part(model, part)) / run
	};
}

/* Of the drive that the crystal needs at @place, times @scale. */
static void crystal_gradient(const struct gc_model *model, struct place place, double scale,
			     double *ret)
{
	for (size_t i = 0; i < GC_KNOTS; i++) {
		double left = i > 0 ? cell_width(model, i - 1) / 2 : 0;
		double whole = i < LAST_KNOT ? left + cell_width(model, i) / 2 : left, covered = 0;

		if (i < place.knot)
			covered = whole;
		else if (i == place.knot)
			covered = left + place.near;
		else if (i == place.knot + 1)
			covered = place.far;
		ret[i] = scale * model->slopes[i] * (covered - place.drive * whole);
	}
	ret[GC_DARK_JUMP] = scale * model->drives[0] * (1 - place.drive);
	ret[GC_BRIGHT_JUMP] = scale * (model->drives[LAST_KNOT] - 1) * place.drive;
}

/* Of the share of @gray, times @scale. */
static void ladder_gradient(const struct gc_model *model, unsigned gray, double scale, double *ret)
{
	const struct gc_model_level *level = &model->levels[gray];
	unsigned first = model->tap_grays[level->tap] + 1, last = model->tap_grays[level->tap + 1];
	unsigned white = model->board->levels - 1;

	memset(ret, 0, GC_FUNCTION_PARAMETERS * sizeof(*ret));
	for (unsigned i = first; i <= last; i++) {
		double pull = ((i <= gray) - level->share) / white;
		int below = (int)model->levels[i].knot;
		double part = model->levels[i].knot - (double)below;

		ret[below] += pull * (1 - part);
		ret[below + 1] += pull * part;
	}
	ret[GC_DARK_JUMP] = first == 1 ? (gray > 0) - level->share : 0;
	ret[GC_BRIGHT_JUMP] = last == white ? (gray == white) - level->share : 0;

	for (size_t i = 0; i < GC_FUNCTION_PARAMETERS; i++)
		ret[i] *= scale * model->ladder[i] / model->segment_sums[level->tap];
}

/* The ladder borrows from the crystal's parameters, so its gradient does too. */
static void add_likeness(const struct gc_model *model, double *gradient)
{
	const double *ladder = gradient + GC_PARAMETER_LADDER;

	gradient[GC_PARAMETER_LIKENESS] =
		gc_dot(ladder, model->parameters + GC_PARAMETER_CRYSTAL, GC_FUNCTION_PARAMETERS);
	gc_add_scaled(gradient + GC_PARAMETER_CRYSTAL, ladder, GC_FUNCTION_PARAMETERS,
		      model->parameters[GC_PARAMETER_LIKENESS]);
}

double gc_model_tone_along(const struct gc_model *model, struct gc_chord chord,
			   const struct gc_drives *drives, unsigned gray, double *ret_gradient)
{
	const double *ends = drives->at + model->levels[gray].tap;
	struct place place = place_of_level(model, chord.level);
	double part = pow(chord.level, LEVEL_GAMMA), tone = tone_of_part(model, part);

	if (ret_gradient) {
		ret_gradient[GC_PARAMETER_BLACK] =
			(1 - part) * pow(model->parameters[GC_PARAMETER_BLACK] / tone, 2);
		ret_gradient[GC_PARAMETER_WHITE] =
			part * pow(model->parameters[GC_PARAMETER_WHITE] / tone, 2);
		ret_gradient[GC_PARAMETER_LIKENESS] = 0;
		crystal_gradient(model, place, -chord.slope, ret_gradient + GC_PARAMETER_CRYSTAL);
		if (model->n_parameters > GC_PARAMETER_LADDER) {
			ladder_gradient(model, gray, chord.slope * (ends[1] - ends[0]),
					ret_gradient + GC_PARAMETER_LADDER);
			add_likeness(model, ret_gradient);
		}
	}
	return tone + chord.slope * (gc_model_drive(model, drives, gray) - place.drive);
}

double gc_model_tone(const struct gc_model *model, const struct gc_drives *drives, unsigned gray,
		     double *ret_gradient)
{
	double drive = gc_model_drive(model, drives, gray);

	if (!ret_gradient)
		return gc_model_crystal(model, drive);
	return gc_model_tone_along(model, tangent(model, drive), drives, gray, ret_gradient);
}

double gc_model_luminance(const struct gc_model *model, const struct gc_drives *drives,
			  unsigned gray)
{
	return gc_model_to_luminance(model, gc_model_tone(model, drives, gray, NULL), NULL);
}
