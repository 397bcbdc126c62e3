#include "cli/output.h"

#include "support/file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct Temporary {
    struct Temporary *next;
    const char *path;
    const char *final_path; // NULL for a scratch file.
} Temporary;

// Global, since a signal handler reads them.
static Temporary *volatile temporaries;
static volatile pid_t child;

void output_set_child(pid_t process) {
    child = process;
}

static void remove_temporaries(void) {
    for (Temporary *file = temporaries; file; file = file->next) unlink(file->path);
}

static void end_by_signal(int number) {
    if (child && kill(child, SIGKILL) == 0) waitpid(child, NULL, 0);
    remove_temporaries();
    signal(number, SIG_DFL);
    raise(number);
}

static void arrange_removal(void) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGQUIT, SIGABRT};
    atexit(remove_temporaries);
    signal(SIGXFSZ, SIG_IGN); // So that the write fails, and is reported.
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (signal(endings[i], end_by_signal) == SIG_IGN) signal(endings[i], SIG_IGN);
}

static bool report(Diagnostics *diag, const char *path) {
    diag_error(diag, (Span){0}, "cannot write '%s': %s", path, strerror(errno));
    return false;
}

static const char *create(Arena *arena, const char *directory, const char *suffix, const char *final_path,
                          mode_t mode) {
    if (!temporaries) arrange_removal();
    char *path = arena_format(arena, "%s/.plcc-XXXXXX%s", directory, suffix);
    int file = mkstemps(path, (int)strlen(suffix));
    if (file < 0) return NULL;
    temporaries = ARENA_MAKE(arena, Temporary, temporaries, path, final_path);
    mode_t mask = umask(0);
    umask(mask);
    if (final_path) fchmod(file, mode & ~mask);
    close(file);
    return path;
}

static const char *reserve(Diagnostics *diag, const char *path, mode_t mode) {
    Arena *arena = diag->sources->arena;
    struct stat status;
    const char *temporary = NULL;
    bool exists = stat(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode))
        errno = EISDIR;
    else if (exists && !S_ISREG(status.st_mode))
        return path; // A device or a pipe is written in place.
    else
        temporary = create(arena, path_directory(arena, path), "", path, mode);
    if (!temporary) report(diag, path);
    return temporary;
}

static bool write_with_mode(Diagnostics *diag, const char *path, Bytes content, mode_t mode) {
    if (strcmp(path, "-") == 0)
        return (fwrite(content.bytes, 1, content.size, stdout) == content.size && fflush(stdout) == 0) ||
               report(diag, "standard output");
    const char *temporary = reserve(diag, path, mode);
    return temporary && (file_write(temporary, content) || report(diag, path));
}

bool output_write(Diagnostics *diag, const char *path, Bytes content) {
    return write_with_mode(diag, path, content, 0666);
}

bool output_write_executable(Diagnostics *diag, const char *path, Bytes content) {
    return write_with_mode(diag, path, content, 0777);
}

const char *output_scratch(Diagnostics *diag, const char *suffix, Bytes content) {
    const char *directory = getenv("TMPDIR");
    if (!directory || !*directory) directory = "/tmp";
    const char *path = create(diag->sources->arena, directory, suffix, NULL, 0);
    if (path && file_write(path, content)) return path;
    diag_error(diag, (Span){0}, "cannot write a temporary file in '%s': %s", directory, strerror(errno));
    return NULL;
}

static bool have_one_name(Arena *arena, const char *a, const char *b) {
    return strcmp(path_basename(a), path_basename(b)) == 0 &&
           file_is_same(path_directory(arena, a), path_directory(arena, b));
}

static bool is_safe(Diagnostics *diag, const Temporary *file, StringVec inputs) {
    VEC_EACH (input, inputs) {
        if (!file_is_same(input, file->final_path)) continue;
        diag_error(diag, (Span){0}, "the output file '%s' is also an input", file->final_path);
        return false;
    }
    LIST_EACH (other, file->next) {
        if (!other->final_path || !have_one_name(diag->sources->arena, file->final_path, other->final_path)) continue;
        diag_error(diag, (Span){0}, "two outputs would be written to '%s'", file->final_path);
        return false;
    }
    return true;
}

bool output_commit(Diagnostics *diag, StringVec inputs) {
    for (Temporary *file = temporaries; file; file = file->next)
        if (file->final_path && !is_safe(diag, file, inputs)) return false;
    for (Temporary *file = temporaries; file; file = file->next)
        if (file->final_path && rename(file->path, file->final_path) != 0) return report(diag, file->final_path);
    return true;
}

FILE *printing_begin(Printing *printing) {
    printing->stream = open_memstream(&printing->text, &printing->size);
    if (!printing->stream) internal_error("out of memory");
    return printing->stream;
}

Bytes printing_end(Arena *arena, Printing *printing) {
    fclose(printing->stream);
    Bytes printed = {arena_copy(arena, printing->text, printing->size), printing->size};
    free(printing->text);
    return printed;
}
