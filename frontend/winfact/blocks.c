// The edge detectors, counters and timers (manual 6.8). Each call is built in place.
#include "frontend/winfact/lower.h"
#include "ir/text.h"
#include "rtlib/literal/time.h"

#include <string.h>

typedef struct {
    AwlLowering *lowering;
    IrBuilder *builder;
    const AwlVariable *instance;
} Call;

static bool has(const Call *call, AwlPin pin) {
    return awl_block_has(call->instance->block, pin);
}

static const IrPlace *place_of(const Call *call, AwlPin pin) {
    const AwlBlockLayout *layout = &call->lowering->program->layouts[call->instance->block];
    return ir_place_field(call->builder->module, call->instance->place, layout->fields[pin]);
}

// An input that this kind of block lacks is FALSE.
static IrValue *get(const Call *call, AwlPin pin) {
    return has(call, pin) ? ir_load(call->builder, place_of(call, pin)) : ir_bool(call->builder, false);
}

static void put(const Call *call, AwlPin pin, IrValue *value) {
    if (has(call, pin)) ir_store(call->builder, place_of(call, pin), value);
}

static IrValue *and_not(const Call *call, IrValue *left, IrValue *right) {
    return ir_binary(call->builder, IR_AND, left, ir_not(call->builder, right));
}

static IrValue *rises(const Call *call, IrValue *level, AwlPin memory) {
    IrValue *edge = and_not(call, level, get(call, memory));
    put(call, memory, level);
    return edge;
}

static void call_detector(const Call *call) {
    IrValue *level = get(call, AWL_PIN_CLK);
    if (call->instance->block == AWL_F_TRIG) level = ir_not(call->builder, level);
    put(call, AWL_PIN_Q, rises(call, level, AWL_PIN_LEVEL_WAS));
}

// CTU and CTD are a CTUD with some pins left out.
static void call_counter(const Call *call) {
    IrBuilder *builder = call->builder;
    IrValue *up = rises(call, get(call, AWL_PIN_CU), AWL_PIN_LEVEL_WAS);
    IrValue *down = rises(call, get(call, AWL_PIN_CD), AWL_PIN_DOWN_WAS);
    IrValue *count = get(call, AWL_PIN_CV), *limit = get(call, AWL_PIN_PV), *zero = ir_zero_value(builder, IR_I16);
    IrValue *is_below_limit = ir_binary(builder, IR_LT, count, limit);
    IrValue *is_above_zero = ir_binary(builder, IR_GT, count, zero);
    IrValue *goes_up = ir_binary(builder, IR_AND, and_not(call, up, down), is_below_limit);
    IrValue *goes_down = ir_binary(builder, IR_AND, and_not(call, down, up), is_above_zero);
    count = ir_binary(builder, IR_ADD, count, ir_convert(builder, IR_I16, IR_WRAP, goes_up));
    count = ir_binary(builder, IR_SUB, count, ir_convert(builder, IR_I16, IR_WRAP, goes_down));

    IrValue *resets = get(call, AWL_PIN_R), *loads = get(call, AWL_PIN_LD);
    IrValue *is_full = ir_binary(builder, IR_OR, loads, ir_binary(builder, IR_GE, count, limit));
    IrValue *is_empty = and_not(call, ir_binary(builder, IR_LE, count, zero), loads);
    put(call, AWL_PIN_CV, ir_select(builder, resets, zero, ir_select(builder, loads, limit, count)));
    put(call, AWL_PIN_QU, and_not(call, is_full, resets));
    put(call, AWL_PIN_QD, ir_binary(builder, IR_OR, is_empty, resets));
}

// Manual 7.2.2. Whether the tick divides PT is only looked at when PT has changed.
static void check_preset(const Call *call, IrValue *preset) {
    IrBuilder *builder = call->builder;
    IrValue *preset_ns = ir_binary_with(builder, IR_MUL, ir_convert(builder, IR_I64, IR_WRAP, preset), PLC_NS_PER_MS);
    awl_require(call->lowering, ir_binary(builder, IR_GE, preset_ns, ir_clock(builder, PLC_CLOCK_TICK_NS)),
                PLC_FAULT_DOMAIN);

    IrBlock *checked = ir_if(builder, ir_binary(builder, IR_NE, preset, get(call, AWL_PIN_CHECKED_PT)));
    put(call, AWL_PIN_CHECKED_PT, preset);
    Position at = source_line_of(builder->module->sources, builder->span);
    const char *warning =
        arena_format(builder->module->arena, "%s:%u: warning: %s.PT is no multiple of the cycle, so it ends late",
                     at.source->path, at.line, call->instance->spelling);
    const IrType *character = ir_type_plain(builder->module, IR_U8);
    IrValue *text = ir_text_constant(builder, character, (Bytes){warning, strlen(warning)}).start;
    IrValue *has_warned = get(call, AWL_PIN_HAS_WARNED);
    put(call, AWL_PIN_HAS_WARNED,
        ir_call_runtime(builder, "plc_winfact_check_preset", IR_BOOL, 0,
                        (IrValue *[]){text, preset, has_warned, NULL}));
    ir_begin(builder, checked);
}

