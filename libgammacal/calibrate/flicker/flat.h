/* Readings that show no V yet, judged without any model of its shape. */
#pragma once

#include "calibrate/flicker/null.h"

/* Ratios between readings. */
#define FLAT_RATIO 1.12
#define WALL_RATIO 1.5

bool gc_rises(const struct gc_null_search *search, const struct gc_null_reading *from,
	      const struct gc_null_reading *to, double ratio);

bool gc_is_flat(const struct gc_null_search *search, double ratio);

/* Flat, unless the readings only fall on the way to one limit, and the last of them is at it. */
enum gc_null_state gc_flat_or_sloping(const struct gc_null_search *search);

/* Equal readings may lie in saturation: look in the gaps that could hide a V, near ones first. */
enum gc_null_state gc_flat_scan(struct gc_null_search *search);
