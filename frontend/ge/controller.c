// What surrounds the logic: the reference tables, their names and retention, the tasks, and the start of a sweep.
#include "frontend/ge/lower.h"
#include "rtlib/ge/ge.h"
#include "rtlib/literal/time.h"

#include <string.h>

enum { MIN_PROGRAM_WORDS = 128, MIN_LOCAL_WORDS = 64, DATA_BLOCK_STEP = 32 };
enum { SWEEP_MS = 10, MAX_LOCATIONS = 8 * (1 + 10 * (1 + 2 * (1 + 32))) };

// ---- Variables

static const IrPlace *find_variable(GeLowering *lowering, const char *symbol, IrScalar type, bool *is_new) {
    const Name *key = ge_name(lowering->program, symbol);
    const IrPlace *place = map_get(&lowering->variables, key);
    *is_new = !place;
    if (place) return place;
    IrModule *module = lowering->module;
    place = ir_place_variable(module, ir_global_new(module, symbol, ir_type_plain(module, type), (Span){0}));
    map_put(lowering->arena, &lowering->variables, key, place);
    return place;
}

const IrPlace *ge_variable(GeLowering *lowering, const char *name, IrScalar type) {
    return find_variable(lowering, arena_format(lowering->arena, "ge.%s", name), type, &(bool){false});
}

const IrPlace *ge_start_variable(GeLowering *lowering, const char *name, IrScalar type) {
    bool is_new;
    const IrPlace *place = find_variable(lowering, arena_format(lowering->arena, "ge.%s", name), type, &is_new);
    if (is_new) VEC_PUSH(lowering->arena, lowering->cleared_at_start, place);
    return place;
}

const IrPlace *ge_library_variable(GeLowering *lowering, const char *symbol, IrScalar type) {
    const IrPlace *place = find_variable(lowering, symbol, type, &(bool){false});
    place->variable->name = symbol;
    place->variable->linkage = IR_IMPORTED;
    place->variable->is_foreign = true;
    return place;
}

const IrPlace *ge_interrupt_mask(GeLowering *lowering, const GeBlock *block) {
    return ge_start_variable(lowering, arena_format(lowering->arena, "masked.%u", block->trigger.index + 1), IR_BOOL);
}

// ---- Tables

static void retain(GeLowering *lowering, IrArea *area, uint32_t first_bit, uint32_t bit_count) {
    VEC_PUSH(lowering->arena, lowering->module->retained, ((IrRetainedRange){area, first_bit, bit_count}));
}

// Addresses are the prefix and a number from 1.
static IrArea *table_new(GeLowering *lowering, const char *prefix, GeType type, uint32_t count, unsigned flags) {
    uint32_t stride = ge_type_bits(type);
    IrArea *area =
        ir_area_new(lowering->module, prefix, count * stride, flags | (type == GE_BIT ? PLC_AREA_SPREAD : 0));
    IrAddressForm form = {prefix, lowering->types[type], area, .part_count = 1, .parts = {{1, count, stride, 0}}};
    int digits = strlen(prefix) == 2 ? (int)lowering->family->address_digits : 4;
    if (!strchr(prefix, '0')) form.picture = arena_format(lowering->arena, "%s%0*u", prefix, digits, 0);
    VEC_PUSH(lowering->arena, lowering->module->address_forms, form);
    return area;
}

static uint32_t data_block_words(uint32_t highest, uint32_t least) {
    return highest < least ? least : (highest + DATA_BLOCK_STEP - 1) / DATA_BLOCK_STEP * DATA_BLOCK_STEP;
}

static void declare_types(GeLowering *lowering) {
    for (GeType type = GE_INT; type < GE_TYPE_COUNT; type++) {
        const GeTypeInfo *info = ge_type_info(type);
        bool is_hexadecimal = info->is_bit_string && type != GE_BIT;
        lowering->types[type] = is_hexadecimal
                                    ? ir_type_scalar(lowering->module, info->name, info->scalar, PLC_NOTATION_HEX)
                                    : ir_type_plain(lowering->module, info->scalar);
        if (type != GE_MIXED && type != GE_BCD4 && type != GE_BCD8)
            VEC_PUSH(lowering->arena, lowering->module->view_types, lowering->types[type]);
    }
    VEC_PUSH(lowering->arena, lowering->module->view_types, ir_type_plain(lowering->module, IR_U32));
}