static void start_if(const Call *call, IrValue *condition) {
    IrBlock *after = ir_if(call->builder, condition);
    put(call, AWL_PIN_STARTED_MS, ir_clock(call->builder, PLC_CLOCK_NOW_MS));
    ir_begin(call->builder, after);
}

// Advances the elapsed time while `is_timing`. Returns whether PT has been reached in this call.
static IrValue *advance(const Call *call, IrValue *is_timing, IrValue *preset) {
    IrBuilder *builder = call->builder;
    IrValue *now = ir_clock(builder, PLC_CLOCK_NOW_MS);
    IrValue *elapsed = ir_binary(builder, IR_SUB, now, get(call, AWL_PIN_STARTED_MS));
    IrValue *is_over = ir_binary(builder, IR_GE, elapsed, ir_convert(builder, IR_I64, IR_WRAP, preset));
    IrValue *shown = ir_select(builder, is_over, preset, ir_convert(builder, IR_U32, IR_WRAP, elapsed));
    put(call, AWL_PIN_EV, ir_select(builder, is_timing, shown, get(call, AWL_PIN_EV)));
    return ir_binary(builder, IR_AND, is_timing, is_over);
}

static void clear_elapsed_unless(const Call *call, IrValue *condition) {
    IrValue *zero = ir_zero_value(call->builder, IR_U32);
    put(call, AWL_PIN_EV, ir_select(call->builder, condition, get(call, AWL_PIN_EV), zero));
}

static void call_pulse(const Call *call, IrValue *input, IrValue *output, IrValue *preset) {
    IrValue *starts = and_not(call, rises(call, input, AWL_PIN_LEVEL_WAS), output);
    start_if(call, starts);
    output = ir_binary(call->builder, IR_OR, output, starts);
    output = and_not(call, output, advance(call, output, preset));
    clear_elapsed_unless(call, ir_binary(call->builder, IR_OR, output, input));
    put(call, AWL_PIN_Q, output);
}

static void call_on_delay(const Call *call, IrValue *input, IrValue *output, IrValue *preset) {
    IrBuilder *builder = call->builder;
    start_if(call, rises(call, input, AWL_PIN_LEVEL_WAS));
    output = ir_binary(builder, IR_OR, output, advance(call, and_not(call, input, output), preset));
    clear_elapsed_unless(call, input);
    put(call, AWL_PIN_Q, ir_binary(builder, IR_AND, output, input));
}

static void call_off_delay(const Call *call, IrValue *input, IrValue *output, IrValue *preset) {
    IrBuilder *builder = call->builder;
    IrValue *is_low = ir_not(builder, input);
    start_if(call, rises(call, is_low, AWL_PIN_LEVEL_WAS));
    output = and_not(call, output, advance(call, and_not(call, output, input), preset));
    clear_elapsed_unless(call, is_low);
    put(call, AWL_PIN_Q, ir_binary(builder, IR_OR, output, input));
}

void awl_call_block(AwlLowering *lowering, const AwlVariable *instance) {
    static void (*const timers[AWL_BLOCK_COUNT])(const Call *, IrValue *, IrValue *, IrValue *) = {
        [AWL_TP] = call_pulse, [AWL_TON] = call_on_delay, [AWL_TOF] = call_off_delay};
    Call call = {lowering, &lowering->builder, instance};
    if (timers[instance->block]) {
        IrValue *preset = get(&call, AWL_PIN_PT), *input = get(&call, AWL_PIN_IN);
        check_preset(&call, preset);
        timers[instance->block](&call, input, get(&call, AWL_PIN_Q), preset);
    } else if (has(&call, AWL_PIN_CV)) {
        call_counter(&call);
    } else {
        call_detector(&call);
    }
}
