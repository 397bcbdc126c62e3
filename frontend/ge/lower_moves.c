// Moves, shift registers, the sequencer, arrays and tables.
#include "frontend/ge/lower.h"
#include "rtlib/ge/ge.h"

enum { BLOCK_MOVE_COUNT = 7, SEQUENCER_ENABLE_BIT = 0x8000 };

static IrValue *in_bits(GeLowering *lowering, IrValue *elements) {
    return ir_binary_with(lowering->builder, IR_MUL, ge_resize(lowering, IR_U32, elements),
                          ge_type_bits(lowering->element->opcode.type));
}

// A REAL is moved as its bits, which a floating-point register might change.
static const GeOperand *as_bits(GeLowering *lowering, const GeOperand *operand) {
    return operand->type == GE_REAL ? ge_view(lowering, operand, GE_DWORD, operand->count) : operand;
}

static void clear(GeLowering *lowering, const GeOperand *operand) {
    GeOperand zero = {.kind = GE_OPERAND_CONSTANT, .type = operand->type, .count = operand->count};
    if (operand->count == 1)
        ge_write_at(lowering, operand, NULL, ge_read_at(lowering, &zero, NULL));
    else
        ge_move_operand(lowering, operand, &zero);
}

void ge_lower_move(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    const GeOperand *from = as_bits(lowering, ge_argument(lowering, "IN")),
                    *to = as_bits(lowering, ge_argument(lowering, "Q"));
    VEC(IrValue *) transitions = {0};
    bool copies_edges = from->kind == GE_OPERAND_REFERENCE && ge_is_discrete(from->table);
    for (uint32_t bit = 0; copies_edges && bit < ge_operand_bits(to); bit++)
        if (ge_watched(lowering, to, bit))
            VEC_PUSH(lowering->arena, transitions, ir_load(builder, ge_watched(lowering, from, bit)->changed));
    if (to->count == 1)
        ge_write_at(lowering, to, NULL, ge_read_at(lowering, from, NULL));
    else
        ge_move_operand(lowering, to, from);
    for (uint32_t bit = 0, done = 0; done < transitions.count; bit++)
        if (ge_watched(lowering, to, bit))
            ir_store(builder, ge_watched(lowering, to, bit)->changed, transitions.items[done++]);
}

void ge_lower_block_move(GeLowering *lowering) {
    const GeOperand *to = ge_argument(lowering, "Q");
    for (uint32_t i = 0; i < BLOCK_MOVE_COUNT; i++)
        ge_write_at(lowering, to, ge_u32(lowering, i),
                    ge_read_at(lowering, as_bits(lowering, &lowering->element->operands[i]), NULL));
}

void ge_lower_block_clear(GeLowering *lowering) {
    const GeOperand *block = ge_argument(lowering, "IN");
    clear(lowering, block);
    for (uint32_t bit = 0; bit < ge_operand_bits(block); bit++)
        if (ge_watched(lowering, block, bit)) ir_zero(lowering->builder, ge_watched(lowering, block, bit)->changed);
}

// The variant tells whether ok stays on during a reset.
void ge_lower_shift_register(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    const GeOperand *input = ge_argument(lowering, "IN"), *stages = ge_argument(lowering, "ST");
    IrValue *reset = ge_and(lowering, ge_flow_in(lowering, "R"), lowering->is_addressable);
    IrValue *shifts = ge_and(lowering, lowering->enable, ir_not(builder, reset));
    ge_set_ok(lowering, ge_variant(lowering) ? lowering->enable : shifts);
    IrBlock *after = ir_if(builder, reset);
    clear(lowering, stages);
    ir_begin(builder, after);

    after = ir_if(builder, shifts);
    IrValue *moved = ge_u32(lowering, ge_operand_bits(input)),
            *staying = ge_u32(lowering, ge_operand_bits(stages) - ge_operand_bits(input));
    GeBits entering = ge_snapshot(lowering, input), leaving = ge_scratch(lowering, ge_operand_bits(input)),
           bits = ge_bits_of(lowering, stages);
    ge_copy_bits(lowering, leaving, ge_bits_from(lowering, bits, staying), moved);
    GeWrite write = ge_write_begin(lowering, stages);
    ge_copy_bits(lowering, ge_bits_from(lowering, bits, moved), bits, staying);
    ge_copy_bits(lowering, bits, entering, moved);
    ge_write_end(lowering, write, NULL, NULL);
    ge_write_bits(lowering, ge_argument(lowering, "Q"), leaving);
    ir_begin(builder, after);
}

// ---- The sequencer. Its control block holds the step, the length and the former enable.

static void go_to_step(GeLowering *lowering, IrValue *step) {
    const GeOperand *block = ge_argument(lowering, "ADDR"), *bits = ge_argument(lowering, "ST");
    ge_write_at(lowering, block, ge_u32(lowering, 0), ge_resize(lowering, IR_I16, step));
    ge_write_at(lowering, block, ge_u32(lowering, 1), ir_integer(lowering->builder, IR_I16, lowering->element->length));
    if (!bits) return;
    ge_write_at(lowering, bits, ge_index_of(lowering, step), ir_bool(lowering->builder, true));
}