void ge_declare_memory(GeLowering *lowering) {
    const GeProgram *program = lowering->program;
    declare_types(lowering);
    for (GeTable table = 0; table < GE_L; table++) {
        uint32_t size = lowering->family->sizes[table];
        if (!size) continue;
        if (table == GE_P) size = data_block_words(program->program_words, MIN_PROGRAM_WORDS);
        unsigned flags = table == GE_I || table == GE_AI   ? PLC_AREA_INPUT | PLC_AREA_SCANNED
                         : table == GE_Q || table == GE_AQ ? PLC_AREA_OUTPUT
                                                           : 0;
        const char *prefix = arena_format(lowering->arena, "%%%s", ge_table_name(table));
        IrArea *area = lowering->areas[table] =
            table_new(lowering, prefix, ge_is_discrete(table) ? GE_BIT : GE_INT, size, flags);
        if (ge_is_system(table)) area->used_bits = PLC_GE_SYSTEM_BITS;
    }
    VEC_EACH (block, program->blocks) {
        if (!block->name || !lowering->family->sizes[GE_L]) continue;
        lowering->blocks[block->id].locals =
            table_new(lowering, arena_format(lowering->arena, "%s.%%L", block->name->upper), GE_INT,
                      data_block_words(block->local_words, MIN_LOCAL_WORDS), 0);
    }
}

// The memory goes by the coil's address, so that a retain file still suits an edited program.
const IrPlace *ge_edge_memory(GeLowering *lowering, const GeOperand *bit) {
    const Name *address = ge_name(lowering->program, ge_address_spelling(lowering->program, bit));
    bool is_repeated = map_get(&lowering->edge_coils, address);
    map_put(lowering->arena, &lowering->edge_coils, address, bit);
    IrArea **area = &lowering->edge_areas[is_repeated ? GE_DISCRETE_COUNT : bit->table];
    if (!*area) {
        const char *name =
            is_repeated ? "more edges" : arena_format(lowering->arena, "%%%s edges", ge_table_name(bit->table));
        *area = ir_area_new(lowering->module, name, 0, PLC_AREA_SPREAD);
    }
    uint32_t index = is_repeated ? (*area)->bits : bit->index;
    if (index >= (*area)->bits) (*area)->bits = index + 1;
    retain(lowering, *area, index, 1);
    return ir_place_area(lowering->module, *area, index, lowering->types[GE_BIT]);
}

const IrPlace *ge_status_bit(GeLowering *lowering, GeStatus status, const GeOperand *subject) {
    static const char *const names[GE_STATUS_COUNT] = {"FAULT", "HIALR", "LOALR"};
    IrModule *module = lowering->module;
    const IrType *bit = lowering->types[GE_BIT];
    if (subject->kind == GE_OPERAND_REFERENCE) {
        IrArea **area = &lowering->status_areas[status][subject->table];
        if (!*area)
            *area = table_new(lowering,
                              arena_format(lowering->arena, "%s.%%%s", names[status], ge_table_name(subject->table)),
                              GE_BIT, lowering->family->sizes[subject->table], PLC_AREA_INPUT);
        return ir_place_area(module, *area, subject->index, bit);
    }
    const Name *name = ge_name(lowering->program, subject->spelling);
    const IrPlace *place = map_get(&lowering->located, name);
    if (place) return place;
    if (!lowering->locations)
        lowering->locations = ir_area_new(module, "locations", MAX_LOCATIONS, PLC_AREA_INPUT | PLC_AREA_SPREAD);
    place = ir_place_area(module, lowering->locations, lowering->located.count, bit);
    map_put(lowering->arena, &lowering->located, name, place);
    ir_type_add_alias(module, module->symbols, subject->spelling, place);
    return place;
}

