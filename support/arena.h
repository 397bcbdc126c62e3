// Memory that is released all at once, so error paths free nothing. Running out of memory ends the process.
#pragma once
#include "support/base.h"

#include <stdarg.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);

// Returns zeroed memory, aligned for any type.
void *arena_alloc(Arena *arena, size_t size) __attribute__((returns_nonnull));
// Copies `size` bytes and puts a NUL after them.
void *arena_copy(Arena *arena, const void *bytes, size_t size) __attribute__((returns_nonnull));
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2);
char *arena_vformat(Arena *arena, const char *format, va_list arguments);

#define ARENA_NEW(arena, Type) ((Type *)arena_alloc(arena, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_alloc(arena, sizeof(Type) * (count)))
// Allocates and initialises: ARENA_MAKE(arena, Point, .x = 1).
#define ARENA_MAKE(arena, Type, ...) ((Type *)arena_copy(arena, &(Type){__VA_ARGS__}, sizeof(Type)))
