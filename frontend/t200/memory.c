// Where operands lie, and what they hold.
#include "frontend/t200/lower.h"

IrScalar t200_scalar(T200Width width) {
    static const IrScalar scalars[] = {IR_BOOL, IR_I16, IR_I32};
    return scalars[width];
}

static uint32_t group_count(const T200Memory *memory) {
    return memory->last_group - memory->first_group + 1;
}

static IrArea *area_of_group(const T200Storage *storage, uint32_t group) {
    return storage->spread && storage->is_group_spread[group] ? storage->spread : storage->area;
}

const IrPlace *t200_place_at(T200Lowering *lowering, T200Location location, IrScalar type) {
    uint32_t group = location.bit / t200_memories[location.memory].group_bits;
    return ir_place_area(lowering->module, area_of_group(&lowering->storage[location.memory], group), location.bit,
                         ir_type_plain(lowering->module, type));
}

const IrPlace *t200_place(T200Lowering *lowering, const T200Operand *address) {
    return t200_place_at(lowering, t200_locate(address), t200_scalar(t200_width(address)));
}

const IrPlace *t200_place_of_groups(T200Lowering *lowering, T200MemoryKind memory, uint32_t first, uint32_t count) {
    IrModule *module = lowering->module;
    IrArea *area = lowering->storage[memory].area;
    uint32_t group_bits = t200_memories[memory].group_bits;
    IrScalar element = area->flags & PLC_AREA_SPREAD ? IR_BOOL : IR_U16;
    const IrType *type =
        ir_type_array(module, ir_type_plain(module, element), 1, count * group_bits / ir_scalar_bits(element));
    return ir_place_area(module, area, first * group_bits, type);
}

IrValue *t200_address_of(T200Lowering *lowering, T200MemoryKind memory) {
    return ir_address(&lowering->builder,
                      t200_place_of_groups(lowering, memory, 0, group_count(&t200_memories[memory])));
}

const IrPlace *t200_hidden(T200Lowering *lowering, const char *name, IrScalar type) {
    IrModule *module = lowering->module;
    return ir_place_variable(module, ir_global_new(module, arena_format(module->arena, "t200.%s", name),
                                                   ir_type_plain(module, type), (Span){0}));
}

IrValue *t200_value(T200Lowering *lowering, const T200Operand *operand) {
    if (!t200_is_constant(operand)) return ir_load(&lowering->builder, t200_place(lowering, operand));
    return ir_integer(&lowering->builder, t200_scalar(t200_width(operand)), operand->value);
}

IrValue *t200_modified(T200Lowering *lowering, T200Modifier modifier, IrValue *value) {
    if (modifier == T200_NOT) return ir_not(&lowering->builder, value);
    return modifier == T200_MINUS ? ir_binary(&lowering->builder, IR_NEG, value, NULL) : value;
}

IrValue *t200_operand_value(T200Lowering *lowering, const T200Instruction *query) {
    return t200_modified(lowering, query->modifier, t200_value(lowering, &query->operand));
}

// ---- Areas

static void note_use(T200Lowering *lowering, const T200Operand *operand, bool of_bits) {
    if (t200_is_constant(operand) || (t200_width(operand) == T200_BIT) != of_bits) return;
    T200Location location = t200_locate(operand);
    bool *is_group_spread = lowering->storage[location.memory].is_group_spread;
    if (is_group_spread) is_group_spread[location.bit / t200_memories[location.memory].group_bits] = of_bits;
}

static void note_uses(T200Lowering *lowering, bool of_bits) {
    VEC_EACH (instruction, lowering->program->instructions) {
        if (instruction->kind != T200_OPERATION) continue;
        note_use(lowering, &instruction->operand, of_bits);
        if (instruction->preset) note_use(lowering, &instruction->preset->value, of_bits);
    }
}

static void declare_areas(T200Lowering *lowering) {
    IrModule *module = lowering->module;
    for (T200MemoryKind kind = 0; kind < T200_MEMORY_COUNT; kind++) {
        const T200Memory *memory = &t200_memories[kind];
        T200Storage *storage = &lowering->storage[kind];
        storage->area = ir_area_new(module, memory->name, group_count(memory) * memory->group_bits, memory->area_flags);
        if (memory->is_overlaid) storage->is_group_spread = ARENA_ARRAY(module->arena, bool, group_count(memory));
    }
    note_uses(lowering, true);
    note_uses(lowering, false); // Words have the last say.

    for (T200MemoryKind kind = 0; kind < T200_MEMORY_COUNT; kind++) {
        const T200Memory *memory = &t200_memories[kind];
        T200Storage *storage = &lowering->storage[kind];
        uint32_t groups = memory->is_overlaid ? group_count(memory) : 0;
        while (groups && !storage->is_group_spread[groups - 1]) groups--;
        if (groups)
            storage->spread = ir_area_new(module, arena_format(module->arena, "%s_bits", memory->name),
                                          groups * memory->group_bits, PLC_AREA_SPREAD);
    }
}