// ---- Retention

// A bit of %Q or %M is kept unless the last statement that writes it is a non-retentive coil.
static void retain_by_coil(GeLowering *lowering, GeTable table) {
    uint32_t size = lowering->family->sizes[table];
    bool *is_cleared = ARENA_ARRAY(lowering->arena, bool, size + 1);
    VEC_EACH (block, lowering->program->blocks) {
        GE_EACH_ELEMENT(element, block) {
            const GeInstruction *row = element->opcode.instruction;
            for (uint32_t i = 0; row->parameters[i].name; i++) {
                const GeOperand *operand = &element->operands[i];
                if (operand->kind == GE_OPERAND_REFERENCE && operand->table == table && ge_writes_operand(element, i))
                    memset(is_cleared + operand->index, (row->flags & GE_VOLATILE) != 0, ge_operand_bits(operand));
            }
        }
    }
    is_cleared[size] = true;
    for (uint32_t bit = 0, first = 0; bit <= size; bit++) {
        if (!is_cleared[bit]) continue;
        if (bit > first) retain(lowering, lowering->areas[table], first, bit - first);
        first = bit + 1;
    }
}

static bool can_read_fault_tables(const GeElement *element) {
    const GeParameter *parameters = element->opcode.instruction->parameters;
    for (uint32_t i = 0; parameters[i].name; i++) {
        const GeOperand *operand = &element->operands[i];
        if (operand->kind == GE_OPERAND_REFERENCE && operand->table == GE_S && operand->index < PLC_GE_IO_FULL &&
            operand->index + ge_operand_bits(operand) >= PLC_GE_SY_FULL)
            return true;
    }
    return ge_operand(element, "FNC") != NULL;
}

// The tables take room only in a program that can tell what they hold.
static void declare_fault_tables(GeLowering *lowering) {
    VEC_EACH (block, lowering->program->blocks) {
        GE_EACH_ELEMENT(element, block) {
            if (!can_read_fault_tables(element)) continue;
            IrArea *area = ir_area_new(lowering->module, PLC_GE_FAULT_AREA, PLC_GE_FAULT_AREA_BYTES * 8, 0);
            area->used_bits = area->bits;
            retain(lowering, area, 0, area->bits);
            return;
        }
    }
}

static void declare_retention(GeLowering *lowering) {
    for (GeTable table = 0; table < GE_L; table++) {
        if (table == GE_Q || table == GE_M)
            retain_by_coil(lowering, table);
        else if (lowering->family->retained_tables & 1U << table)
            retain(lowering, lowering->areas[table], 0, lowering->areas[table]->bits);
    }
    VEC_EACH (block, lowering->program->blocks) {
        IrArea *locals = lowering->blocks[block->id].locals;
        if (locals) retain(lowering, locals, 0, locals->bits);
    }
    declare_fault_tables(lowering);
}

// ---- Names

static void name_reference(GeLowering *lowering, const char *name, const GeNickname *nickname) {
    const GeOperand *reference = &nickname->reference;
    // A name alone does not make an image carry its address.
    const IrPlace *place = ir_place_area_indexed(lowering->module, ge_area(lowering, reference->table),
                                                 reference->index * ge_address_bits(reference->table), NULL, 0,
                                                 lowering->types[ge_is_discrete(reference->table) ? GE_BIT : GE_INT]);
    IrField *field = ir_type_add_alias(lowering->module, lowering->module->symbols, name, place);
    field->span = nickname->span;
    field->description = nickname->description;
}

static void declare_names(GeLowering *lowering) {
    GeProgram *program = lowering->program;
    VEC_EACH (block, program->blocks) {
        lowering->block = block;
        VEC_EACH (nickname, block->nicknames) {
            if (!nickname->spelling) continue;
            name_reference(lowering,
                           block->name ? arena_format(lowering->arena, "%s.%s", block->name->upper, nickname->spelling)
                                       : nickname->spelling,
                           nickname);
        }
    }
    const GeSystemBit *bit;
    for (size_t i = 0; (bit = ge_system_bit_at(i)); i++) {
        const GeNickname *nickname = ge_nickname_find(program, program->blocks.items[0], bit->name);
        if (nickname && !nickname->span.begin) name_reference(lowering, bit->name, nickname);
    }
}

