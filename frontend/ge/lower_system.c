// Functions that ask the controller for something: I/O, service requests, the recorder and PID.
#include "frontend/ge/lower.h"
#include "rtlib/ge/ge.h"

#include <string.h>

enum { COMMAND_BLOCK_WORDS = 134 };

static IrValue *read_u32(GeLowering *lowering, const char *parameter) {
    return ge_resize(lowering, IR_U32, ge_read(lowering, parameter));
}

static IrValue *has_bit(GeLowering *lowering, IrValue *word, uint32_t bit) {
    return ir_binary_with(lowering->builder, IR_NE, ir_binary_with(lowering->builder, IR_AND, word, bit), 0);
}

// A block of up to `words` words, of which `*room` lie inside its table.
static const GeOperand *block_within_table(GeLowering *lowering, const GeOperand *start, uint32_t words,
                                           IrValue **room) {
    IrBuilder *builder = lowering->builder;
    IrValue *left = ir_binary(builder, IR_SUB, ge_u32(lowering, ge_area(lowering, start->table)->bits),
                              ge_start_of(lowering, start));
    *room = ir_min(builder, ir_binary_with(builder, IR_DIV, left, 16), ge_u32(lowering, words ? words : 1));
    return ge_view(lowering, start, GE_WORD, start->is_indirect ? 1 : (uint32_t)(*room)->integer);
}

void ge_lower_communication(GeLowering *lowering) {
    IrValue *room, *unit = read_u32(lowering, "SYSID"), *task = read_u32(lowering, "TASK");
    const GeOperand *block = block_within_table(lowering, ge_argument(lowering, "IN"), COMMAND_BLOCK_WORDS, &room);
    IrValue *result =
        GE_CALL_LIBRARY(lowering, "plc_ge_communicate", IR_U32, ge_packed(lowering, block), room, unit, task);
    ge_set_ok(lowering, has_bit(lowering, result, PLC_GE_OK));
    ge_set_flow(lowering, "FT", has_bit(lowering, result, PLC_GE_FAULT));
}

// ---- The VME bus

static IrValue *access_bus(GeLowering *lowering, PlcGeBusAccess access, IrValue *data) {
    uint32_t bytes = lowering->element->length * ge_type_bits(lowering->element->opcode.type) / 8;
    IrValue *modifier = read_u32(lowering, "AM"), *address = read_u32(lowering, "ADR");
    return GE_CALL_LIBRARY(lowering, "plc_ge_access_bus", IR_BOOL, ge_u32(lowering, access), modifier, address, data,
                           ge_u32(lowering, bytes));
}

void ge_lower_vme_read(GeLowering *lowering) {
    const GeOperand *target = ge_argument(lowering, "Q");
    GeBits data = ge_scratch(lowering, ge_operand_bits(target));
    IrBlock *after = ge_if_ok(lowering, access_bus(lowering, PLC_GE_BUS_READ, data.pointer));
    ge_write_bits(lowering, target, data);
    ir_begin(lowering->builder, after);
}

void ge_lower_vme_write(GeLowering *lowering) {
    ge_set_ok(lowering, access_bus(lowering, PLC_GE_BUS_WRITE, ge_packed(lowering, ge_argument(lowering, "IN"))));
}

void ge_lower_vme_modify(GeLowering *lowering) {
    PlcGeBusAccess access = ge_argument(lowering, "OP")->index ? PLC_GE_BUS_OR : PLC_GE_BUS_AND;
    ge_set_ok(lowering, access_bus(lowering, access, ge_snapshot(lowering, ge_argument(lowering, "MSK")).pointer));
}

void ge_lower_vme_test(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    const IrPlace *semaphore = ir_scalar_temporary(builder, IR_U16);
    ir_store(builder, semaphore, ir_integer(builder, IR_U16, 1));
    IrValue *is_ok = access_bus(lowering, PLC_GE_BUS_TEST_AND_SET, ir_address(builder, semaphore));
    ge_set_ok(lowering, is_ok);
    ge_set_flow(lowering, "Q", ge_and(lowering, is_ok, ir_binary_with(builder, IR_EQ, ir_load(builder, semaphore), 0)));
}

// ---- I/O

// The number of bits from ST to END. With indirect ends, a range that is empty or too long for ALT is a bad pointer.
static IrValue *io_range_bits(GeLowering *lowering, IrBlock **after) {
    IrBuilder *builder = lowering->builder;
    const GeOperand *first = ge_argument(lowering, "ST"), *last = ge_argument(lowering, "END"),
                    *other = ge_argument(lowering, "ALT");
    *after = ir_block_new(builder);
    if (!first->is_indirect && !last->is_indirect) return ge_u32(lowering, ge_operand_bits(first));
    IrValue *start = ge_start_of(lowering, first), *end = ge_start_of(lowering, last);
    IrValue *bits = ir_binary_with(builder, IR_ADD, ir_binary(builder, IR_SUB, end, start), 16);
    IrValue *is_bad = ir_binary(builder, IR_LT, end, start);
    ge_area(lowering, first->table)->used_bits = ge_area(lowering, first->table)->bits;
    if (other) {
        IrArea *area = ge_area(lowering, other->table);
        area->used_bits = area->bits;
        is_bad = ge_or(
            lowering, is_bad,
            ir_binary_with(builder, IR_GT, ir_binary(builder, IR_ADD, ge_start_of(lowering, other), bits), area->bits));
    }
    IrBlock *is_good = ir_if(builder, is_bad);
    GE_CALL_LIBRARY(lowering, "plc_ge_report_bad_pointer", IR_VOID, NULL);
    ge_set_ok(lowering, ir_bool(builder, false));
    ir_jump(builder, *after);
    ir_begin(builder, is_good);
    return bits;
}

