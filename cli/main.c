#include "cli/pipeline.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Passes recurse along chains of operators. Only the pages that are used take memory.
enum { STACK_BYTES = 256 * 1024 * 1024 };

typedef struct {
    int count;
    char **arguments;
    int status;
} Run;

static bool wants_colour(void) {
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !getenv("NO_COLOR") && terminal && strcmp(terminal, "dumb") != 0;
}

static void *compile(void *context) {
    Run *run = context;
    static SourceSet sources; // Its arena lasts to the end, when temporary files are removed.
    sources.arena = arena_new();
    Diagnostics diag = {.sources = &sources, .use_colour = wants_colour()};
    Options options = options_parse(sources.arena, &diag, run->count, run->arguments);
    if (!diag.error_count && !options.is_answered) pipeline_run(sources.arena, &diag, &options);
    diag_flush(&diag, stderr);
    run->status = diag.error_count ? EXIT_FAILURE : EXIT_SUCCESS;
    return NULL;
}

int main(int count, char **arguments) {
    Run run = {count, arguments, EXIT_FAILURE};
    pthread_attr_t attributes;
    pthread_t thread;
    if (pthread_attr_init(&attributes) || pthread_attr_setstacksize(&attributes, STACK_BYTES) ||
        pthread_create(&thread, &attributes, compile, &run)) {
        fputs("plcc: error: out of memory\n", stderr);
        return EXIT_FAILURE;
    }
    // A signal must interrupt the work, not run beside it, or it could miss a temporary file.
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    pthread_join(thread, NULL);
    return run.status;
}