// ---- Sweeps

typedef void BuildBody(GeLowering *lowering, const GeBlock *block);

static IrFunction *build(GeLowering *lowering, const char *name, BuildBody *body, const GeBlock *block) {
    IrFunction *function = ir_function_new(lowering->module, name, IR_VOID, block->span);
    IrBuilder builder = ir_builder_start(lowering->module, function);
    lowering->builder = &builder;
    body(lowering, block);
    ir_return(&builder, NULL);
    lowering->builder = NULL;
    return function;
}

static void run_block(GeLowering *lowering, const GeBlock *block) {
    if (lowering->ends_in_block) ir_zero(lowering->builder, ge_variable(lowering, "has_ended", IR_BOOL));
    ir_call(lowering->builder, lowering->blocks[block->id].function, (IrValue *[]){NULL});
}

static const IrPlace *trigger_memory(GeLowering *lowering, const GeBlock *block) {
    return ge_variable(lowering, arena_format(lowering->arena, "trigger.%u", block->id), IR_BOOL);
}

static void run_on_edge(GeLowering *lowering, const GeBlock *block) {
    IrBuilder *builder = lowering->builder;
    ge_bit(lowering, GE_I, block->trigger.index);
    IrValue *level = GE_CALL_LIBRARY(lowering, "plc_ge_input_level", IR_BOOL, ge_u32(lowering, block->trigger.index));
    IrValue *rises = ge_and(lowering, level, ir_not(builder, ir_load(builder, trigger_memory(lowering, block))));
    ir_store(builder, trigger_memory(lowering, block), level);
    IrBlock *after =
        ir_if(builder, ge_and(lowering, rises, ir_not(builder, ir_load(builder, ge_interrupt_mask(lowering, block)))));
    run_block(lowering, block);
    ir_begin(builder, after);
}

static int64_t greatest_common_divisor(int64_t a, int64_t b) {
    return b ? greatest_common_divisor(b, a % b) : a;
}

// All tasks have one priority, so none interrupts another and they can share the variables of this front end.
static void add_task(GeLowering *lowering, const GeBlock *block, BuildBody *body) {
    IrModule *module = lowering->module;
    const char *name = lowering->blocks[block->id].function->name;
    IrTask task = {.name = name,
                   .trigger = PLC_TRIGGER_CYCLIC,
                   .interval_ns = block->interval_ns,
                   .run = build(lowering, arena_format(lowering->arena, "%s.task", name), body, block)};
    VEC_PUSH(lowering->arena, module->tasks, task);
    module->tick_ns = greatest_common_divisor(module->tick_ns, block->interval_ns);
}

static void power_up(GeLowering *lowering, const GeBlock *main UNUSED) {
    GE_CALL_LIBRARY(lowering, "plc_ge_power_up", IR_VOID, ir_bool(lowering->builder, lowering->family->mask == GE_70));
}

// Calls `visit` for each watched bit that the input scan or the system writes.
static void each_scanned_bit(GeLowering *lowering, GeTable table,
                             void (*visit)(IrBuilder *, const GeWatched *, IrValue *value)) {
    for (uint32_t index = 0; lowering->watched[table] && index < lowering->family->sizes[table]; index++) {
        const GeWatched *watched = &lowering->watched[table][index];
        if (watched->former)
            visit(lowering->builder, watched, ir_load(lowering->builder, ge_bit(lowering, table, index)));
    }
}

static void remember(IrBuilder *builder, const GeWatched *watched, IrValue *value) {
    ir_store(builder, watched->former, value);
}

static void compare(IrBuilder *builder, const GeWatched *watched, IrValue *value) {
    ir_store(builder, watched->changed, ir_binary(builder, IR_XOR, value, ir_load(builder, watched->former)));
    remember(builder, watched, value);
}

