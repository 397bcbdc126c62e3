// The program's retentive data as a list of named items, and snapshots of it.
#pragma once
#include "rtlib/console/place.h"

// A scalar or string, an array of them, or the retained bits of an area.
typedef struct {
    const char *name;
    PlcPlace first;
    int64_t low; // The first one's index.
    uint32_t count;
    bool is_array, is_area;
    size_t snapshot_offset;
} PlcRetainItem;

typedef struct {
    PlcRetainItem *items; // By name, in any letter case. Only the items of an area share one.
    uint32_t count;
    PlcRange *ranges; // What a snapshot copies, end to end.
    uint32_t range_count;
    size_t snapshot_size;
    bool has_durations;
} PlcRetainList;

// False if there is no memory.
bool plc_retain_list(PlcRetainList *list);
void plc_retain_take_snapshot(const PlcRetainList *list, uint8_t *snapshot);
// One value of an item: in a snapshot, or in the program's memory if that is NULL.
PlcPlace plc_retain_place(const PlcRetainItem *item, uint32_t index, uint8_t *snapshot);
