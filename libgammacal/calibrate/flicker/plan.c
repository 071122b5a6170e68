#include "calibrate/flicker/plan.h"
#include "util/macro.h"

#define FIRST_STEP_VOLTS 0.16

int gc_plan_distance(const struct gc_null_search *search, int code)
{
	int least = search->problem.max - search->problem.min;

	for (size_t i = 0; i < search->count; i++)
		if (!search->readings[i].dropped)
			least = MIN(least, abs(code - search->readings[i].code));
	return least;
}

/* Tries codes at growing distances from @centre, on one @side or with 0 on both. */
static int most_telling_code(const struct gc_null_search *search, const struct gc_belief *belief,
			     int centre, int side)
{
	int reach = (int)fmin(STRIDE_VOLTS / search->problem.step_volts, UINT16_MAX), best = centre;
	double most = -INFINITY;

	for (int distance = 0; distance <= reach; distance += 1 + distance / 3)
		for (int sign = -1; sign <= 1; sign += 2) {
			int code = within_limits(search, centre + sign * distance);
			double information;

			if (sign == -side)
				continue;
			information =
				gc_belief_information(belief, code * search->problem.step_volts);
			if (information > most) {
				most = information;
				best = code;
			}
		}
	return best;
}

bool gc_plan_has_visited(const struct gc_null_search *search, int bottom, int side)
{
	for (size_t i = 0; i < search->count; i++) {
		int code = search->readings[i].code;

		if ((code - bottom) * side * search->problem.step_volts >= WALL_VOLTS * 0.75 ||
		    code == limit_on(search, side))
			return true;
	}
	return false;
}

int gc_plan_explore(const struct gc_null_search *search, const struct gc_belief *belief,
		    int likeliest)
{
	double step = search->problem.step_volts;

	/* One reading cannot tell the side. A step this long shows it, and a slope that is no
	 * noise. */
	if (search->count == 1) {
		int stride = (int)fmax(FIRST_STEP_VOLTS / step, 1),
		    first = search->readings[0].code;
		bool more_room_below = first - search->problem.min > search->problem.max - first;

		return within_limits(search, more_room_below ? first - stride : first + stride);
	}

	for (int side = -1; side <= 1; side += 2) {
		double doubt =
			side * (gc_belief_quantile(belief, side > 0 ? 0.9 : 0.1) - likeliest);
		double distance = fmin(doubt + WALL_VOLTS / step, STRIDE_VOLTS / step);

		if (!gc_plan_has_visited(search, likeliest, side))
			return most_telling_code(search, belief,
						 within_limits(search, likeliest + side * distance),
						 side);
	}
	return most_telling_code(search, belief, likeliest, 0);
}

int gc_plan_wall(const struct gc_null_search *search, int bottom, int side)
{
	double distance = 2 * WALL_VOLTS / search->problem.step_volts;

	for (size_t i = 0; i < search->count; i++)
		distance = fmax(distance, 2.0 * (search->readings[i].code - bottom) * side);
	return within_limits(search, bottom + side * fmax(distance, 1));
}
