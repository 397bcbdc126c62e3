#include "support/map.h"

typedef struct MapEntry {
    const void *key, *value;
} MapEntry;

static MapEntry *slot_of(const Map *map, const void *key) {
    uint32_t mask = map->capacity - 1;
    uint32_t index = (uint32_t)(((uintptr_t)key * UINT64_C(0x9E3779B97F4A7C15)) >> 32) & mask;
    while (map->entries[index].key && map->entries[index].key != key) index = (index + 1) & mask;
    return &map->entries[index];
}

void *map_get(const Map *map, const void *key) {
    return map->count ? (void *)slot_of(map, key)->value : NULL;
}

static void grow(Arena *arena, Map *map) {
    Map old = *map;
    map->capacity = old.capacity ? old.capacity * 2 : 8;
    map->entries = ARENA_ARRAY(arena, MapEntry, map->capacity);
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key) *slot_of(map, old.entries[i].key) = old.entries[i];
}

void map_put(Arena *arena, Map *map, const void *key, const void *value) {
    if (map->count * 2 >= map->capacity) grow(arena, map);
    MapEntry *slot = slot_of(map, key);
    map->count += !slot->key;
    *slot = (MapEntry){key, value};
}
