// The blocks as the controller sees them: tasks, and the hooks that tend the special flags and words.
#include "frontend/t200/lower.h"
#include "rtlib/literal/time.h"
#include "rtlib/t200/system.h"

#define TICK_NS (10 * PLC_NS_PER_MS)

// In the order in which a tick runs them. They have one priority, so that none preempts another: a latch or a step is
// stored even where its condition is 0, which could undo what an interrupting block had just written.
static const struct {
    T200BlockKind kind;
    PlcT200Activity activity;
} task_kinds[] = {
    {T200_TIMED, PLC_T200_IN_TIMED_BLOCK},
    {T200_INTERRUPT, PLC_T200_IN_INTERRUPT_BLOCK},
    {T200_MAIN, PLC_T200_IN_MAIN_PROGRAM},
};

static void declare_functions(T200Lowering *lowering) {
    IrModule *module = lowering->module;
    VEC_EACH (block, lowering->program->blocks) {
        const char *name = arena_format(module->arena, "%s%02u", t200_block_types[block->kind].letters, block->number);
        lowering->functions[block->kind][block->number] =
            ir_function_new(module, block->kind == T200_MAIN ? "main_program" : name, IR_VOID, block->span);
    }
}

static void declare_tasks(T200Lowering *lowering) {
    IrModule *module = lowering->module;
    module->tick_ns = TICK_NS;
    for (size_t i = 0; i < COUNT_OF(task_kinds); i++) {
        T200BlockKind kind = task_kinds[i].kind;
        for (uint32_t number = 0; number <= t200_block_types[kind].last_number; number++) {
            IrFunction *function = lowering->functions[kind][number];
            if (!function) continue;
            IrTask task = {.name = function->name, .run = function};
            if (kind == T200_TIMED) task.interval_ns = TICK_NS << number;
            if (kind == T200_INTERRUPT) {
                task.trigger = PLC_TRIGGER_INTERRUPT;
                task.interrupt = number;
            }
            VEC_PUSH(module->arena, module->tasks, task);
        }
    }
}

static void declare_hook(T200Lowering *lowering, PlcHook hook, const char *name) {
    IrModule *module = lowering->module;
    IrBuilder *builder = &lowering->builder;
    module->hooks[hook] = ir_function_new(module, name, IR_VOID, (Span){0});
    *builder = ir_builder_start(module, module->hooks[hook]);
    IrValue *arguments[3] = {hook == PLC_HOOK_STOPPED ? NULL : t200_address_of(lowering, T200_SPECIAL_FLAGS)};
    if (hook == PLC_HOOK_OVERRUN) arguments[1] = ir_load(builder, lowering->activity);
    if (hook == PLC_HOOK_BEFORE_TICK || hook == PLC_HOOK_AFTER_TICK)
        arguments[1] = t200_address_of(lowering, T200_SPECIAL_WORDS);
    ir_call_runtime(builder, arena_format(module->arena, "plc_t200_%s", name), IR_VOID, 0, arguments);
    ir_return(builder, NULL);
}

void t200_declare_controller(T200Lowering *lowering) {
    lowering->activity = t200_hidden(lowering, "activity", IR_U32);
    declare_functions(lowering);
    declare_tasks(lowering);
    declare_hook(lowering, PLC_HOOK_STARTED, "start");
    declare_hook(lowering, PLC_HOOK_BEFORE_TICK, "begin_tick");
    declare_hook(lowering, PLC_HOOK_AFTER_TICK, "end_tick");
    declare_hook(lowering, PLC_HOOK_STOPPED, "stop");
    declare_hook(lowering, PLC_HOOK_OVERRUN, "overrun");
}

void t200_begin_block(T200Lowering *lowering, const T200Block *block) {
    for (size_t i = 0; i < COUNT_OF(task_kinds); i++) {
        if (task_kinds[i].kind != block->kind) continue;
        ir_store(&lowering->builder, lowering->activity,
                 ir_integer(&lowering->builder, IR_U32, task_kinds[i].activity));
        t200_latch_mode(lowering);
    }
}