static IrValue *step_or(GeLowering *lowering, IrValue *step, IrValue *otherwise) {
    return ir_select(lowering->builder, ge_is_within(lowering, step, 1, lowering->element->length), step, otherwise);
}

// Leaves only the bit of `step` on, in one write, so that a bit which stays on shows no transition.
static void reset_sequence(GeLowering *lowering, IrValue *step) {
    const GeOperand *bits = ge_argument(lowering, "ST");
    GeWrite write = bits ? ge_write_begin(lowering, bits) : (GeWrite){0};
    if (bits) ge_fill_bits(lowering, ge_bits_of(lowering, bits), ge_u32(lowering, 0), ge_u32(lowering, bits->count));
    go_to_step(lowering, step);
    if (bits) ge_write_end(lowering, write, NULL, NULL);
}

void ge_lower_sequencer(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    const GeOperand *block = ge_argument(lowering, "ADDR"), *bits = ge_argument(lowering, "ST");
    IrValue *first = ir_integer(builder, IR_I32, 1), *last = ir_integer(builder, IR_I32, lowering->element->length);
    IrValue *reset = ge_flow_in(lowering, "R"), *goes_up = ge_flow_in(lowering, "DIR");
    IrValue *was_off =
        ir_binary_with(builder, IR_LT, ge_read_at(lowering, block, ge_u32(lowering, 2)), SEQUENCER_ENABLE_BIT);
    IrBlock *after = ir_if(builder, reset);
    reset_sequence(lowering,
                   ge_argument(lowering, "STEP") ? step_or(lowering, ge_read_number(lowering, "STEP"), first) : first);
    ir_begin(builder, after);

    IrValue *rises = ge_and(lowering, lowering->enable, was_off);
    after = ir_if(builder, ge_and(lowering, rises, ir_not(builder, reset)));
    IrValue *step = ge_resize(lowering, IR_I32, ge_read_at(lowering, block, ge_u32(lowering, 0)));
    if (bits) {
        IrBlock *cleared = ir_if(builder, ge_is_within(lowering, step, 1, lowering->element->length));
        ge_write_at(lowering, bits, ge_index_of(lowering, step), ir_bool(builder, false));
        ir_begin(builder, cleared);
    }
    IrValue *next =
        ir_binary(builder, IR_ADD, step, ir_select(builder, goes_up, first, ir_integer(builder, IR_I32, -1)));
    go_to_step(lowering, step_or(lowering, next, ir_select(builder, goes_up, first, last)));
    ir_begin(builder, after);
    ge_write_at(lowering, block, ge_u32(lowering, 2),
                ir_select(builder, lowering->enable, ir_integer(builder, IR_U16, SEQUENCER_ENABLE_BIT),
                          ir_integer(builder, IR_U16, 0)));
}

// ---- Arrays

// Whether `count` elements from number `start` on lie inside an array.
static IrValue *lies_inside(GeLowering *lowering, IrValue *start, IrValue *count) {
    IrBuilder *builder = lowering->builder;
    IrValue *starts_inside = ir_binary_with(builder, IR_GE, start, 1);
    return ge_and(
        lowering, starts_inside,
        ir_binary_with(builder, IR_LE, ir_binary(builder, IR_ADD, start, count), lowering->element->length + 1));
}

void ge_lower_array_move(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    const GeOperand *from = ge_argument(lowering, "SR"), *to = ge_argument(lowering, "DS");
    IrValue *source = ge_read_number(lowering, "SNX"), *target = ge_read_number(lowering, "DNX"),
            *count = ge_read_number(lowering, "N");
    IrValue *is_ok = ir_binary_with(builder, IR_GE, count, 1);
    is_ok = ge_and(lowering, is_ok, lies_inside(lowering, source, count));
    IrBlock *after = ge_if_ok(lowering, ge_and(lowering, is_ok, lies_inside(lowering, target, count)));
    source = ge_index_of(lowering, source);
    target = ge_index_of(lowering, target);
    if (count->op == IR_CONSTANT && count->integer == 1) {
        ge_write_at(lowering, to, target, ge_read_at(lowering, from, source));
    } else {
        IrValue *first = in_bits(lowering, target), *bits = in_bits(lowering, count);
        GeWrite write = ge_write_begin(lowering, to);
        GeBits origin = ge_bits_of(lowering, from);
        origin = ge_bits_from(lowering, origin, in_bits(lowering, source));
        ge_copy_bits(lowering, ge_bits_from(lowering, ge_bits_of(lowering, to), first), origin, bits);
        ge_write_end(lowering, write, first, bits);
    }
    ir_begin(builder, after);
}

// The size of an element in bytes, negative if it is signed.
static IrValue *element_form(GeLowering *lowering) {
    IrScalar type = ge_type_info(lowering->element->opcode.type)->scalar;
    return ir_integer(lowering->builder, IR_I32, (WideInt)(ir_scalar_bits(type) / 8) * (ir_is_signed(type) ? -1 : 1));
}

