#include "calibrate/flicker/flat.h"
#include "calibrate/flicker/plan.h"
#include "util/macro.h"

#define TREND_RATIO 1.02
#define LEAST_RISE_PERCENT 0.5
/* Less than this is no saturation, so a V cannot hide between such readings. */
#define WEAK_PERCENT 5
#define NARROWEST_V_VOLTS 0.3

bool gc_rises(const struct gc_null_search *search, const struct gc_null_reading *from,
	      const struct gc_null_reading *to, double ratio)
{
	if (search->unit == GAMMACAL_FLICKER_PERCENT &&
	    to->flicker - from->flicker < LEAST_RISE_PERCENT)
		return false;
	return to->log_flicker - from->log_flicker >= log(ratio);
}

bool gc_is_flat(const struct gc_null_search *search, double ratio)
{
	const struct gc_null_reading *least, *most;

	gc_null_extremes(search, &least, &most);
	return !gc_rises(search, least, most, ratio);
}

enum gc_null_state gc_flat_or_sloping(const struct gc_null_search *search)
{
	const struct gc_null_problem *problem = &search->problem;
	const struct gc_null_reading *least, *most, *readings = search->readings;

	gc_null_extremes(search, &least, &most);
	if (!gc_rises(search, least, most, TREND_RATIO))
		return GC_NULL_FLAT;

	for (size_t i = 0; i < search->count; i++)
		for (size_t j = 0; j < search->count; j++)
			if (abs(readings[i].code - least->code) <
				    abs(readings[j].code - least->code) &&
			    readings[i].log_flicker > readings[j].log_flicker)
				return GC_NULL_FLAT;

	if (least->code == problem->min)
		return GC_NULL_BELOW_MIN;
	return least->code == problem->max ? GC_NULL_ABOVE_MAX : GC_NULL_FLAT;
}

enum gc_null_state gc_flat_scan(struct gc_null_search *search)
{
	const struct gc_null_problem *problem = &search->problem;
	const struct gc_null_reading *least, *most;
	double best = 0;

	gc_null_extremes(search, &least, &most);
	if (problem->in_percent && most->flicker < WEAK_PERCENT &&
	    search->count >= GC_NULL_USUAL_READINGS)
		return gc_flat_or_sloping(search);

	for (int code = problem->min; code <= problem->max; code++) {
		double gap = gc_plan_distance(search, code) * problem->step_volts;
		double away = fabs(code - problem->guess) * problem->step_volts;
		double promise = fmin(gap, STRIDE_VOLTS) / (2 * STRIDE_VOLTS + away);
		/* The limits show whether a slight slope leads beyond them. */
		bool at_limit = code == problem->min || code == problem->max;

		if ((gap > NARROWEST_V_VOLTS || at_limit) && promise > best) {
			best = promise;
			search->code = code;
		}
	}
	return best > 0 ? GC_NULL_ASKING : gc_flat_or_sloping(search);
}
