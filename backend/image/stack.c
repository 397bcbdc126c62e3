// On Linux only the program's own frames count. On bare metal everything does, so the runtime's calls through pointers
// must be followed. They are of three kinds:
//   - a scenario's command, on the way from reset to plc_guard;
//   - the body that plc_guard is handed, which calls the tasks;
//   - a callback (a service, a driver, a writer), which may call one more. A task reaches no service or command.
#include "backend/image/stack.h"

#include "backend/image/calls.h"

#include <string.h>

enum { CALLBACK_LEVELS = 2, PLAIN_EXCEPTION_FRAME = 36, FPU_EXCEPTION_FRAME = 108, DIVERSION_FRAME = 8 };

typedef enum { UNSEEN, ON_PATH, DONE } Visit;

typedef struct {
    Visit visit;
    bool is_found;
    uint64_t bytes;
    const Routine *next;
    const char *open_reason;
} Depth;

// What a path must end in.
typedef enum { END_AT_GUARD, END_AT_COMMAND, END_AT_INDIRECT_CALL, END_COUNT } PathEnd;

typedef struct {
    Arena *arena;
    const IrModule *module;
    const LinkMap *map;
    CallGraph graph;
    bool is_bare_metal;
    const Routine *guard, *dispatcher;                    // The second calls a scenario's commands.
    Depth *trees[CALLBACK_LEVELS + 1], *paths[END_COUNT]; // By routine.
    VEC(Routine *) commands, bodies, callbacks;
    uint32_t task_callback_count; // Those that no task reaches come after these.
} Analysis;

