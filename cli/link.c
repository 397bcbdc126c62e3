#include "cli/link.h"

#include "support/file.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    Arena *arena;
    const char *runtime; // The folder.
    StringVec words;
} Command;

// The runtimes lie beside the compiler, wherever it has been installed or moved to.
static const char *runtime_folder(Arena *arena, const Target *target) {
    char self[PATH_MAX] = {0};
    if (readlink("/proc/self/exe", self, sizeof self - 1) < 0) self[0] = '\0';
    return arena_format(arena, "%s/lib/plcc/%s", path_directory(arena, path_directory(arena, self)), target->name);
}

static void add(Command *command, const char *word) {
    VEC_PUSH(command->arena, command->words, word);
}

static void add_runtime_files(Command *command, const char *const *names) {
    for (; *names; names++) add(command, arena_format(command->arena, "%s/%s", command->runtime, *names));
}

#define ADD_RUNTIME_FILES(command, ...) add_runtime_files(command, (const char *const[]){__VA_ARGS__, NULL})

static void build_command(Command *command, const LinkJob *job) {
    // With nostart-stop-gc, a section of registered services or drivers stays if, and only if, code walks through it.
    static const char *const options[] = {"-static", "--gc-sections", "-znostart-stop-gc", "-znoexecstack", "-o"};
    add(command, access(PLCC_LLD, X_OK) == 0 ? PLCC_LLD : "ld.lld");
    for (size_t i = 0; i < COUNT_OF(options); i++) add(command, options[i]);
    add(command, job->output);
    if (job->target->is_bare_metal) {
        add(command, "--nmagic");
        add(command, "-T");
        ADD_RUNTIME_FILES(command, "link.ld", job->uses_semihosting ? "semihosting.o" : "standalone.o");
    } else {
        ADD_RUNTIME_FILES(command, "crt1.o", "crti.o", "crtbeginT.o", "main.o");
    }
    // To the linker, @NAME is a file of further options.
    VEC_EACH (input, job->inputs) add(command, input[0] == '@' ? arena_format(command->arena, "./%s", input) : input);
    ADD_RUNTIME_FILES(command, "libplc.a", "libm.a", "libc.a", "libgcc.a");
    if (!job->target->is_bare_metal) ADD_RUNTIME_FILES(command, "libgcc_eh.a", "crtend.o", "crtn.o");
}

static bool run(Command *command, Diagnostics *diag) {
    add(command, NULL);
    const char *linker = command->words.items[0];
    pid_t child;
    int status, error = posix_spawnp(&child, linker, NULL, NULL, (char *const *)command->words.items, environ);
    if (error) {
        diag_error(diag, (Span){0}, "cannot run %s: %s", linker, strerror(error));
        return false;
    }
    while ((error = waitpid(child, &status, 0) < 0) && errno == EINTR) continue;
    if (!error && WIFEXITED(status) && WEXITSTATUS(status) == 0) return true;
    diag_error(diag, (Span){0}, "linking failed");
    return false;
}

bool link_program(Arena *arena, Diagnostics *diag, const LinkJob *job) {
    Command command = {.arena = arena, .runtime = runtime_folder(arena, job->target)};
    if (access(arena_format(arena, "%s/libplc.a", command.runtime), R_OK) != 0) {
        diag_error(diag, (Span){0}, "the runtime for %s is missing from %s", job->target->name, command.runtime);
        return false;
    }
    build_command(&command, job);
    for (uint32_t i = 0; job->is_verbose && i < command.words.count; i++)
        fprintf(stderr, "%s%c", command.words.items[i], i + 1 < command.words.count ? ' ' : '\n');
    diag_flush(diag, stderr); // Warnings come before what the linker says.
    return run(&command, diag);
}
