#include "frontend/ge/operands.h"

#include <string.h>

static GeBlock *block_new(GeProgram *program, const Name *name, Span span) {
    GeBlock *block = ARENA_MAKE(program->arena, GeBlock, .name = name, .span = span, .id = program->blocks.count);
    VEC_PUSH(program->arena, program->blocks, block);
    return block;
}

GeProgram *ge_program_new(Compilation *compilation, const GeFamily *family) {
    Arena *arena = compilation->arena;
    GeProgram *program = ARENA_MAKE(arena, GeProgram, .compilation = compilation, .arena = arena, .family = family);
    uint32_t start = compilation->inputs.items[0]->base;
    block_new(program, NULL, (Span){start, start});
    const GeSystemBit *bit;
    for (size_t i = 0; (bit = ge_system_bit_at(i)); i++) {
        if (!(bit->families & family->mask)) continue;
        GeOperand reference = {.kind = GE_OPERAND_REFERENCE, .table = bit->table, .index = bit->number - 1};
        map_put(arena, &program->system_nicknames, ge_name(program, bit->name),
                ARENA_MAKE(arena, GeNickname, .spelling = bit->name, .reference = reference));
    }
    return program;
}

void ge_error(GeProgram *program, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(program->arena, format, arguments);
    va_end(arguments);
    if (program->is_printout && program->rung)
        diag_error(program->compilation->diag, span, "rung %u: %s", program->rung->number, text);
    else
        diag_error(program->compilation->diag, span, "%s", text);
}

const Name *ge_name(GeProgram *program, const char *text) {
    return name_of(program->compilation->names, text);
}

GeBlock *ge_block_add(GeProgram *program, GeWord name) {
    GeBlock *block = block_new(program, ge_name(program, name.text), name.span);
    const GeBlock *earlier = map_get(&program->block_map, block->name);
    if (earlier) {
        ge_error(program, name.span, "there is a block %s already", name.text);
        diag_note(program->compilation->diag, earlier->span, "it begins here");
    } else {
        map_put(program->arena, &program->block_map, block->name, block);
    }
    return block;
}

GeRung *ge_rung_add(GeProgram *program, GeBlock *block, uint32_t number, Span span) {
    GeRung *rung = ARENA_MAKE(program->arena, GeRung, .number = number, .span = span, .flow_count = GE_RAIL + 1);
    VEC_PUSH(program->arena, block->rungs, rung);
    return rung;
}

GeElement *ge_element_add(GeProgram *program, GeRung *rung, GeOpcode opcode, uint32_t input, Span span) {
    const GeInstruction *row = opcode.instruction;
    GeElement *element = ARENA_MAKE(program->arena, GeElement, .opcode = opcode, .span = span, .input = input,
                                    .length = 1, .time_base = program->family->time_bases[0],
                                    .operands = ARENA_ARRAY(program->arena, GeOperand, ge_parameter_count(row)));
    if (row->kind == GE_CONTACT || row->kind == GE_JOIN || row->kind == GE_FUNCTION || row->kind == GE_CALL)
        element->output = rung->flow_count++;
    VEC_PUSH(program->arena, rung->elements, element);
    return element;
}

bool *ge_find_used_flows(Arena *arena, const GeRung *rung) {
    bool *is_used = ARENA_ARRAY(arena, bool, rung->flow_count);
    VEC_EACH (element, rung->elements) {
        is_used[element->input] = is_used[element->second_input] = true;
        for (uint32_t i = 0; element->opcode.instruction->parameters[i].name; i++)
            if (element->operands[i].kind == GE_OPERAND_FLOW) is_used[element->operands[i].index] = true;
    }
    return is_used;
}

GeOperand *ge_operand(const GeElement *element, const char *parameter) {
    int index = ge_parameter_index(element->opcode.instruction, parameter);
    return index >= 0 && element->operands[index].kind != GE_OPERAND_NONE ? &element->operands[index] : NULL;
}

uint32_t ge_operand_bits(const GeOperand *operand) {
    return operand->count * ge_type_bits(operand->type);
}

bool ge_writes_operand(const GeElement *element, uint32_t index) {
    const GeParameter *parameter = &element->opcode.instruction->parameters[index];
    if (parameter->mode == GE_READS || parameter->mode == GE_FLOW_IN) return false;
    if (parameter->extent != GE_BY_IO_RANGE) return true;
    GeTable scanned = element->operands[0].table;
    return scanned == GE_I || scanned == GE_AI;
}

void ge_nickname_add(GeProgram *program, GeBlock *block, GeWord name, GeWord address, const char *description) {
    GeNickname *nickname = ARENA_MAKE(program->arena, GeNickname, .spelling = name.text, .description = description,
                                      .span = name.text ? name.span : address.span);
    if (*address.text != '%')
        ge_error(program, address.span, "expected an address such as %%I0001, not '%s'", address.text);
    else if (ge_read_address(program, block, address, &nickname->reference))
        ge_note_use(program, block, &nickname->reference, 1);

    const Name *key = name.text ? ge_name(program, name.text) : NULL;
    const GeNickname *earlier = key ? map_get(&block->nickname_map, key) : NULL;
    if (!earlier) {
        if (key) map_put(program->arena, &block->nickname_map, key, nickname);
        VEC_PUSH(program->arena, block->nicknames, nickname);
    } else if (earlier->reference.table != nickname->reference.table ||
               earlier->reference.index != nickname->reference.index) {
        ge_error(program, name.span, "the nickname %s stands for another address already", name.text);
        diag_note(program->compilation->diag, earlier->span, "it is declared here");
    }
}

const GeNickname *ge_nickname_find(GeProgram *program, const GeBlock *block, const char *spelling) {
    const Name *name = ge_name(program, spelling);
    const GeNickname *nickname = map_get(&block->nickname_map, name);
    if (!nickname) nickname = map_get(&program->blocks.items[0]->nickname_map, name);
    return nickname ? nickname : map_get(&program->system_nicknames, name);
}

const char *ge_address_spelling(const GeProgram *program, const GeOperand *reference) {
    const char *table = ge_table_name(reference->table);
    int digits = strlen(table) > 1 ? 4 : program->family->address_digits;
    return arena_format(program->arena, "%c%s%0*u", reference->is_indirect ? '@' : '%', table, digits,
                        reference->index + 1);
}
