// Memory, the console and files.
#include "targets/linux/linux.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK_SIZE = 256 << 10, MAX_FILE_SIZE = 1 << 30 };

static uint8_t *spare;
static size_t spare_size;
static bool is_sealed;

static void new_chunk(size_t size) {
    spare = calloc(1, size);
    spare_size = spare ? size : 0;
}

void *plc_host_reserve(size_t size) {
    size = (size | (_Alignof(max_align_t) - 1)) + 1;
    if (size > spare_size && !is_sealed) new_chunk(size > CHUNK_SIZE ? size : CHUNK_SIZE);
    if (size > spare_size) return NULL;
    spare_size -= size;
    spare += size;
    return spare - size;
}

void plc_linux_seal_memory(void) {
    new_chunk(CHUNK_SIZE);
    is_sealed = true;
}

const char plc_host_no_such_file[] = "there is no such file";

static const char *read_all(int file, PlcBytes *content) {
    for (size_t capacity = 0;;) {
        if (content->size == capacity) {
            capacity = capacity ? capacity * 2 : 1 << 16;
            uint8_t *bytes = capacity <= MAX_FILE_SIZE ? realloc(content->bytes, capacity) : NULL;
            if (!bytes) return "it is too large";
            content->bytes = bytes;
        }
        ssize_t count = read(file, content->bytes + content->size, capacity - content->size);
        if (count == 0) return NULL;
        if (count < 0 && errno != EINTR) return strerror(errno);
        if (count > 0) content->size += (size_t)count;
    }
}

const char *plc_host_read_file(const char *path, PlcBytes *content) {
    *content = (PlcBytes){0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return errno == ENOENT ? plc_host_no_such_file : strerror(errno);
    const char *reason = read_all(file, content);
    close(file);
    return reason;
}

const char *plc_host_create_file(const char *path, int *file) {
    *file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    return *file < 0 ? strerror(errno) : NULL;
}

const char *plc_host_write_file(int file, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(file, (const char *)bytes + done, size - done);
        if (count < 0 && errno != EINTR) return strerror(errno);
        if (count > 0) done += (size_t)count;
    }
    return NULL;
}

const char *plc_host_close_file(int file) {
    return close(file) == 0 ? NULL : strerror(errno);
}

void plc_port_write(PlcStream stream, const char *text, size_t length) {
    plc_host_write_file(stream == PLC_STREAM_OUTPUT ? STDOUT_FILENO : STDERR_FILENO, text, length);
}
