// A hash map from pointers to pointers, in an arena. A zeroed map is empty. It cannot be iterated, so that
// addresses never decide the order of any output.
#pragma once
#include "support/arena.h"

typedef struct {
    struct MapEntry *entries;
    uint32_t count, capacity;
} Map;

// Returns NULL where `key` is absent.
void *map_get(const Map *map, const void *key);
// `key` is not NULL. Replaces an earlier value.
void map_put(Arena *arena, Map *map, const void *key, const void *value);