// ---- Addresses, as scenarios spell them

// Completes a form, whose parts so far lead to `first_group`, with the channel.
static void add_form(T200Lowering *lowering, T200ClassKind kind, T200MemoryKind memory, uint32_t first_group,
                     IrAddressForm form) {
    form.prefix = t200_classes[kind].letters;
    form.type = ir_type_plain(lowering->module, t200_scalar(t200_classes[kind].width));
    form.picture = arena_format(lowering->module->arena, "%s %s,00", form.prefix,
                                form.part_count > 1                                              ? "0.00"
                                : t200_memories[t200_classes[kind].memories[0]].last_group < 100 ? "00"
                                                                                                 : "000");
    form.area = area_of_group(&lowering->storage[memory], first_group);
    form.first_bit = first_group * t200_memories[memory].group_bits;
    form.parts[form.part_count++] = (PlcAddressPart){0, t200_last_channel(kind), t200_channel_bits(kind), ','};
    VEC_PUSH(lowering->module->arena, lowering->module->address_forms, form);
}

static void add_io_forms(T200Lowering *lowering, T200ClassKind kind, T200MemoryKind memory) {
    uint32_t slot_bits = t200_memories[memory].group_bits;
    for (const T200Rack *rack = t200_racks; rack < t200_racks + T200_RACK_COUNT; rack++) {
        uint32_t first_group = rack->first_line * T200_SLOTS_PER_LINE + rack->first_slot;
        PlcAddressPart line = {rack->first_line, rack->last_line, T200_SLOTS_PER_LINE * slot_bits, 0};
        PlcAddressPart slot = {rack->first_slot, rack->last_slot, slot_bits, '.'};
        add_form(lowering, kind, memory, first_group, (IrAddressForm){.part_count = 2, .parts = {line, slot}});
        slot.separator = 0;
        if (rack->first_line == 0)
            add_form(lowering, kind, memory, first_group, (IrAddressForm){.part_count = 1, .parts = {slot}});
    }
}

// One form for each run of groups that lie in one area.
static void add_group_forms(T200Lowering *lowering, T200ClassKind kind, T200MemoryKind memory_kind) {
    const T200Memory *memory = &t200_memories[memory_kind];
    const T200Storage *storage = &lowering->storage[memory_kind];
    for (uint32_t first = 0, end = 1; first < group_count(memory); first = end++) {
        while (end < group_count(memory) && area_of_group(storage, end) == area_of_group(storage, first)) end++;
        PlcAddressPart group = {memory->first_group + first, memory->first_group + end - 1, memory->group_bits, 0};
        add_form(lowering, kind, memory_kind, first, (IrAddressForm){.part_count = 1, .parts = {group}});
    }
}

static void declare_view_types(IrModule *module) {
    static const struct {
        const char *name;
        IrScalar scalar;
        PlcNotation notation;
    } views[] = {
        {"BOOL", IR_BOOL, PLC_NOTATION_PLAIN}, {"INT", IR_I16, PLC_NOTATION_PLAIN},
        {"UINT", IR_U16, PLC_NOTATION_PLAIN},  {"WORD", IR_U16, PLC_NOTATION_HEX},
        {"DINT", IR_I32, PLC_NOTATION_PLAIN},  {"UDINT", IR_U32, PLC_NOTATION_PLAIN},
        {"DWORD", IR_U32, PLC_NOTATION_HEX},   {"REAL", IR_F32, PLC_NOTATION_PLAIN},
    };
    for (size_t i = 0; i < COUNT_OF(views); i++)
        VEC_PUSH(module->arena, module->view_types,
                 ir_type_scalar(module, views[i].name, views[i].scalar, views[i].notation));
}

void t200_declare_memory(T200Lowering *lowering) {
    IrModule *module = lowering->module;
    declare_areas(lowering);
    for (T200ClassKind kind = 0; kind < T200_CLASS_COUNT; kind++)
        for (unsigned i = 0; i < t200_classes[kind].memory_count; i++)
            (t200_class_is_io(kind) ? add_io_forms : add_group_forms)(lowering, kind, t200_classes[kind].memories[i]);
    declare_view_types(module);
    VEC_EACH (symbol, lowering->program->symbols)
        ir_type_add_alias(module, module->symbols, symbol->spelling, t200_place(lowering, &symbol->operand))->span =
            symbol->span;
}
