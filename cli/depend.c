#include "cli/depend.h"

#include "cli/output.h"

#include <string.h>

static void put_path(Diagnostics *diag, FILE *stream, const char *path, bool is_target) {
    if (strpbrk(path, "\n;")) diag_error(diag, (Span){0}, "a makefile cannot name the file '%s'", path);
    for (const char *at = path; *at; at++) {
        if (strchr(" \t#:*?[|", *at) || (is_target && *at == '%')) {
            for (const char *before = at; before > path && before[-1] == '\\'; before--) fputc('\\', stream);
            fputc('\\', stream);
        }
        if (*at == '$') fputc('$', stream);
        if (*at == '=')
            fputs("$(strip =)", stream); // Or the rule would be an assignment.
        else
            fputc(*at, stream);
    }
}

Bytes depend_rule(Diagnostics *diag, const DependOptions *options, const char *product, StringVec files) {
    Printing printing;
    FILE *stream = printing_begin(&printing);
    VEC_EACH (target, options->targets) fprintf(stream, "%s%s", target_index ? " " : "", target);
    VEC_EACH (target, options->quoted_targets) {
        if (target_index || options->targets.count) fputc(' ', stream);
        put_path(diag, stream, target, true);
    }
    if (!options->targets.count && !options->quoted_targets.count) put_path(diag, stream, product, true);
    fputc(':', stream);
    VEC_EACH (file, files) {
        fputs(file_index ? " \\\n " : " ", stream);
        put_path(diag, stream, file, false);
    }
    fputc('\n', stream);
    for (uint32_t i = 1; options->has_phony_targets && i < files.count; i++) {
        put_path(diag, stream, files.items[i], true);
        fputs(":\n", stream);
    }
    return printing_end(diag->sources->arena, &printing);
}