void ge_lower_search(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    IrValue *start = ge_read_number(lowering, "NXIN"), *wanted = ge_read_number(lowering, "IN");
    start = ir_select(builder, ge_is_within(lowering, start, 0, lowering->element->length - 1),
                      ge_resize(lowering, IR_U32, start), ge_u32(lowering, 0));
    IrValue *found = GE_CALL_CONFINED(
        lowering, "plc_ge_search", IR_U32, ge_packed(lowering, ge_argument(lowering, "AR")), element_form(lowering),
        start, ge_u32(lowering, lowering->element->length), wanted, ge_u32(lowering, (uint32_t)ge_variant(lowering)));
    ge_write(lowering, "NXOUT", ge_resize(lowering, IR_I16, found));
    ge_set_flow(lowering, "FD", ir_binary_with(builder, IR_NE, found, 0));
}

void ge_lower_sort(GeLowering *lowering) {
    uint32_t length = lowering->element->length, count = length < PLC_GE_MAX_SORTED ? length : PLC_GE_MAX_SORTED;
    const GeOperand *list = ge_view(lowering, ge_argument(lowering, "IN"), GE_WORD, count);
    GeBits values = ge_snapshot(lowering, list), positions = ge_scratch(lowering, ge_operand_bits(list));
    GE_CALL_CONFINED(lowering, "plc_ge_sort", IR_VOID, values.pointer, positions.pointer, ge_u32(lowering, count),
                     ir_bool(lowering->builder, lowering->element->opcode.type == GE_INT));
    ge_write_bits(lowering, list, values);
    ge_write_bits(lowering, ge_view(lowering, ge_argument(lowering, "Q"), GE_WORD, count), positions);
    ge_set_ok(lowering, ir_bool(lowering->builder, count == length));
}

// ---- Tables. PTR numbers the element that was last read or written.

static void set_pointer(GeLowering *lowering, IrValue *number) {
    ge_write(lowering, "PTR", ge_resize(lowering, IR_U16, number));
}

// Goes to the next element, round and round, and returns its index.
static IrValue *advance_pointer(GeLowering *lowering, const char *end_output) {
    IrBuilder *builder = lowering->builder;
    IrValue *pointer = ge_resize(lowering, IR_U32, ge_read(lowering, "PTR"));
    IrValue *index = ir_select(builder, ir_binary_with(builder, IR_LT, pointer, lowering->element->length), pointer,
                               ge_u32(lowering, 0));
    set_pointer(lowering, ir_binary_with(builder, IR_ADD, index, 1));
    ge_set_flow(lowering, end_output, ir_binary_with(builder, IR_EQ, index, lowering->element->length - 1));
    return index;
}

void ge_lower_table_read(GeLowering *lowering) {
    ge_write(lowering, "Q", ge_read_at(lowering, ge_argument(lowering, "TB"), advance_pointer(lowering, "EM")));
}

void ge_lower_table_write(GeLowering *lowering) {
    IrValue *value = ge_read(lowering, "IN");
    ge_write_at(lowering, ge_argument(lowering, "TB"), advance_pointer(lowering, "FL"), value);
}

// The variant tells whether it takes the oldest element.
void ge_lower_stack_read(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    const GeOperand *table = ge_argument(lowering, "TB");
    IrValue *count = ge_read_number(lowering, "PTR");
    ge_set_flow(lowering, "EM", ir_binary_with(builder, IR_LE, count, 1));
    IrBlock *after = ge_if_ok(lowering, ge_is_within(lowering, count, 1, lowering->element->length));
    IrValue *left = ge_index_of(lowering, count),
            *value = ge_read_at(lowering, table, ge_variant(lowering) ? ge_u32(lowering, 0) : left);
    if (ge_variant(lowering)) {
        IrValue *moved = in_bits(lowering, left);
        GeBits bits = ge_bits_of(lowering, table);
        GeWrite write = ge_write_begin(lowering, table);
        ge_copy_bits(lowering, bits, ge_bits_from(lowering, bits, ge_u32(lowering, ge_type_bits(table->type))), moved);
        ge_write_end(lowering, write, ge_u32(lowering, 0), moved);
    }
    ge_write(lowering, "Q", value);
    set_pointer(lowering, left);
    ir_begin(builder, after);
}

void ge_lower_stack_write(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    IrValue *count = ge_resize(lowering, IR_U32, ge_read(lowering, "PTR"));
    ge_set_flow(lowering, "FL", ir_binary_with(builder, IR_GE, count, lowering->element->length - 1));
    IrBlock *after = ge_if_ok(lowering, ir_binary_with(builder, IR_LT, count, lowering->element->length));
    ge_write_at(lowering, ge_argument(lowering, "TB"), count, ge_read(lowering, "IN"));
    set_pointer(lowering, ir_binary_with(builder, IR_ADD, count, 1));
    ir_begin(builder, after);
}
