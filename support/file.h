// Whole files. A function that fails returns false and leaves the reason in errno.
#pragma once
#include "support/charset.h"

// Fails with EFBIG beyond `limit` bytes.
bool file_read(Arena *arena, const char *path, size_t limit, Bytes *content);
bool file_write(const char *path, Bytes content);
// Whether both paths exist and name one file.
bool file_is_same(const char *a, const char *b);

// The part after the last slash.
const char *path_basename(const char *path);
// The last dot of the base name and what follows it, or "".
const char *path_extension(const char *path);
// The part before the last slash, or ".".
const char *path_directory(Arena *arena, const char *path);
