#include "rtlib/console/override.h"

#include "rtlib/core.h"
#include "rtlib/host.h"

#include <string.h>

typedef struct Override {
    struct Override *next;
    PlcPlace place;
    PlcValue value;
    size_t text_size;
    uint8_t text[];
} Override;

// In the order in which they were made, so that the later wins where two overlap.
static Override *levels, *forces, *unused;

static void apply(const Override *list) {
    for (; list; list = list->next) plc_place_store(list->place, list->value);
}

static void tell_services(PlcPlace place, bool is_forced) {
    uint32_t first_bit;
    const PlcArea *area = plc_area_holding(place.bits, &first_bit);
    PLC_EACH_SERVICE (service) {
        if (area && service->override) service->override(area, first_bit, plc_type_bits(place.type), is_forced);
    }
}

static void tell_of_all_forces(void) {
    for (const Override *force = forces; force; force = force->next) tell_services(force->place, true);
}

static void show_level(const Override *level) {
    uint32_t first_bit;
    const PlcArea *area = plc_area_holding(level->place.bits, &first_bit);
    if (!area || !(area->flags & PLC_AREA_SCANNED)) plc_place_store(level->place, level->value);
}

static void apply_at(PlcStage stage) {
    if (stage == PLC_AT_INPUTS) apply(levels);
    if (stage == PLC_AFTER_START) {
        for (const Override *level = levels; level; level = level->next) show_level(level);
        tell_of_all_forces();
    }
    apply(forces);
}

static void refresh(const PlcArea *area, uint32_t first_bit, uint32_t bit_count) {
    for (const Override *level = levels; level; level = level->next) {
        uint32_t start;
        if (plc_area_holding(level->place.bits, &start) != area || plc_is_string(level->place.type)) continue;
        for (uint32_t i = 0; i < plc_type_bits(level->place.type); i++)
            if (start + i - first_bit < bit_count) plc_area_write(area, start + i, 1, level->value.number >> i & 1);
    }
    apply(forces);
}

// The extent of a place, in bits of the address space.
static uint64_t start_of(PlcPlace place) {
    return plc_bits_position(place.bits);
}

static uint64_t end_of(PlcPlace place) {
    return start_of(place) + (uint64_t)plc_type_bits(place.type) * (place.bits.is_spread ? 8 : 1);
}

// Takes those out of the list that lie within the place, or that touch it at all.
static void drop(Override **link, PlcPlace place, bool if_touching) {
    while (*link) {
        Override *old = *link;
        bool is_within = start_of(old->place) >= start_of(place) && end_of(old->place) <= end_of(place);
        bool is_touching = start_of(old->place) < end_of(place) && end_of(old->place) > start_of(place);
        if (!(if_touching ? is_touching : is_within)) {
            link = &old->next;
            continue;
        }
        if (if_touching) tell_services(old->place, false);
        *link = old->next;
        old->next = unused;
        unused = old;
    }
}

static Override *reuse_or_reserve(size_t text_size) {
    for (Override **link = &unused; *link; link = &(*link)->next) {
        Override *old = *link;
        if (old->text_size != text_size) continue;
        *link = old->next;
        return old;
    }
    return plc_host_reserve(sizeof(Override) + text_size);
}

static const Override *add(Override **list, PlcPlace place, PlcValue value) {
    drop(list, place, false);
    size_t text_size = plc_is_string(place.type) ? place.type->size : 0;
    Override *added = reuse_or_reserve(text_size);
    if (!added) return NULL;
    *added = (Override){NULL, place, value, text_size};
    if (text_size) {
        PlcPlace copy = {place.type, plc_packed_bits(added->text), 0};
        plc_place_store(copy, value);
        added->value = plc_place_load(copy);
    }
    while (*list) list = &(*list)->next;
    plc_core.apply_overrides = apply_at;
    plc_core.refresh_overrides = refresh;
    return *list = added;
}

static const char no_room[] = "there is no room for another forced value";

const char *plc_override_set(PlcPlace place, PlcValue value) {
    if (plc_place_is_input(place)) {
        const Override *level = add(&levels, place, value);
        if (!level) return no_room;
        show_level(level);
    } else {
        plc_place_store(place, value);
    }
    apply(forces);
    return NULL;
}

const char *plc_override_force(PlcPlace place, PlcValue value) {
    if (!add(&forces, place, value)) return no_room;
    tell_services(place, true);
    apply(forces);
    return NULL;
}

void plc_override_release(PlcPlace place) {
    drop(&forces, place, true);
    tell_of_all_forces();
}
