// What an assignment does to each class of operand: bits and words, steps (manual 4.3.7), timers and counters (4.3.8,
// 4.3.9). Bits and words are stored without a branch; what happens once in many scans is laid out aside.
#include "frontend/t200/lower.h"
#include "rtlib/literal/time.h"

// A timer or a counter.
typedef struct {
    T200Element *state;
    const IrPlace *bit, *actual;
    bool is_timer;
    uint32_t number;
} Element;

static Element element_of(T200Lowering *lowering, const T200Operand *operand) {
    bool is_timer = operand->kind == T200_T || operand->kind == T200_TI;
    uint32_t number = t200_timer_number(operand);
    T200Location bit = {is_timer ? T200_TIMER_BITS : T200_COUNTER_BITS, number};
    T200Location actual = {is_timer ? T200_TIMER_VALUES : T200_COUNTER_VALUES, number * 16};
    Element element = {is_timer ? &lowering->timers[number] : &lowering->counters[number],
                       t200_place_at(lowering, bit, IR_BOOL),
                       t200_place_at(lowering, actual, is_timer ? IR_I16 : IR_U16), is_timer, number};
    if (element.state->lead) return element;

    Arena *arena = lowering->module->arena;
    const char *name = arena_format(arena, "%c%02u_%02u", is_timer ? 'T' : 'Z', number / 16, number % 16);
    element.state->lead = t200_hidden(lowering, arena_format(arena, "%s.lead", name), IR_I32);
    if (is_timer)
        element.state->unit_end = t200_hidden(lowering, arena_format(arena, "%s.unit_end", name), IR_I64);
    else
        element.state->was_on = t200_hidden(lowering, arena_format(arena, "%s.was_on", name), IR_BOOL);
    if (element.state->is_written)
        element.state->last_run = t200_hidden(lowering, arena_format(arena, "%s.last_run", name), IR_I64);
    return element;
}

// The first value that the actual value cannot have.
static WideInt out_of_reach(Element element) {
    return ir_scalar_max(element.actual->type->scalar) + 1;
}

static IrValue *has_reached_preset(IrBuilder *builder, Element element) {
    IrValue *actual = ir_convert(builder, IR_I32, IR_WRAP, ir_load(builder, element.actual));
    IrValue *lifted = ir_binary(builder, IR_ADD, actual, ir_load(builder, element.state->lead));
    return ir_binary_with(builder, IR_GE, lifted, out_of_reach(element));
}

static IrValue *is_running(IrBuilder *builder, Element timer) {
    return ir_binary_with(builder, IR_NE, ir_load(builder, timer.state->unit_end), 0);
}

static void update_bit(IrBuilder *builder, Element element) {
    IrValue *bit = has_reached_preset(builder, element);
    ir_store(builder, element.bit,
             element.is_timer ? ir_binary(builder, IR_AND, bit, is_running(builder, element)) : bit);
}

static int64_t unit_ns(const T200Lowering *lowering, Element timer) {
    static const int64_t unit_ms[] = {[1] = 10, [2] = 100, [3] = 1000};
    const T200Operand *base = lowering->program->time_bases[timer.number];
    return unit_ms[base ? base->value : 2] * PLC_NS_PER_MS;
}

static void load_preset(T200Lowering *lowering, const T200Instruction *assignment, IrValue *condition) {
    IrBuilder *builder = &lowering->builder;
    Element element = element_of(lowering, &assignment->operand);
    IrBlock *after = t200_if(lowering, condition);
    builder->span = assignment->preset->value.span;
    IrValue *preset = t200_value(lowering, &assignment->preset->value);
    preset = ir_convert(builder, IR_I32, IR_WRAP, ir_convert(builder, element.actual->type->scalar, IR_WRAP, preset));
    ir_store(builder, element.state->lead,
             ir_binary(builder, IR_SUB, ir_integer(builder, IR_I32, out_of_reach(element)), preset));
    builder->span = assignment->span;
    update_bit(builder, element);
    ir_begin(builder, after);
}

