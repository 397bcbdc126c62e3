// Growable arrays in an arena. A zeroed vector is empty. Pushing may move the items.
#pragma once
#include "support/arena.h"

#define VEC(Item)                 \
    struct {                      \
        __typeof__(Item) *items;  \
        uint32_t count, capacity; \
    }

// `item` is evaluated first, so it may itself push to `vec`.
#define VEC_PUSH(arena, vec, item)                                                                             \
    __extension__({                                                                                            \
        __typeof__(*(vec).items) pushed_ = (item);                                                             \
        (vec).items = vec_make_room(arena, (void *)(vec).items, (vec).count, &(vec).capacity, sizeof pushed_); \
        (vec).items[(vec).count++] = pushed_;                                                                  \
        (void)0;                                                                                               \
    })

#define VEC_LAST(vec) ((vec).items[(vec).count - 1])

// Declares `item` as a copy of each item in turn, including those that the loop's body pushes.
#define VEC_EACH(item, vec)                                                        \
    for (uint32_t item##_index = 0, item##_once = 1; item##_once; item##_once = 0) \
        for (__typeof__ (*(vec).items)(item);                                      \
             item##_index < (vec).count && ((item) = (vec).items[item##_index], true); item##_index++)

// Walks a list that is linked through `next`.
#define LIST_EACH(item, first) for (__typeof__(*(first)) *(item) = (first); (item); (item) = (item)->next)

typedef VEC(const char *) StringVec;

void *vec_make_room(Arena *arena, void *items, uint32_t count, uint32_t *capacity, size_t item_size)
    __attribute__((returns_nonnull));