static void start(GeLowering *lowering, const GeBlock *main UNUSED) {
    IrBuilder *builder = lowering->builder;
    VEC_EACH (place, lowering->cleared_at_start) ir_zero(builder, place);
    for (GeTable table = 0; (int)table < GE_DISCRETE_COUNT; table++) each_scanned_bit(lowering, table, remember);
    VEC_EACH (block, lowering->program->blocks)
        if (block->trigger.kind)
            ir_store(builder, trigger_memory(lowering, block),
                     ir_load(builder, ge_bit(lowering, GE_I, block->trigger.index)));
}

// The part of %I that the program's functions write, or one without bits.
static GeOperand written_inputs(const GeLowering *lowering) {
    uint32_t first = UINT32_MAX, end = 0;
    VEC_EACH (block, lowering->program->blocks) {
        GE_EACH_ELEMENT(element, block) {
            for (uint32_t i = 0; element->opcode.instruction->parameters[i].name; i++) {
                const GeOperand *operand = &element->operands[i];
                if (operand->kind != GE_OPERAND_REFERENCE || operand->table != GE_I || !ge_writes_operand(element, i))
                    continue;
                if (operand->index < first) first = operand->index;
                if (operand->index + ge_operand_bits(operand) > end) end = operand->index + ge_operand_bits(operand);
            }
        }
    }
    return (GeOperand){.index = first, .count = end && lowering->family->scans_all_inputs ? end - first : 0};
}

static void begin_sweep(GeLowering *lowering, const GeBlock *main UNUSED) {
    IrBuilder *builder = lowering->builder;
    GeOperand written = written_inputs(lowering);
    for (GeTable table = GE_S; table <= GE_SC; table++) each_scanned_bit(lowering, table, compare);
    IrBlock *after =
        ir_if(builder, ir_load(builder, ge_library_variable(lowering, "plc_ge_has_scanned_inputs", IR_BOOL)));
    if (written.count)
        GE_CALL_LIBRARY(lowering, "plc_ge_rescan_inputs", IR_VOID, ge_u32(lowering, written.index),
                        ge_u32(lowering, written.count));
    each_scanned_bit(lowering, GE_I, compare);
    ir_begin(builder, after);
}

static void run_last_sweep(GeLowering *lowering, const GeBlock *main) {
    IrBlock *after = ir_if(lowering->builder, GE_CALL_LIBRARY(lowering, "plc_ge_begin_last_sweep", IR_BOOL, NULL));
    run_block(lowering, main);
    ir_begin(lowering->builder, after);
}

void ge_describe_controller(GeLowering *lowering) {
    IrModule *module = lowering->module;
    const GeBlock *main = lowering->program->blocks.items[0];
    declare_retention(lowering);
    declare_names(lowering);
    // A slow periodic block must not slow the main program down.
    module->tick_ns = SWEEP_MS * PLC_NS_PER_MS;
    VEC_EACH (block, lowering->program->blocks) {
        if (block->trigger.kind) add_task(lowering, block, run_on_edge);
    }
    VEC_EACH (block, lowering->program->blocks)
        if (block->interval_ns) add_task(lowering, block, run_block);
    add_task(lowering, main, run_block);

    module->hooks[PLC_HOOK_INITIALISE] = build(lowering, "ge.power_up", power_up, main);
    module->hooks[PLC_HOOK_STARTED] = build(lowering, "ge.start", start, main);
    module->hooks[PLC_HOOK_STARTED]->flags |= IR_FUNCTION_COLD;
    if (lowering->family->runs_last_sweep)
        module->hooks[PLC_HOOK_STOPPED] = build(lowering, "ge.last_sweep", run_last_sweep, main);
    bool has_work = written_inputs(lowering).count;
    for (int table = 0; table < GE_DISCRETE_COUNT; table++) has_work |= lowering->watched[table] != NULL;
    if (has_work) module->hooks[PLC_HOOK_BEFORE_TICK] = build(lowering, "ge.begin_sweep", begin_sweep, main);
}
