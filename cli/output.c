#include "cli/output.h"

#include "support/file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Temporary {
    struct Temporary *next;
    const char *path;
    const char *final_path; // NULL for a scratch file.
} Temporary;

static Temporary *volatile temporaries; // Global, since a signal handler reads it.

static void remove_temporaries(void) {
    for (Temporary *file = temporaries; file; file = file->next) unlink(file->path);
}

static void end_by_signal(int number) {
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

static const char *create(Arena *arena, const char *directory, const char *suffix, const char *final_path) {
    if (!temporaries) arrange_removal();
    char *path = arena_format(arena, "%s/.plcc-XXXXXX%s", directory, suffix);
    int file = mkstemps(path, (int)strlen(suffix));
    if (file < 0) return NULL;
    temporaries = ARENA_MAKE(arena, Temporary, temporaries, path, final_path);
    mode_t mask = umask(0);
    umask(mask);
    if (final_path) fchmod(file, 0666 & ~mask);
    close(file);
    return path;
}

const char *output_reserve(Diagnostics *diag, const char *path) {
    Arena *arena = diag->sources->arena;
    struct stat status;
    const char *temporary = NULL;
    bool exists = stat(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode))
        errno = EISDIR;
    else if (exists && !S_ISREG(status.st_mode))
        return path; // A device or a pipe is written in place.
    else
        temporary = create(arena, path_directory(arena, path), "", path);
    if (!temporary) report(diag, path);
    return temporary;
}

bool output_write(Diagnostics *diag, const char *path, Bytes content) {
    if (strcmp(path, "-") == 0)
        return (fwrite(content.bytes, 1, content.size, stdout) == content.size && fflush(stdout) == 0) ||
               report(diag, "standard output");
    const char *temporary = output_reserve(diag, path);
    return temporary && (file_write(temporary, content) || report(diag, path));
}

const char *output_scratch(Diagnostics *diag, const char *suffix, Bytes content) {
    const char *directory = getenv("TMPDIR");
    if (!directory || !*directory) directory = "/tmp";
    const char *path = create(diag->sources->arena, directory, suffix, NULL);
    if (path && file_write(path, content)) return path;
    diag_error(diag, (Span){0}, "cannot write a temporary file in '%s': %s", directory, strerror(errno));
    return NULL;
}

bool output_commit(Diagnostics *diag) {
    for (Temporary *file = temporaries; file; file = file->next)
        if (file->final_path && rename(file->path, file->final_path) != 0) return report(diag, file->final_path);
    return true;
}
