#include "bus/panel.h"
#include "base/clock.h"

#define MAX_PROPERTIES 64
#define TRUTH_DELAY_US (15 * USEC_PER_MSEC)

DEFINE_CLEANUP(struct panel_object *, panel_object_free);

static void arm_timer(struct panel_object *object)
{
	bool wanted = object->status.tick_us != USEC_NEVER && !object->tick_pending;

	if (wanted)
		sd_event_source_set_time(object->timer, object->status.tick_us);
	sd_event_source_set_enabled(object->timer, wanted ? SD_EVENT_ONESHOT : SD_EVENT_OFF);
}

static void run_tick(struct job *job)
{
	struct panel_object *object = (struct panel_object *)job;

	if (object->tick_is_resume)
		panel_resume(object->panel);
	else
		panel_tick(object->panel);
	panel_publish(object->panel);
}

static void finish_tick(struct job *job)
{
	struct panel_object *object = (struct panel_object *)job;

	object->tick_pending = false;
	if (object->resume_wanted)
		panel_object_tick(object);
	else
		arm_timer(object);
}

void panel_object_tick(struct panel_object *object)
{
	if (object->tick_pending || object->service->stopping)
		return;

	object->tick_pending = true;
	object->tick_is_resume = object->resume_wanted;
	object->resume_wanted = false;
	object->tick =
		(struct job){ .lanes = object->lane, .run = run_tick, .finish = finish_tick };
	workers_submit(object->service->workers, &object->tick);
}

void panel_object_resume(struct panel_object *object)
{
	object->resume_wanted = true;
	panel_object_tick(object);
}

static int on_timer(sd_event_source *source, uint64_t now, void *userdata)
{
	panel_object_tick(userdata);
	return 0;
}

/* Takes the values of @next, which has the same keys in the same order. */
static void update(struct property_set *set, struct dict *next)
{
	if (next->out_of_memory) {
		dict_clear(next);
		return;
	}

	for (size_t i = 0; i < set->values.count && i < MAX_PROPERTIES; i++)
		if (!dict_entry_equal(&set->values.entries[i], &next->entries[i]) &&
		    !streq(next->entries[i].key, "BusClocks"))
			set->changed |= UINT64_C(1) << i;
	dict_move(&set->values, next);
}

static void announce(struct panel_object *object, const char *interface, struct property_set *set)
{
	char *keys[MAX_PROPERTIES + 1] = { 0 };
	size_t count = 0;

	for (; set->changed; set->changed &= set->changed - 1)
		keys[count++] = set->values.entries[__builtin_ctzll(set->changed)].key;
	if (count > 0)
		sd_bus_emit_properties_changed_strv(object->service->bus, object->path, interface,
						    keys);
}

static int on_truth_timer(sd_event_source *source, uint64_t now, void *userdata)
{
	struct panel_object *object = userdata;

	announce(object, SIMULATOR_INTERFACE, &object->simulator_properties);
	return 0;
}

/* A second signal for each step would make a trial slower here than on a real panel. */
static void announce_truth(struct panel_object *object)
{
	if (!object->status.trial) {
		announce(object, SIMULATOR_INTERFACE, &object->simulator_properties);
	} else if (object->simulator_properties.changed &&
		   sd_event_source_get_enabled(object->truth_timer, NULL) == 0) {
		sd_event_source_set_time_relative(object->truth_timer, TRUTH_DELAY_US);
		sd_event_source_set_enabled(object->truth_timer, SD_EVENT_ONESHOT);
	}
}

void panel_object_refresh(struct panel_object *object)
{
	unsigned edition = object->status.edition, restores = object->status.restores;
	struct dict next = { 0 };

	panel_get_status(object->panel, &object->status);
	if (object->status.edition == edition)
		return;

	panel_describe(object->config, &object->status, &next);
	update(&object->properties, &next);
	announce(object, PANEL_INTERFACE, &object->properties);
	if (object->config->simulated) {
		simulator_describe(object->config, &object->status, &next);
		update(&object->simulator_properties, &next);
		announce_truth(object);
	}

	if (object->status.restores != restores)
		sd_bus_emit_signal(object->service->bus, object->path, PANEL_INTERFACE, "Restored",
				   "s", object->status.restore_reason);
	arm_timer(object);
}

static void make_path(struct panel_object *object)
{
	snprintf(object->path, sizeof(object->path), MANAGER_PATH "/panel/%s",
		 panel_config_label(object->config).text);
}

static int put_on_bus(struct panel_object *object)
{
	struct service *service = object->service;
	int r;

	r = sd_event_add_time(service->event, &object->timer, CLOCK_MONOTONIC, USEC_NEVER,
			      USEC_PER_MSEC, on_timer, object);
	if (r >= 0)
		r = sd_event_add_time(service->event, &object->truth_timer, CLOCK_MONOTONIC,
				      USEC_NEVER, USEC_PER_MSEC, on_truth_timer, object);
	if (r >= 0)
		r = sd_event_source_set_enabled(object->truth_timer, SD_EVENT_OFF);
	if (r >= 0)
		r = sd_bus_add_object_vtable(service->bus, &object->panel_slot, object->path,
					     PANEL_INTERFACE, panel_vtable, object);
	if (r >= 0 && object->config->simulated)
		r = sd_bus_add_object_vtable(service->bus, &object->simulator_slot, object->path,
					     SIMULATOR_INTERFACE, simulator_vtable, object);
	if (r < 0)
		return r;

	panel_object_refresh(object);
	return sd_bus_emit_object_added(service->bus, object->path);
}

int panel_object_new(struct service *service, const struct panel_config *config,
		     const struct unit *unit, struct panel_object **ret,
		     struct gammacal_error *error)
{
	_cleanup_(panel_object_freep) struct panel_object *object = calloc(1, sizeof(*object));
	struct wiring wiring;
	int r;

	if (!object)
		return gc_fail_oom(error);

	r = wiring_open(config, store_get_directory(service->store), &wiring, error);
	if (r >= 0)
		r = panel_new(config, service->store, unit, &wiring, &object->panel, error);
	if (r < 0)
		return r;

	object->service = service;
	object->config = panel_get_config(object->panel);
	panel_set_notify(object->panel, workers_wake, service->workers);
	make_path(object);

	r = put_on_bus(object);
	if (r < 0)
		return gc_fail(error, -EINVAL, "Cannot add %s to the bus: %s", object->path,
			       strerror(-r));

	*ret = TAKE_PTR(object);
	return 0;
}

void panel_object_free(struct panel_object *object)
{
	sd_event_source_disable_unref(object->timer);
	sd_event_source_disable_unref(object->truth_timer);
	sd_bus_slot_unref(object->panel_slot);
	sd_bus_slot_unref(object->simulator_slot);
	dict_clear(&object->properties.values);
	dict_clear(&object->simulator_properties.values);
	if (object->panel)
		panel_free(object->panel);
	free(object);
}
