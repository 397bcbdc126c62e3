// Contacts, coils, timers and counters.
#include "frontend/ge/lower.h"

// The words of a control block, and the bits of its third.
enum { CURRENT_WORD, PRESET_WORD, CONTROL_WORD };
enum { RESET_BIT = 12, FORMER_ENABLE_BIT = 13, OUTPUT_BIT = 14, ENABLE_BIT = 15 };

static bool has_flag(const GeLowering *lowering, unsigned flag) {
    return lowering->element->opcode.instruction->flags & flag;
}

static IrValue *with_polarity(GeLowering *lowering, IrValue *value) {
    return has_flag(lowering, GE_NEGATED) ? ir_not(lowering->builder, value) : value;
}

static void pass_if(GeLowering *lowering, IrValue *is_closed) {
    lowering->flows[lowering->element->output] = ge_and(lowering, lowering->enable, is_closed);
}

void ge_lower_contact(GeLowering *lowering) {
    const GeOperand *bit = lowering->element->operands;
    IrValue *is_closed = with_polarity(lowering, ge_read_at(lowering, bit, NULL));
    if (has_flag(lowering, GE_TRANSITION))
        is_closed = ge_and(lowering, is_closed, ir_load(lowering->builder, ge_watched(lowering, bit, 0)->changed));
    pass_if(lowering, is_closed);
}

void ge_lower_status_contact(GeLowering *lowering) {
    const IrPlace *status = ge_status_bit(lowering, (GeStatus)ge_variant(lowering), lowering->element->operands);
    pass_if(lowering, with_polarity(lowering, ir_load(lowering->builder, status)));
}

void ge_lower_continuation_contact(GeLowering *lowering) {
    pass_if(lowering, ir_load(lowering->builder, ge_start_variable(lowering, "continuation", IR_BOOL)));
}

void ge_lower_continuation_coil(GeLowering *lowering) {
    ir_store(lowering->builder, ge_start_variable(lowering, "continuation", IR_BOOL), lowering->enable);
}

static void lower_latch(GeLowering *lowering, const GeOperand *bit, bool value) {
    IrBuilder *builder = lowering->builder;
    // Without power a latch writes nothing, which only a transition contact can tell from writing the same value.
    if (ge_watched(lowering, bit, 0)) {
        IrBlock *after = ir_if(builder, lowering->enable);
        ge_write_at(lowering, bit, NULL, ir_bool(builder, value));
        ir_begin(builder, after);
        return;
    }
    IrValue *held = ge_read_at(lowering, bit, NULL);
    ge_write_at(lowering, bit, NULL,
                value ? ge_or(lowering, held, lowering->enable)
                      : ge_and(lowering, held, ir_not(builder, lowering->enable)));
}

void ge_lower_coil(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    const GeOperand *bit = lowering->element->operands;
    GeCoilKind kind = (GeCoilKind)ge_variant(lowering);
    if (kind == GE_SET_COIL || kind == GE_RESET_COIL) {
        lower_latch(lowering, bit, kind == GE_SET_COIL);
        return;
    }
    IrValue *value = with_polarity(lowering, lowering->enable);
    if (kind == GE_EDGE_COIL) {
        const IrPlace *former = ge_edge_memory(lowering, bit);
        value = ge_and(lowering, value, ir_binary(builder, IR_XOR, lowering->enable, ir_load(builder, former)));
        ir_store(builder, former, lowering->enable);
    }
    ge_write_at(lowering, bit, NULL, value);
}

// ---- Timers and counters

// A control block's words as i32, read before anything is written.
typedef struct {
    IrValue *current, *preset, *control;
    IrValue *reset;
} Block;

static IrValue *read_word(GeLowering *lowering, uint32_t word, GeType type) {
    const GeOperand *block = ge_view(lowering, ge_argument(lowering, "ADDR"), type, 3);
    return ge_resize(lowering, IR_I32, ge_read_at(lowering, block, ge_u32(lowering, word)));
}

static void write_word(GeLowering *lowering, uint32_t word, IrValue *value) {
    ge_write_at(lowering, ge_argument(lowering, "ADDR"), ge_u32(lowering, word), ge_resize(lowering, IR_I16, value));
}

static IrValue *i32(GeLowering *lowering, int32_t value) {
    return ir_integer(lowering->builder, IR_I32, value);
}

static IrValue *is_set(GeLowering *lowering, IrValue *word, int bit) {
    return ir_binary_with(lowering->builder, IR_NE, ir_binary_with(lowering->builder, IR_AND, word, 1 << bit), 0);
}

static IrValue *with_bit(GeLowering *lowering, IrValue *word, int bit, IrValue *is_on) {
    return ge_or(lowering, word, ir_binary_with(lowering->builder, IR_SHL, ge_resize(lowering, IR_I32, is_on), bit));
}

// PV goes to the second word when the function is enabled or reset, which a TMR always is.
static Block open_block(GeLowering *lowering, bool always_takes_preset) {
    Block block = {read_word(lowering, CURRENT_WORD, GE_INT), read_word(lowering, PRESET_WORD, GE_INT),
                   read_word(lowering, CONTROL_WORD, GE_WORD), ge_flow_in(lowering, "R")};
    if (!ge_argument(lowering, "PV")) return block;
    IrValue *stored = block.preset;
    block.preset = ge_resize(lowering, IR_I32, ge_read(lowering, "PV"));
    IrValue *takes =
        always_takes_preset ? ir_bool(lowering->builder, true) : ge_or(lowering, lowering->enable, block.reset);
    write_word(lowering, PRESET_WORD, ir_select(lowering->builder, takes, block.preset, stored));
    return block;
}