static void run_timer(T200Lowering *lowering, Element timer, IrValue *condition) {
    IrBuilder *builder = &lowering->builder;
    const IrPlace *unit_end = timer.state->unit_end;
    IrBlock *resting = ir_if(builder, condition), *after = ir_block_new(builder);
    IrValue *now = ir_clock(builder, PLC_CLOCK_NOW_NS);
    if (timer.state->last_run) ir_store(builder, timer.state->last_run, now);

    IrBlock *advanced = ir_if_rarely(builder, ir_binary(builder, IR_GE, now, ir_load(builder, unit_end)));
    IrValue *actual = ir_convert(builder, IR_I32, IR_WRAP, ir_load(builder, timer.actual));
    IrValue *arguments[] = {ir_address(builder, unit_end), now, actual,
                            ir_integer(builder, IR_I32, unit_ns(lowering, timer)), NULL};
    actual = ir_call_runtime(builder, "plc_t200_advance_timer", IR_I32, IR_FUNCTION_CONFINED, arguments);
    ir_store(builder, timer.actual, ir_convert(builder, IR_I16, IR_WRAP, actual));
    ir_begin(builder, advanced);
    ir_store(builder, timer.bit, has_reached_preset(builder, timer));
    ir_jump(builder, after);

    ir_begin(builder, resting);
    ir_zero(builder, unit_end);
    ir_zero(builder, timer.actual);
    ir_zero(builder, timer.bit);
    ir_begin(builder, after);
}

static void count(IrBuilder *builder, Element counter, IrValue *condition) {
    IrBlock *after =
        ir_if_rarely(builder, ir_binary(builder, IR_NE, condition, ir_load(builder, counter.state->was_on)));
    ir_store(builder, counter.state->was_on, condition);
    IrValue *step = ir_convert(builder, IR_U16, IR_WRAP, condition);
    ir_store(builder, counter.actual,
             ir_arithmetic(builder, IR_ADD, IR_SATURATE, ir_load(builder, counter.actual), step));
    ir_begin(builder, after);
    update_bit(builder, counter);
}

static void reset_counter(IrBuilder *builder, Element counter, IrValue *condition) {
    IrBlock *after = ir_if_rarely(builder, condition);
    ir_zero(builder, counter.actual);
    update_bit(builder, counter);
    ir_begin(builder, after);
}

static void write_actual_value(T200Lowering *lowering, Element element, IrValue *value) {
    IrBuilder *builder = &lowering->builder;
    ir_store(builder, element.actual, ir_convert(builder, element.actual->type->scalar, IR_WRAP, value));
    if (element.is_timer) { // The value counts as exact at the last `= T`.
        IrValue *end =
            ir_binary_with(builder, IR_ADD, ir_load(builder, element.state->last_run), unit_ns(lowering, element));
        ir_store(builder, element.state->unit_end,
                 ir_select(builder, is_running(builder, element), end, ir_zero_value(builder, IR_I64)));
    }
    update_bit(builder, element);
}

static void enter_step(T200Lowering *lowering, const T200Operand *step, IrValue *condition) {
    IrBuilder *builder = &lowering->builder;
    IrBlock *after = ir_if_rarely(builder, condition);
    ir_zero(builder, t200_place_of_groups(lowering, T200_STEPS, step->number, 1));
    ir_store(builder, t200_place(lowering, step), ir_bool(builder, true));
    ir_begin(builder, after);
}

static void store(T200Lowering *lowering, const T200Instruction *assignment, IrValue *value) {
    IrBuilder *builder = &lowering->builder;
    const IrPlace *place = t200_place(lowering, &assignment->operand);
    if (assignment->modifier == T200_SET) value = ir_binary(builder, IR_OR, value, ir_load(builder, place));
    if (assignment->modifier == T200_RESET) {
        IrValue *stays = ir_not(builder, value);
        value = ir_binary(builder, IR_AND, stays, ir_load(builder, place));
    }
    ir_store(builder, place, value);
}

void t200_assign(T200Lowering *lowering, const T200Instruction *assignment, IrValue *value) {
    const T200Operand *target = &assignment->operand;
    if (assignment->preset)
        load_preset(lowering, assignment, value);
    else if (target->kind == T200_T)
        run_timer(lowering, element_of(lowering, target), value);
    else if (target->kind == T200_Z)
        (assignment->modifier == T200_RESET ? reset_counter : count)(&lowering->builder, element_of(lowering, target),
                                                                     value);
    else if (target->kind == T200_TI || target->kind == T200_ZI)
        write_actual_value(lowering, element_of(lowering, target), value);
    else if (target->kind == T200_S)
        enter_step(lowering, target, value);
    else
        store(lowering, assignment, value);
}

void t200_prepare_assignments(T200Lowering *lowering) {
    VEC_EACH (instruction, lowering->program->instructions)
        if (instruction->kind == T200_OPERATION && t200_is_assignment(instruction) &&
            instruction->operand.kind == T200_TI)
            lowering->timers[t200_timer_number(&instruction->operand)].is_written = true;
}
