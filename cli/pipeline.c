#include "cli/pipeline.h"

#include "cli/link.h"
#include "cli/output.h"
#include "frontend/modbus.h"
#include "ir/passes.h"
#include "support/file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const Source *source;
    const Language *language;
} Input;

typedef struct {
    Arena *arena;
    Diagnostics *diag;
    const Options *options;
    VEC(Input) inputs;
} Pipeline;

static const struct {
    const char *extension;
    CodeForm form;
} goals[] = {
    [GOAL_IR] = {.extension = ".ir"},        [GOAL_LLVM_IR] = {".ll", CODE_LLVM_IR},
    [GOAL_ASSEMBLY] = {".s", CODE_ASSEMBLY}, [GOAL_OBJECT] = {".o", CODE_OBJECT},
    [GOAL_PROGRAM] = {NULL, CODE_OBJECT},
};

static void load(Pipeline *pipeline, InputFile file) {
    const char *problem, *path = strcmp(file.path, "-") == 0 ? "/dev/stdin" : file.path;
    VEC_EACH (earlier, pipeline->inputs)
        if (file_is_same(earlier.source->path, path)) return;
    const Source *source = source_load(pipeline->diag->sources, path, &problem);
    if (!source) {
        diag_error(pipeline->diag, (Span){0}, "cannot read '%s': %s", file.path, problem);
        return;
    }
    const Language *language = file.language ? file.language : language_of(source);
    if (language)
        VEC_PUSH(pipeline->arena, pipeline->inputs, ((Input){source, language}));
    else
        diag_error(pipeline->diag, (Span){0}, "cannot tell the language of '%s'; name it with -x", file.path);
}

static void check_link_inputs(Pipeline *pipeline) {
    VEC_EACH (path, pipeline->options->link_inputs)
        if (path[0] != '-' && access(path, R_OK) != 0)
            diag_error(pipeline->diag, (Span){0}, "cannot read '%s': %s", path, strerror(errno));
}

static bool spares_inputs(Pipeline *pipeline, const char *output) {
    bool is_input = false;
    VEC_EACH (source, pipeline->diag->sources->files)
        is_input = is_input || (!source->is_builtin && file_is_same(source->path, output));
    VEC_EACH (path, pipeline->options->link_inputs) is_input = is_input || file_is_same(path, output);
    if (is_input) diag_error(pipeline->diag, (Span){0}, "the output file '%s' is also an input", output);
    return !is_input;
}

static void verify(const IrModule *module) {
    const char *problem = ir_verify(module);
    if (problem) internal_error("invalid IR: %s", problem);
}

// Compiles `count` inputs from `first` on into one module. The other inputs lend their declarations.
static IrModule *translate(Pipeline *pipeline, uint32_t first, uint32_t count) {
    const Options *options = pipeline->options;
    Arena *arena = pipeline->arena;
    Diagnostics *diag = pipeline->diag;
    const Input *leader = &pipeline->inputs.items[first];
    FrontendOptions frontend = options->frontend;
    frontend.is_one_object = options->goal == GOAL_OBJECT || options->goal == GOAL_ASSEMBLY;
    frontend.checks_only = options->goal == GOAL_CHECK;
    Compilation compilation = {
        arena,         name_table_new(arena),
        diag->sources, diag,
        &frontend,     .module = ir_module_new(arena, diag->sources, options->backend.target->pointer_size)};
    VEC_EACH (input, pipeline->inputs) {
        bool is_compiled = input_index >= first && input_index < first + count;
        bool is_alike = input.language->compile == leader->language->compile;
        if (is_compiled && !is_alike) {
            diag_error(diag, (Span){0}, "'%s' and '%s' are in languages that cannot form one program",
                       leader->source->path, input.source->path);
            return NULL;
        }
        if (is_compiled) VEC_PUSH(arena, compilation.inputs, input.source);
        if (!is_compiled && is_alike) VEC_PUSH(arena, compilation.neighbours, input.source);
        if (is_alike && !options->has_standard && input.language->standard)
            frontend.standard = input.language->standard;
    }
    leader->language->compile(&compilation);
    diag_flush(diag, stderr);
    if (diag->error_count || frontend.checks_only) return NULL;
    ir_prune(compilation.module);
    verify(compilation.module);
    return compilation.module;
}

typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} Printing;

static FILE *begin_printing(Printing *printing) {
    printing->stream = open_memstream(&printing->text, &printing->size);
    if (!printing->stream) internal_error("out of memory");
    return printing->stream;
}

static Bytes end_printing(Arena *arena, Printing *printing) {
    fclose(printing->stream);
    Bytes printed = {arena_copy(arena, printing->text, printing->size), printing->size};
    free(printing->text);
    return printed;
}

static Bytes print_ir(Arena *arena, const IrModule *module) {
    Printing printing;
    ir_print(module, begin_printing(&printing));
    return end_printing(arena, &printing);
}