static void exchange(GeLowering *lowering, const GeOperand *range, IrValue *bits) {
    bool is_input = range->table == GE_I || range->table == GE_AI;
    GE_CALL_LIBRARY(lowering, is_input ? "plc_ge_read_inputs" : "plc_ge_write_outputs", IR_VOID,
                    ir_bool(lowering->builder, !ge_is_discrete(range->table)), ge_start_of(lowering, range), bits);
}

// The runtime exchanges only with the I/O tables, so with ALT the table lends its place for a moment.
static void exchange_elsewhere(GeLowering *lowering, const GeOperand *range, const GeOperand *other, IrValue *bits) {
    bool is_fixed = bits->op == IR_CONSTANT;
    uint32_t room = is_fixed ? (uint32_t)bits->integer : ge_area(lowering, range->table)->bits;
    GeBits table = ge_bits_of(lowering, range), saved = ge_scratch(lowering, room);
    ge_copy_bits(lowering, saved, table, bits);
    if (!ge_writes_operand(lowering->element, 2)) {
        ge_copy_bits(lowering, table, ge_bits_of(lowering, other), bits);
        exchange(lowering, range, bits);
        ge_copy_bits(lowering, table, saved, bits);
        return;
    }
    GeBits fresh = ge_scratch(lowering, room);
    exchange(lowering, range, bits);
    ge_copy_bits(lowering, fresh, table, bits);
    ge_copy_bits(lowering, table, saved, bits);
    if (!is_fixed && ge_is_discrete(other->table))
        other = ge_view(lowering, other, GE_BIT, lowering->family->sizes[other->table] - other->index);
    GeWrite write = ge_write_begin(lowering, other);
    ge_copy_bits(lowering, ge_bits_of(lowering, other), fresh, bits);
    ge_write_end(lowering, write, ge_u32(lowering, 0), bits);
}

void ge_lower_do_io(GeLowering *lowering) {
    const GeOperand *range = ge_argument(lowering, "ST"), *other = ge_argument(lowering, "ALT");
    IrBlock *after;
    IrValue *bits = io_range_bits(lowering, &after);
    ge_bits_of(lowering, range); // States the table's reach.
    if (other) {
        exchange_elsewhere(lowering, range, other, bits);
    } else if (range->table == GE_I) {
        GeWrite write = ge_write_begin(lowering, range);
        exchange(lowering, range, bits);
        ge_write_end(lowering, write, NULL, NULL);
    } else {
        exchange(lowering, range, bits);
    }
    ir_begin(lowering->builder, after);
}

void ge_lower_suspend_io(GeLowering *lowering) {
    GE_CALL_LIBRARY(lowering, "plc_ge_suspend_io", IR_VOID, NULL);
}

// ---- Service requests

static IrValue *parameter_word(GeLowering *lowering, IrValue *block, uint32_t index) {
    IrValue *pointer = ir_offset(lowering->builder, block, ge_u32(lowering, 2 * index));
    return ir_load(lowering->builder, ir_place_pointee(lowering->module, pointer, lowering->types[GE_WORD]));
}

// The library has checked the block of request 17. Only the program knows which inputs have interrupt blocks.
static void mask_interrupt(GeLowering *lowering, IrValue *block) {
    IrBuilder *builder = lowering->builder;
    IrValue *masks = ir_binary_with(builder, IR_NE, parameter_word(lowering, block, 0), 0),
            *input = parameter_word(lowering, block, 2);
    ge_set_ok(lowering, ir_bool(builder, false));
    VEC_EACH (interrupt, lowering->program->blocks) {
        if (!interrupt->trigger.kind) continue;
        IrBlock *after = ir_if(builder, ir_binary_with(builder, IR_EQ, input, interrupt->trigger.index + 1));
        ir_store(builder, ge_interrupt_mask(lowering, interrupt), masks);
        ge_set_ok(lowering, ir_bool(builder, true));
        ir_begin(builder, after);
    }
}

static void add_to_checksum(uint32_t *checksum, uint32_t value) {
    *checksum = (*checksum ^ value) * 16777619U;
}

