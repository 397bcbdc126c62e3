// Functions on bit strings. One word is inline code; longer strings go to rtlib/ge/strings.c.
#include "frontend/ge/lower.h"
#include "rtlib/ge/ge.h"

static bool is_one_word(const GeLowering *lowering) {
    return lowering->element->length == 1;
}

static uint32_t string_bits(const GeLowering *lowering) {
    return lowering->element->length * ge_type_bits(lowering->element->opcode.type);
}

void ge_lower_logic(GeLowering *lowering) {
    static const IrOp ops[] = {
        [PLC_GE_AND] = IR_AND, [PLC_GE_OR] = IR_OR, [PLC_GE_XOR] = IR_XOR, [PLC_GE_NOT] = IR_NOT};
    const GeOperand *first = ge_argument(lowering, "I1"), *second = ge_argument(lowering, "I2");
    if (is_one_word(lowering)) {
        IrValue *left = ge_read_at(lowering, first, NULL), *right = second ? ge_read_at(lowering, second, NULL) : NULL;
        ge_write(lowering, "Q", ir_binary(lowering->builder, ops[ge_variant(lowering)], left, right));
        return;
    }
    GeBits result = ge_snapshot(lowering, first);
    GE_CALL_CONFINED(lowering, "plc_ge_combine", IR_VOID, result.pointer,
                     second ? ge_packed(lowering, second) : result.pointer, ge_u32(lowering, string_bits(lowering) / 8),
                     ge_u32(lowering, (uint32_t)ge_variant(lowering)));
    ge_write_bits(lowering, ge_argument(lowering, "Q"), result);
}

void ge_lower_swap(GeLowering *lowering) {
    uint32_t width = ge_type_bits(lowering->element->opcode.type);
    if (is_one_word(lowering)) {
        ge_write(lowering, "Q", ir_binary_with(lowering->builder, IR_ROL, ge_read(lowering, "IN"), width / 2));
        return;
    }
    GeBits result = ge_snapshot(lowering, ge_argument(lowering, "IN"));
    GE_CALL_CONFINED(lowering, "plc_ge_swap", IR_VOID, result.pointer, ge_u32(lowering, string_bits(lowering) / 8),
                     ge_u32(lowering, width / 16));
    ge_write_bits(lowering, ge_argument(lowering, "Q"), result);
}

// Bit `index` of IN, a u32 that lies inside it.
static IrValue *read_bit(GeLowering *lowering, IrValue *index) {
    IrBuilder *builder = lowering->builder;
    const GeOperand *string = ge_argument(lowering, "IN");
    if (string->kind == GE_OPERAND_REFERENCE)
        return ge_read_at(lowering, ge_view(lowering, string, GE_BIT, string_bits(lowering)), index);
    IrValue *shifted = ir_binary(builder, IR_ROR, ge_read_at(lowering, string, NULL), index);
    return ir_binary_with(builder, IR_NE, ir_binary_with(builder, IR_AND, shifted, 1), 0);
}

// The index of a bit that is numbered from 1, or 0 unless `is_inside`.
static IrValue *index_if(GeLowering *lowering, IrValue *is_inside, IrValue *number) {
    IrValue *index = ge_index_of(lowering, number);
    return ir_select(lowering->builder, is_inside, index, ge_u32(lowering, 0));
}

// ---- Shifts and rotations

// Writes IN to Q, moved by `count` (a u32, at most the length). `fill` comes in, or if it is NULL, what went out.
static void write_moved(GeLowering *lowering, bool goes_left, IrValue *count, IrValue *fill) {
    IrBuilder *builder = lowering->builder;
    IrValue *ones = fill ? ir_select(builder, fill, ge_u32(lowering, UINT32_MAX), ge_u32(lowering, 0)) : NULL;
    if (is_one_word(lowering)) {
        IrValue *word = ge_read(lowering, "IN");
        // Inverting around a shift makes it bring in ones.
        if (fill) word = ir_binary(builder, IR_XOR, word, ones = ge_resize(lowering, word->type, ones));
        word = ir_binary(builder, (IrOp)ge_variant(lowering), word, count);
        ge_write(lowering, "Q", fill ? ir_binary(builder, IR_XOR, word, ones) : word);
        return;
    }
    const GeOperand *target = ge_argument(lowering, "Q");
    GeBits from = ge_snapshot(lowering, ge_argument(lowering, "IN")), to = ge_bits_of(lowering, target);
    IrValue *staying = ir_binary(builder, IR_SUB, ge_u32(lowering, string_bits(lowering)), count);
    GeWrite write = ge_write_begin(lowering, target);
    if (goes_left)
        ge_copy_bits(lowering, ge_bits_from(lowering, to, count), from, staying);
    else
        ge_copy_bits(lowering, to, ge_bits_from(lowering, from, count), staying);
    GeBits gap = goes_left ? to : ge_bits_from(lowering, to, staying);
    if (fill)
        ge_fill_bits(lowering, gap, ones, count);
    else
        ge_copy_bits(lowering, gap, goes_left ? ge_bits_from(lowering, from, staying) : from, count);
    ge_write_end(lowering, write, NULL, NULL);
}