static Bytes generate(Pipeline *pipeline, IrModule *module) {
    const Options *options = pipeline->options;
    if (options->goal == GOAL_IR) return print_ir(pipeline->arena, module);
    BackendOptions backend = options->backend;
    backend.has_checks = options->frontend.has_checks;
    backend.is_whole_program = module->tasks.count && options->goal != GOAL_OBJECT && options->goal != GOAL_ASSEMBLY &&
                               !options->link_inputs.count;
    modbus_add_windows(module);
    if (backend.target->is_bare_metal && !options->uses_semihosting && backend.is_whole_program) ir_trim_areas(module);
    ir_split(module);
    ir_mark_reloads(module);
    verify(module);
    return backend_generate(module, &backend, goals[options->goal].form, pipeline->diag);
}

static void compile_to_file(Pipeline *pipeline, uint32_t first, uint32_t count, const char *output) {
    IrModule *module = translate(pipeline, first, count);
    if (!module || !spares_inputs(pipeline, output)) return;
    Bytes code = generate(pipeline, module);
    if (!pipeline->diag->error_count) output_write(pipeline->diag, output, code);
}

static const char *default_output(Pipeline *pipeline, Input input, const char *extension) {
    const char *name = path_basename(input.source->path);
    return arena_format(pipeline->arena, "%.*s%s", (int)(path_extension(name) - name), name, extension);
}

static void compile_each(Pipeline *pipeline) {
    VEC_EACH (input, pipeline->inputs)
        compile_to_file(pipeline, input_index, 1,
                        default_output(pipeline, input, goals[pipeline->options->goal].extension));
}

static void write_mnemonics(Pipeline *pipeline, Input input) {
    Arena *arena = pipeline->arena;
    Diagnostics *diag = pipeline->diag;
    const char *output = pipeline->options->output;
    if (!input.language->write_mnemonics) {
        diag_error(diag, (Span){0}, "-emit-mnemonics needs a Logicmaster printout, which '%s' is not",
                   input.source->path);
        return;
    }
    Compilation compilation = {arena, name_table_new(arena), diag->sources, diag,
                               .options = &pipeline->options->frontend};
    VEC_PUSH(arena, compilation.inputs, input.source);
    Printing printing;
    const char *extension = input.language->write_mnemonics(&compilation, begin_printing(&printing));
    Bytes list = end_printing(arena, &printing);
    diag_flush(diag, stderr);
    if (!output) output = default_output(pipeline, input, extension);
    if (!diag->error_count && spares_inputs(pipeline, output)) output_write(diag, output, list);
}

static void build_program(Pipeline *pipeline, const char *output) {
    const Options *options = pipeline->options;
    Diagnostics *diag = pipeline->diag;
    LinkJob job = {.target = options->backend.target,
                   .uses_semihosting = options->uses_semihosting,
                   .is_verbose = options->is_verbose};
    if (pipeline->inputs.count) {
        IrModule *module = translate(pipeline, 0, pipeline->inputs.count);
        if (!module) return;
        if (!module->tasks.count && !options->link_inputs.count) {
            diag_error(diag, (Span){0}, "there is no PROGRAM to run; compile a library with -c");
            return;
        }
        VEC_PUSH(pipeline->arena, job.inputs, output_scratch(diag, ".o", generate(pipeline, module)));
    }
    VEC_EACH (input, options->link_inputs) VEC_PUSH(pipeline->arena, job.inputs, input);
    if (diag->error_count || !spares_inputs(pipeline, output)) return;
    job.output = output_reserve(diag, output);
    if (job.output) link_program(pipeline->arena, diag, &job);
}

void pipeline_run(Arena *arena, Diagnostics *diag, const Options *options) {
    Pipeline pipeline = {.arena = arena, .diag = diag, .options = options};
    VEC_EACH (file, options->sources) load(&pipeline, file);
    check_link_inputs(&pipeline);
    if (diag->error_count) return;
    if (options->goal == GOAL_PROGRAM)
        build_program(&pipeline, options->output ? options->output : "a.out");
    else if (!pipeline.inputs.count)
        return;
    else if (options->goal == GOAL_CHECK)
        translate(&pipeline, 0, pipeline.inputs.count);
    else if (options->goal == GOAL_MNEMONICS && options->output && pipeline.inputs.count > 1)
        diag_error(diag, (Span){0}, "with -o, -emit-mnemonics takes one printout");
    else if (options->goal == GOAL_MNEMONICS)
        VEC_EACH (input, pipeline.inputs) write_mnemonics(&pipeline, input);
    else if (options->output)
        compile_to_file(&pipeline, 0, pipeline.inputs.count, options->output);
    else
        compile_each(&pipeline);
    if (!diag->error_count) output_commit(diag);
}
