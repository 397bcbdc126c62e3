#include "rtlib/retain/items.h"

#include "rtlib/core.h"
#include "rtlib/host.h"
#include "rtlib/writer.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_NAME = 4096 };

static const PlcType byte_type = {.low = 1, .size = 1, .kind = PLC_KIND_UNSIGNED};

// The walk is made twice: to count, and then to fill the list.
typedef struct {
    PlcRetainList *list;
    PlcWriter name;
    bool has_failed;
} Walk;

static uint32_t stride_bits(PlcPlace place) {
    return place.bits.is_spread || place.type->kind == PLC_KIND_BOOL ? plc_type_bits(place.type) : place.type->size * 8;
}

static void add(Walk *walk, PlcRetainItem item) {
    PlcRetainList *list = walk->list;
    if (item.first.type->kind == PLC_KIND_POINTER || !item.count) return; // An address means nothing to another run.
    if (!list->items) {
        list->count++;
        return;
    }
    char *name = plc_host_reserve(walk->name.used + 1);
    walk->has_failed = walk->has_failed || !name || walk->name.used == MAX_NAME;
    if (walk->has_failed) return;
    item.name = memcpy(name, walk->name.buffer, walk->name.used);
    item.snapshot_offset = list->snapshot_size;
    list->items[list->count++] = item;
    list->has_durations = list->has_durations || item.first.type->notation == PLC_NOTATION_DURATION;

    uint64_t bits = (uint64_t)item.count * stride_bits(item.first);
    uint32_t size = (uint32_t)(item.first.bits.is_spread ? bits : (item.first.bits.first + bits + 7) / 8);
    PlcRange *next = &list->ranges[list->range_count];
    if (list->range_count && next[-1].memory + next[-1].size == item.first.bits.memory)
        next[-1].size += size;
    else
        list->ranges[list->range_count++] = (PlcRange){item.first.bits.memory, size};
    list->snapshot_size += size;
}

static bool has_retained_member(const PlcType *type) {
    if (type->kind == PLC_KIND_ARRAY) return has_retained_member(type->element);
    const PlcField *fields = type->members;
    for (uint32_t i = 0; type->kind == PLC_KIND_STRUCT && i < type->count; i++)
        if (fields[i].flags & PLC_FIELD_RETAIN || has_retained_member(fields[i].type)) return true;
    return false;
}

static void visit(Walk *walk, PlcPlace place);

static void visit_members(Walk *walk, PlcPlace structure) {
    const PlcField *fields = structure.type->members;
    size_t stem = walk->name.used;
    for (unsigned i = 0, hidden_count = 0; i < structure.type->count; i++, walk->name.used = stem) {
        if (stem) plc_write_text(&walk->name, ".");
        if (fields[i].name)
            plc_write_text(&walk->name, fields[i].name);
        else
            plc_print(&walk->name, "#%u", ++hidden_count);
        if (!(fields[i].flags & (PLC_FIELD_INDIRECT | PLC_FIELD_CONSTANT)))
            visit(walk, plc_place_member(structure, &fields[i]));
    }
}

static void visit(Walk *walk, PlcPlace place) {
    const PlcType *type = place.type;
    if (!(place.flags & PLC_FIELD_RETAIN) && !has_retained_member(type)) return;
    if (type->kind == PLC_KIND_STRUCT) {
        visit_members(walk, place);
    } else if (type->kind != PLC_KIND_ARRAY) {
        add(walk, (PlcRetainItem){.first = place, .count = 1});
    } else if (!plc_is_aggregate(type->element)) {
        add(walk, (PlcRetainItem){.first = plc_place_element(place, 0),
                                  .low = type->low,
                                  .count = plc_array_length(type),
                                  .is_array = true});
    } else {
        size_t stem = walk->name.used;
        for (uint32_t i = 0; i < plc_array_length(type); i++, walk->name.used = stem) {
            plc_print(&walk->name, "[%lld]", (long long)type->low + i);
            visit(walk, plc_place_element(place, i));
        }
    }
}

static void visit_all(Walk *walk) {
    for (uint32_t i = 0; i < plc_address_map.retained_count; i++, walk->name.used = 0) {
        const PlcAreaRange *range = &plc_address_map.retained[i];
        plc_print(&walk->name, "@%s", range->area->name);
        add(walk, (PlcRetainItem){.first = plc_place_in_area(range->area, range->first_bit, &plc_type_bool),
                                  .low = range->first_bit,
                                  .count = range->bit_count,
                                  .is_area = true});
    }
    PLC_EACH_SERVICE (service) {
        if (!service->store_name) continue;
        plc_print(&walk->name, "$%s", service->store_name);
        add(walk, (PlcRetainItem){.first = {&byte_type, plc_packed_bits(service->store.memory), 0},
                                  .count = service->store.size,
                                  .is_array = true});
        walk->name.used = 0;
    }
    if (plc_symbols) visit(walk, plc_place_root());
}

static int by_name(const void *left, const void *right) {
    const PlcRetainItem *a = left, *b = right;
    int order = strcasecmp(a->name, b->name);
    return order ? order : (a->snapshot_offset > b->snapshot_offset) - (a->snapshot_offset < b->snapshot_offset);
}

bool plc_retain_list(PlcRetainList *list) {
    char name[MAX_NAME];
    Walk walk = {.list = list, .name = {.buffer = name, .size = sizeof name}};
    *list = (PlcRetainList){0};
    visit_all(&walk);
    *list = (PlcRetainList){.items = plc_host_reserve(list->count * sizeof *list->items),
                            .ranges = plc_host_reserve(list->count * sizeof *list->ranges)};
    if (!list->items || !list->ranges) return false;
    visit_all(&walk);
    qsort(list->items, list->count, sizeof *list->items, by_name);
    return !walk.has_failed;
}

void plc_retain_take_snapshot(const PlcRetainList *list, uint8_t *snapshot) {
    for (uint32_t i = 0; i < list->range_count; snapshot += list->ranges[i++].size)
        memcpy(snapshot, list->ranges[i].memory, list->ranges[i].size);
}

PlcPlace plc_retain_place(const PlcRetainItem *item, uint32_t index, uint8_t *snapshot) {
    PlcPlace place = item->first;
    if (snapshot) place.bits.memory = snapshot + item->snapshot_offset;
    if (place.bits.is_spread || place.type->kind == PLC_KIND_BOOL)
        place.bits = plc_bits_at(place.bits, index * stride_bits(place));
    else
        place.bits.memory += (size_t)index * place.type->size;
    return place;
}