static void shift(GeLowering *lowering, IrValue *count) {
    IrBuilder *builder = lowering->builder;
    bool goes_left = ge_variant(lowering) == IR_SHL;
    IrValue *bits = ir_integer(builder, IR_I32, string_bits(lowering)), *fill = ge_flow_in(lowering, "B1");
    IrValue *is_inside = ge_is_within(lowering, count, 1, string_bits(lowering));
    IrValue *last_out = goes_left ? ir_binary(builder, IR_SUB, ir_binary_with(builder, IR_ADD, bits, 1), count) : count;
    ge_set_flow(lowering, "B2",
                ir_select(builder, is_inside, read_bit(lowering, index_if(lowering, is_inside, last_out)), fill));
    count = ir_min(builder, ir_max(builder, count, ir_integer(builder, IR_I32, 0)), bits);
    write_moved(lowering, goes_left, ge_resize(lowering, IR_U32, count), fill);
}

void ge_lower_filling_shift(GeLowering *lowering) {
    IrValue *count = ge_read_number(lowering, "N");
    ge_set_ok(lowering, ir_binary_with(lowering->builder, IR_GT, count, 0));
    shift(lowering, count);
}

void ge_lower_checked_shift(GeLowering *lowering) {
    IrValue *count = ge_read_number(lowering, "N");
    IrBlock *after = ge_if_ok(lowering, ge_is_within(lowering, count, 1, string_bits(lowering)));
    shift(lowering, count);
    ir_begin(lowering->builder, after);
}

static void rotate(GeLowering *lowering, int least) {
    IrValue *count = ge_read_number(lowering, "N");
    IrBlock *after = ge_if_ok(lowering, ge_is_within(lowering, count, least, string_bits(lowering)));
    write_moved(lowering, ge_variant(lowering) == IR_ROL, ge_resize(lowering, IR_U32, count), NULL);
    ir_begin(lowering->builder, after);
}

void ge_lower_rotation_from_0(GeLowering *lowering) {
    rotate(lowering, 0);
}

void ge_lower_rotation_from_1(GeLowering *lowering) {
    rotate(lowering, 1);
}

// ---- Single bits

void ge_lower_bit_test(GeLowering *lowering) {
    IrValue *number = ge_read_number(lowering, "BIT"),
            *is_inside = ge_is_within(lowering, number, 1, string_bits(lowering));
    ge_set_flow(lowering, "Q", ge_and(lowering, is_inside, read_bit(lowering, index_if(lowering, is_inside, number))));
}

static void write_bit(GeLowering *lowering, const char *parameter, IrValue *number, bool value) {
    const GeOperand *string = ge_view(lowering, ge_argument(lowering, parameter), GE_BIT, string_bits(lowering));
    IrValue *index = ge_index_of(lowering, number);
    ge_write_at(lowering, string, index, ir_bool(lowering->builder, value));
}

void ge_lower_bit_change(GeLowering *lowering) {
    IrValue *number = ge_read_number(lowering, "BIT");
    IrBlock *after = ge_if_ok(lowering, ge_is_within(lowering, number, 1, string_bits(lowering)));
    write_bit(lowering, "IN", number, ge_variant(lowering));
    ir_begin(lowering->builder, after);
}

void ge_lower_bit_position(GeLowering *lowering) {
    IrValue *position =
        GE_CALL_CONFINED(lowering, "plc_ge_first_set_bit", IR_U32, ge_packed(lowering, ge_argument(lowering, "IN")),
                         ge_u32(lowering, string_bits(lowering) / 8));
    ge_write(lowering, "POS", ge_resize(lowering, IR_I16, position));
    ge_set_flow(lowering, "Q", ir_binary_with(lowering->builder, IR_NE, position, 0));
}

// The variant is the number that BIT gives the first bit.
void ge_lower_masked_compare(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    uint32_t bits = string_bits(lowering);
    IrValue *given = ge_resize(lowering, IR_U32, ge_read(lowering, "BIT"));
    IrValue *is_inside = ge_is_within(lowering, given, ge_variant(lowering), bits - 1);
    IrValue *start = ir_select(builder, is_inside, ir_binary_with(builder, IR_SUB, given, ge_variant(lowering)),
                               ge_u32(lowering, 0));
    IrValue *first = ge_packed(lowering, ge_argument(lowering, "I1")),
            *second = ge_packed(lowering, ge_argument(lowering, "I2"));
    IrValue *position =
        GE_CALL_CONFINED(lowering, "plc_ge_first_difference", IR_U32, first, second,
                         ge_packed(lowering, ge_argument(lowering, "M")), start, ge_u32(lowering, bits));
    IrValue *differs = ir_binary_with(builder, IR_NE, position, 0);
    IrBlock *after = ir_if(builder, differs);
    write_bit(lowering, "M", position, true);
    ge_settle_now(lowering, ge_argument(lowering, "M"));
    ir_begin(builder, after);
    const GeOperand *mask = ge_argument(lowering, "M"), *copy = ge_argument(lowering, "Q");
    bool is_in_place = copy->kind == mask->kind && copy->table == mask->table && copy->index == mask->index &&
                       copy->is_indirect == mask->is_indirect;
    // Writing the mask onto itself would clear the transition of the bit that has just been set.
    if (!is_in_place) ge_write_bits(lowering, copy, ge_bits_of(lowering, mask));
    ge_write(lowering, "BN",
             ge_resize(lowering, IR_U16, ir_select(builder, differs, position, ge_u32(lowering, bits))));
    ge_set_flow(lowering, "MC", differs);
}
