// Memory, the console and files.
#include "targets/linux/linux.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK_SIZE = 256 << 10, MAX_FILE_SIZE = 1 << 30 };

const struct PlcStorageCalls plc_storage;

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

// The lock is on a file beside it, since the file itself is replaced at each save. Links are followed first, so that
// two names of one file share the lock, and a save replaces the file and not the link.
const char *plc_host_claim_file(const char **path) {
    static char resolved[PATH_MAX];
    char target[PATH_MAX], lock_path[PATH_MAX + 8];
    if (snprintf(resolved, sizeof resolved, "%s", *path) >= (int)sizeof resolved) return strerror(ENAMETOOLONG);
    ssize_t length;
    for (int depth = 0; (length = readlink(resolved, target, sizeof target)) > 0; depth++) {
        const char *slash = strrchr(resolved, '/');
        size_t kept = slash && target[0] != '/' ? (size_t)(slash - resolved) + 1 : 0;
        if (depth == 40 || kept + (size_t)length >= sizeof resolved) return strerror(ELOOP);
        memcpy(resolved + kept, target, (size_t)length);
        resolved[kept + (size_t)length] = '\0';
    }
    *path = resolved;
    struct stat status;
    if (stat(resolved, &status) == 0 && !S_ISREG(status.st_mode)) return "it is not a plain file";
    snprintf(lock_path, sizeof lock_path, "%s.lock", resolved);
    int lock = open(lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0) return NULL;
    return errno == EWOULDBLOCK ? "another controller is using it" : strerror(errno);
}

static const char *sync_and_close(int file) {
    const char *reason = fsync(file) == 0 || errno == EINVAL ? NULL : strerror(errno);
    const char *closing = plc_host_close_file(file);
    return reason ? reason : closing;
}

const char *plc_host_replace_file(const char *path, const char *draft_path, PlcBytes content) {
    int file;
    const char *reason = plc_host_create_file(draft_path, &file);
    if (reason) return reason;
    struct stat old;
    if (stat(path, &old) == 0) fchmod(file, old.st_mode & 0777);
    reason = plc_host_write_file(file, content.bytes, content.size);
    const char *closing = sync_and_close(file);
    if (!reason) reason = closing;
    if (!reason && rename(draft_path, path) != 0) reason = strerror(errno);
    if (reason) {
        unlink(draft_path);
        return reason;
    }
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    file = open(dirname(folder), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return file < 0 ? strerror(errno) : sync_and_close(file);
}