static void close_block(GeLowering *lowering, const Block *block, IrValue *current, IrValue *remainder,
                        IrValue *output) {
    IrValue *control =
        with_bit(lowering, with_bit(lowering, remainder, ENABLE_BIT, lowering->enable), OUTPUT_BIT, output);
    if (lowering->family->timer_word_has_inputs || !has_flag(lowering, GE_TIME_BASE)) {
        control = with_bit(lowering, control, FORMER_ENABLE_BIT, is_set(lowering, block->control, ENABLE_BIT));
        control = with_bit(lowering, control, RESET_BIT, block->reset);
    }
    write_word(lowering, CURRENT_WORD, current);
    write_word(lowering, CONTROL_WORD, control);
    ge_write(lowering, "CV", ge_resize(lowering, IR_I16, current));
    ge_set_ok(lowering, output);
}

// A timer's value, and what has passed of its next unit.
typedef struct {
    IrValue *current, *remainder;
} Time;

// The timer's time, advanced if `runs`, or else cleared if `clears`.
static Time advance(GeLowering *lowering, const Block *block, IrValue *runs, IrValue *clears) {
    IrBuilder *builder = lowering->builder;
    int32_t remainder_mask = (1 << (lowering->family->timer_word_has_inputs ? RESET_BIT : OUTPUT_BIT)) - 1;
    IrValue *remainder = ir_binary_with(builder, IR_AND, block->control, remainder_mask);
    const IrPlace *new_current = ir_scalar_temporary(builder, IR_I32),
                  *new_remainder = ir_scalar_temporary(builder, IR_I32);
    ir_store(builder, new_current, ir_select(builder, clears, i32(lowering, 0), block->current));
    ir_store(builder, new_remainder, ir_select(builder, clears, i32(lowering, 0), remainder));

    IrBlock *after = ir_if(builder, runs);
    IrValue *elapsed = ir_load(builder, lowering->blocks[lowering->block->id].elapsed);
    IrValue *total = ir_binary(builder, IR_ADD, ge_resize(lowering, IR_U32, remainder), elapsed);
    IrValue *units = ge_resize(lowering, IR_I32, ir_binary_with(builder, IR_DIV, total, lowering->element->time_base));
    ir_store(builder, new_current,
             ir_min(builder, ir_binary(builder, IR_ADD, block->current, units), i32(lowering, INT16_MAX)));
    ir_store(builder, new_remainder,
             ge_resize(lowering, IR_I32, ir_binary_with(builder, IR_MOD, total, lowering->element->time_base)));
    ir_begin(builder, after);
    return (Time){ir_load(builder, new_current), ir_load(builder, new_remainder)};
}

// TMR is an ONDTR that is reset while it has no power.
void ge_lower_on_delay(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    bool is_retentive = ge_argument(lowering, "R");
    Block block = open_block(lowering, !is_retentive);
    IrValue *is_kept = is_retentive ? ir_not(builder, block.reset) : lowering->enable;
    Time time = advance(lowering, &block, ge_and(lowering, lowering->enable, is_kept), ir_not(builder, is_kept));
    IrValue *output = ge_and(lowering, is_kept, ir_binary(builder, IR_GE, time.current, block.preset));
    close_block(lowering, &block, time.current, time.remainder, output);
}

void ge_lower_off_delay(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    Block block = open_block(lowering, false);
    IrValue *is_delaying =
        ge_and(lowering, ir_not(builder, lowering->enable), is_set(lowering, block.control, OUTPUT_BIT));
    IrValue *runs =
        lowering->family->zone_stops_time ? ge_and(lowering, is_delaying, ge_zone_power(lowering)) : is_delaying;
    Time time = advance(lowering, &block, runs, lowering->enable);
    IrValue *is_early = ir_binary(builder, IR_LT, time.current, block.preset);
    IrValue *limited = ir_min(builder, time.current, ir_max(builder, block.preset, i32(lowering, 0)));
    close_block(lowering, &block, ir_select(builder, is_delaying, limited, time.current), time.remainder,
                ge_and(lowering, ge_or(lowering, lowering->enable, is_delaying), is_early));
}

void ge_lower_counter(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    IrOp direction = (IrOp)ge_variant(lowering);
    Block block = open_block(lowering, false);
    IrValue *rises = ge_and(lowering, lowering->enable, ir_not(builder, is_set(lowering, block.control, ENABLE_BIT)));
    IrValue *counted = ir_arithmetic(builder, direction, IR_SATURATE, ge_resize(lowering, IR_I16, block.current),
                                     ge_resize(lowering, IR_I16, rises));
    IrValue *current = ir_select(builder, block.reset, direction == IR_ADD ? i32(lowering, 0) : block.preset,
                                 ge_resize(lowering, IR_I32, counted));
    IrValue *has_arrived = direction == IR_ADD ? ir_binary(builder, IR_GE, current, block.preset)
                                               : ir_binary_with(builder, IR_LE, current, 0);
    close_block(lowering, &block, current, i32(lowering, 0),
                ge_and(lowering, ir_not(builder, block.reset), has_arrived));
}
