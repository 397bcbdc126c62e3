#include "support/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

// Closes `file`, and keeps the first error in errno.
static bool finish(FILE *file, bool is_good) {
    int error = errno;
    bool is_closed = fclose(file) == 0;
    if (!is_good) errno = error;
    return is_good && is_closed;
}

bool file_read(Arena *arena, const char *path, size_t limit, Bytes *content) {
    FILE *file = fopen(path, "rb");
    if (!file) return false;
    // A pipe tells no size, so read until the end.
    char *bytes = NULL;
    size_t size = 0, capacity = 0;
    while (size == capacity && size <= limit && !feof(file) && !ferror(file)) {
        capacity = capacity ? capacity * 4 : 16384;
        if (capacity > limit) capacity = limit + 1;
        char *larger = arena_alloc(arena, capacity + 1);
        if (size) memcpy(larger, bytes, size);
        bytes = larger;
        size += fread(bytes + size, 1, capacity - size, file);
    }
    *content = (Bytes){bytes, size};
    if (size > limit) errno = EFBIG;
    return finish(file, size <= limit && !ferror(file));
}

bool file_write(const char *path, Bytes content) {
    FILE *file = fopen(path, "wb");
    return file && finish(file, fwrite(content.bytes, 1, content.size, file) == content.size);
}

bool file_is_same(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

const char *path_basename(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path_basename(path), '.');
    return dot ? dot : path + strlen(path);
}

const char *path_directory(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash) return ".";
    return slash == path ? "/" : arena_copy(arena, path, (size_t)(slash - path));
}
