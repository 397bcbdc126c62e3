#include "frontend/winfact/winfact.h"

#include "frontend/winfact/program.h"

void awl_error(AwlProgram *program, AwlMessage number, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_error(program->diag, span, "%d: %s", number, arena_vformat(program->arena, format, arguments));
    va_end(arguments);
}

void winfact_compile(Compilation *compilation) {
    Diagnostics *diag = compilation->diag;
    if (compilation->inputs.count > 1) {
        diag_error(diag, (Span){0}, "a WinFACT program is one file, but %s follows %s",
                   compilation->inputs.items[1]->path, compilation->inputs.items[0]->path);
        return;
    }
    AwlProgram program = {.arena = compilation->arena,
                          .names = compilation->names,
                          .diag = diag,
                          .options = compilation->options,
                          .module = compilation->module,
                          .source = compilation->inputs.items[0]};
    uint32_t earlier_errors = diag->error_count;
    if (!awl_parse(&program)) return;
    awl_declare(&program);
    awl_resolve(&program);
    if (diag->error_count > earlier_errors) return;
    awl_trace_types(&program);
    awl_warn(&program);
    awl_lower(&program);
}