static uint64_t larger(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static bool is_program(const Routine *routine) {
    return strncmp(routine->symbol->name, "plc.", 4) == 0;
}

static const char *name_of_routine(const Analysis *analysis, const Routine *routine) {
    VEC_EACH (function, analysis->module->functions)
        if (strcmp(function->symbol, routine->symbol->name) == 0) return function->name;
    return routine->symbol->name + (is_program(routine) ? 4 : 0);
}

static bool is_users(const Analysis *analysis, const Routine *routine) {
    const LinkPiece *piece = link_map_code_at(analysis->map, routine->symbol->address);
    return is_program(routine) || (piece && piece->is_users);
}

static const Depth *tree(Analysis *analysis, Routine *routine, unsigned level);

static void consider(Analysis *analysis, Depth *depth, Call call, unsigned level) {
    const Depth *below = tree(analysis, call.callee, level);
    if (below->visit == ON_PATH) {
        // Routines in assembly language share their ends by jumping to and fro.
        if (!call.is_jump || is_users(analysis, call.callee))
            depth->open_reason =
                arena_format(analysis->arena, "%s is recursive", name_of_routine(analysis, call.callee));
        return;
    }
    if (!depth->open_reason) depth->open_reason = below->open_reason;
    if (depth->next && below->bytes <= depth->bytes) return;
    depth->bytes = below->bytes;
    depth->next = call.callee;
}

// The deepest that a call of `routine` can go, with `level` callbacks within each other.
static const Depth *tree(Analysis *analysis, Routine *routine, unsigned level) {
    Depth *depth = &analysis->trees[level][routine->index];
    if (depth->visit) return depth;
    depth->visit = ON_PATH;
    calls_read(&analysis->graph, routine);
    // Within a task, a fault is reported only after the jump back to the guard.
    bool is_fault = strcmp(routine->symbol->name, "plc_fault") == 0;
    VEC_EACH (call, routine->calls)
        if ((analysis->is_bare_metal || is_users(analysis, call.callee)) &&
            !(is_fault && strcmp(call.callee->symbol->name, "report") == 0))
            consider(analysis, depth, call, level);
    const char *problem =
        routine->has_variable_frame && !is_program(routine) ? "takes a varying amount of stack" : NULL;
    if (routine->calls_indirectly && is_users(analysis, routine)) problem = "calls through a pointer";
    if (routine->has_unknown_code) problem = "has an instruction that plcc cannot read";
    if (problem) {
        depth->open_reason = arena_format(analysis->arena, "%s %s", name_of_routine(analysis, routine), problem);
    } else if (routine->calls_indirectly && level) {
        const char *reason = depth->open_reason; // A callback that is only a candidate cannot take the bound away.
        VEC_EACH (callback, analysis->callbacks) consider(analysis, depth, (Call){callback, false}, level - 1);
        depth->open_reason = reason;
    }
    depth->bytes += routine->frame;
    depth->visit = DONE;
    return depth;
}

// The deepest row of direct calls from `routine` to that end.
static const Depth *path(Analysis *analysis, Routine *routine, PathEnd end) {
    Depth *depth = &analysis->paths[end][routine->index];
    if (depth->visit) return depth;
    depth->visit = ON_PATH;
    calls_read(&analysis->graph, routine);
    depth->is_found = end == END_AT_INDIRECT_CALL
                          ? routine->calls_indirectly
                          : routine == (end == END_AT_GUARD ? analysis->guard : analysis->dispatcher);
    VEC_EACH (call, routine->calls) {
        const Depth *below = routine == analysis->guard ? NULL : path(analysis, call.callee, end);
        if (!below || below->visit != DONE || !below->is_found) continue;
        depth->is_found = true;
        depth->bytes = larger(depth->bytes, below->bytes);
    }
    depth->bytes += routine->frame;
    depth->visit = DONE;
    return depth;
}

static uint64_t path_bytes(Analysis *analysis, Routine *routine, PathEnd end) {
    return routine && path(analysis, routine, end)->is_found ? path(analysis, routine, end)->bytes : 0;
}

static bool is_from(const Analysis *analysis, const Routine *routine, const char *member) {
    const LinkPiece *piece = link_map_code_at(analysis->map, routine->symbol->address);
    return piece && strstr(piece->file, member);
}

static bool is_scheduler(const Analysis *analysis, const Routine *routine) {
    return is_from(analysis, routine, "(rtlib-core.o)") || is_from(analysis, routine, "(rtlib-realtime.o)");
}

static void sort_pointer(Analysis *analysis, Routine *target, bool is_for_guard, bool *is_sorted) {
    if (!target || is_program(target) || is_sorted[target->index]) return;
    is_sorted[target->index] = true;
    if (is_for_guard && is_scheduler(analysis, target))
        VEC_PUSH(analysis->arena, analysis->bodies, target);
    else if (path_bytes(analysis, target, END_AT_GUARD))
        VEC_PUSH(analysis->arena, analysis->commands, target);
    else
        VEC_PUSH(analysis->arena, analysis->callbacks, target);
}

// The functions that tables point to. With `for_tasks`, it leaves out the services and the console's commands.
static void sort_tables(Analysis *analysis, bool for_tasks, bool *is_sorted) {
    VEC_EACH (section, analysis->graph.elf->sections) {
        if (!elf_is_in_flash(&section) || section.flags & SHF_EXECINSTR) continue;
        if (for_tasks && strcmp(section.name, "plc_services") == 0) continue;
        for (uint64_t at = 0; at + 4 <= section.size; at += 4) {
            Routine *target = calls_pointed_to(&analysis->graph, section.content.bytes + at);
            if (target && !(for_tasks && is_from(analysis, target, "(rtlib-console-")))
                sort_pointer(analysis, target, false, is_sorted);
        }
    }
}

static void sort_pointers(Analysis *analysis) {
    CallGraph *graph = &analysis->graph;
    bool *is_sorted = ARENA_ARRAY(analysis->arena, bool, graph->elf->functions.count);
    for (Routine *routine = graph->routines; routine < graph->routines + graph->elf->functions.count; routine++) {
        if (is_program(routine)) continue;
        bool is_for_guard = path_bytes(analysis, routine, END_AT_GUARD);
        VEC_EACH (target, routine->mentioned) sort_pointer(analysis, target, is_for_guard, is_sorted);
    }
    sort_tables(analysis, true, is_sorted);
    analysis->task_callback_count = analysis->callbacks.count;
    sort_tables(analysis, false, is_sorted);
}

static uint64_t named_tree_bytes(Analysis *analysis, const char *symbol) {
    Routine *routine = calls_named(&analysis->graph, symbol);
    return routine ? tree(analysis, routine, 0)->bytes : 0;
}

// What the bare-metal runtime adds to a task.
typedef struct {
    uint64_t beneath;    // From reset to the call of a task.
    uint64_t interrupts; // On top of the deepest frame: the timer, the watchdog that it starts, and the timer again.
    uint64_t preemption; // From the timer's interrupt to the call of a more urgent task.
    uint64_t own;        // The deepest that it goes by itself.
} Overhead;

static Overhead measure_overhead(Analysis *analysis, const Target *target) {
    CallGraph *graph = &analysis->graph;
    int32_t entry = elf_function_at(graph->elf, graph->elf->entry);
    Routine *reset = entry < 0 ? NULL : &graph->routines[entry], *preempt = calls_named(graph, "plc_preempt");
    analysis->guard = calls_named(graph, "plc_guard");
    analysis->dispatcher = calls_named(graph, "plc_command_run");
    sort_pointers(analysis);
    uint64_t to_guard = path_bytes(analysis, reset, END_AT_GUARD), body = 0, body_alone = 0;
    uint64_t to_command = path_bytes(analysis, reset, END_AT_COMMAND), runner = 0;
    VEC_EACH (command, analysis->commands)
        if (to_command && command != preempt)
            to_guard = larger(to_guard, to_command + path_bytes(analysis, command, END_AT_GUARD));
    // In real time, the scheduler calls each task through a function of its own.
    VEC_EACH (callback, analysis->callbacks)
        if (is_scheduler(analysis, callback))
            runner = larger(runner, path_bytes(analysis, callback, END_AT_INDIRECT_CALL));
    VEC_EACH (routine, analysis->bodies) {
        body = larger(body, path_bytes(analysis, routine, END_AT_INDIRECT_CALL) + runner);
        body_alone = larger(body_alone, tree(analysis, routine, CALLBACK_LEVELS)->bytes);
    }
    uint64_t frame = strstr(target->features, "+soft-float") ? PLAIN_EXCEPTION_FRAME : FPU_EXCEPTION_FRAME;
    // The watchdog starts without the FPU's registers.
    uint64_t timer = PLAIN_EXCEPTION_FRAME + named_tree_bytes(analysis, "plc_cortex_on_timer");
    return (Overhead){.beneath = to_guard + body,
                      .interrupts = frame + DIVERSION_FRAME + named_tree_bytes(analysis, "plc_watchdog_expire") + timer,
                      .preemption = frame + DIVERSION_FRAME + body +
                                    larger(path_bytes(analysis, preempt, END_AT_GUARD),
                                           path_bytes(analysis, preempt, END_AT_INDIRECT_CALL)),
                      .own = larger(to_guard + body_alone, reset ? tree(analysis, reset, CALLBACK_LEVELS)->bytes : 0)};
}

static void add_chain(Analysis *analysis, TaskStack *task, const Routine *routine) {
    for (unsigned level = CALLBACK_LEVELS; routine;) {
        VEC_PUSH(analysis->arena, task->chain, ((StackFrame){name_of_routine(analysis, routine), routine->frame}));
        const Routine *next = analysis->trees[level][routine->index].next;
        bool is_direct = false;
        VEC_EACH (call, routine->calls) is_direct |= call.callee == next;
        if (!is_direct && level) level--;
        routine = next;
    }
}

// The deeper of two functions of the program. Either may be absent.
static Routine *deeper(Analysis *analysis, Routine *first, const IrFunction *function) {
    Routine *second = function ? calls_named(&analysis->graph, function->symbol) : NULL;
    if (!first || !second) return first ? first : second;
    const Depth *a = tree(analysis, first, CALLBACK_LEVELS), *b = tree(analysis, second, CALLBACK_LEVELS);
    return a->open_reason || (!b->open_reason && a->bytes >= b->bytes) ? first : second;
}

static TaskStack bound_of(Analysis *analysis, const char *name, Routine *root, Overhead overhead) {
    Arena *arena = analysis->arena;
    TaskStack task = {name, .open_reason =
                                root ? tree(analysis, root, CALLBACK_LEVELS)->open_reason : "its code has no symbol"};
    if (task.open_reason) return task;
    task.bytes = overhead.beneath + tree(analysis, root, CALLBACK_LEVELS)->bytes + overhead.interrupts;
    if (overhead.beneath) VEC_PUSH(arena, task.chain, ((StackFrame){"(runtime)", overhead.beneath}));
    add_chain(analysis, &task, root);
    if (overhead.interrupts) VEC_PUSH(arena, task.chain, ((StackFrame){"(interrupts)", overhead.interrupts}));
    return task;
}

// The deepest task of each priority, one on top of the other.
static uint64_t total_of(const IrModule *module, StackBounds bounds, Overhead overhead) {
    uint64_t total = overhead.beneath + overhead.interrupts, levels = 0;
    VEC_EACH (task, module->tasks) {
        uint64_t bytes = bounds.tasks.items[task_index].bytes;
        bool is_deepest = true;
        VEC_EACH (other, module->tasks)
            if (other.priority == task.priority &&
                bounds.tasks.items[other_index].bytes + (other_index < task_index) > bytes)
                is_deepest = false;
        if (is_deepest) total += bytes - overhead.beneath - overhead.interrupts + (levels++ ? overhead.preemption : 0);
    }
    VEC_EACH (task, bounds.tasks) {
        if (task.open_reason) return 0;
        total = larger(total, task.bytes);
    }
    return larger(total, overhead.own + overhead.interrupts);
}

StackBounds stack_analyse(const IrModule *module, const Elf *elf, const LinkMap *map, const BackendOptions *options) {
    Arena *arena = elf->arena;
    Analysis analysis = {arena, module, map, calls_open(elf, options), .is_bare_metal = options->target->is_bare_metal};
    for (size_t i = 0; i < COUNT_OF(analysis.trees); i++)
        analysis.trees[i] = ARENA_ARRAY(arena, Depth, elf->functions.count);
    for (size_t i = 0; i < COUNT_OF(analysis.paths); i++)
        analysis.paths[i] = ARENA_ARRAY(arena, Depth, elf->functions.count);
    Overhead overhead = analysis.is_bare_metal ? measure_overhead(&analysis, options->target) : (Overhead){0};
    analysis.callbacks.count = analysis.task_callback_count;
    for (size_t i = 0; i < COUNT_OF(analysis.trees); i++)
        memset(analysis.trees[i], 0, sizeof(Depth) * elf->functions.count);
    StackBounds bounds = {0};
    VEC_EACH (task, module->tasks) {
        Routine *root = deeper(&analysis, NULL, task.run);
        VEC_PUSH(arena, bounds.tasks,
                 bound_of(&analysis, task.name ? task.name : task.run->name,
                          root ? deeper(&analysis, root, task.condition) : NULL, overhead));
    }
    Routine *hook = NULL;
    for (size_t i = 0; i < PLC_HOOK_COUNT; i++) hook = deeper(&analysis, hook, module->hooks[i]);
    if (hook) VEC_PUSH(arena, bounds.tasks, bound_of(&analysis, "(system)", hook, overhead));
    if (analysis.is_bare_metal) bounds.total = total_of(module, bounds, overhead);
    calls_close(&analysis.graph);
    return bounds;
}