// What requests 10 and 23 tell. The checksum covers the instructions and their operands, but not names or comments.
static IrValue *program_facts(GeLowering *lowering) {
    const GeProgram *program = lowering->program;
    if (!lowering->facts) {
        PlcGeProgram *facts =
            ARENA_MAKE(lowering->arena, PlcGeProgram, .block_count = program->blocks.count, .checksum = 2166136261U);
        if (program->name) strncpy(facts->name, program->name->upper, sizeof facts->name - 1);
        VEC_EACH (block, program->blocks) {
            GE_EACH_ELEMENT(element, block) {
                const GeInstruction *row = element->opcode.instruction;
                if (row->kind == GE_COMMENT || row->kind == GE_JOIN) continue;
                facts->size++;
                for (const char *letter = ge_opcode_spelling(lowering->arena, element->opcode); *letter; letter++)
                    add_to_checksum(&facts->checksum, (uint32_t)*letter);
                for (uint32_t i = 0; row->parameters[i].name; i++)
                    add_to_checksum(&facts->checksum,
                                    element->operands[i].index * GE_TABLE_COUNT + element->operands[i].table);
            }
        }
        const IrType *type =
            ir_type_array(lowering->module, lowering->types[GE_DWORD], 1, sizeof *facts / sizeof(uint32_t));
        lowering->facts = ir_place_variable(lowering->module, ir_constant_new(lowering->module, type, facts));
    }
    return ir_address(lowering->builder, lowering->facts);
}

void ge_lower_request(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    IrValue *number = read_u32(lowering, "FNC"), *room;
    uint32_t words =
        plc_ge_request_words(number->op == IR_CONSTANT ? (uint32_t)number->integer : PLC_GE_LONGEST_REQUEST);
    const GeOperand *block = block_within_table(lowering, ge_argument(lowering, "PARM"), words, &room);
    IrValue *memory = ge_packed(lowering, block);
    IrValue *result =
        GE_CALL_LIBRARY(lowering, "plc_ge_request", IR_U32, number, memory, room, program_facts(lowering));
    IrValue *is_ok = has_bit(lowering, result, PLC_GE_OK);
    ge_set_ok(lowering, is_ok);
    if (ge_is_discrete(block->table)) {
        IrValue *bits =
            ir_binary_with(builder, IR_MUL, ir_binary_with(builder, IR_SHR, result, PLC_GE_WRITTEN_SHIFT), 16);
        GeWrite write = ge_write_begin(lowering, block);
        ge_copy_bits(lowering, ge_bits_of(lowering, block), (GeBits){memory, ge_u32(lowering, 0), false}, bits);
        ge_write_end(lowering, write, ge_u32(lowering, 0), bits);
    }
    if (!lowering->family->has_interrupt_blocks) return;
    IrBlock *after =
        ir_if(builder, ge_and(lowering, is_ok, ir_binary_with(builder, IR_EQ, number, PLC_GE_MASK_INTERRUPT)));
    mask_interrupt(lowering, memory);
    ir_begin(builder, after);
}

// ---- The recorder and PID

// Gathers flow inputs into the bits of a word, the first lowest.
static IrValue *flow_bits(GeLowering *lowering, const char *const *names) {
    IrValue *word = ge_u32(lowering, 0);
    for (uint32_t bit = 0; names[bit]; bit++)
        word = ge_or(lowering, word,
                     ir_binary_with(lowering->builder, IR_SHL,
                                    ge_resize(lowering, IR_U32, ge_flow_in(lowering, names[bit])), bit));
    return word;
}

void ge_lower_recorder(GeLowering *lowering) {
    // Its control block can name any address.
    for (GeTable table = 0; table <= GE_AQ; table++) lowering->areas[table]->used_bits = lowering->areas[table]->bits;
    IrValue *block = ge_packed(lowering, ge_argument(lowering, "ADDR")), *reset = ge_flow_in(lowering, "R");
    ge_set_ok(lowering, GE_CALL_LIBRARY(lowering, "plc_ge_record", IR_BOOL, block, lowering->enable, reset,
                                        ge_flow_in(lowering, "T")));
}

void ge_lower_pid(GeLowering *lowering) {
    IrBuilder *builder = lowering->builder;
    const GeOperand *block = ge_argument(lowering, "ADDR");
    const char *name =
        arena_format(lowering->arena, "has_solved.%u.%s%u", block->table == GE_L ? lowering->block->id : 0,
                     ge_table_name(block->table), block->index + 1);
    IrValue *has_solved = ir_address(builder, ge_start_variable(lowering, name, IR_BOOL));
    IrValue *inputs = ge_or(lowering, flow_bits(lowering, (const char *[]){"MAN", "UP", "DN", NULL}),
                            ge_u32(lowering, (uint32_t)ge_variant(lowering)));
    IrValue *set_point = ge_read(lowering, "SP"), *process = ge_read(lowering, "PV");
    IrBlock *after = ge_if_ok(lowering, GE_CALL_LIBRARY(lowering, "plc_ge_pid", IR_BOOL, ge_packed(lowering, block),
                                                        set_point, process, inputs, has_solved));
    ge_write(lowering, "CV", ge_read_at(lowering, block, ge_u32(lowering, PLC_GE_PID_CV_WORD)));
    ir_begin(builder, after);
}
