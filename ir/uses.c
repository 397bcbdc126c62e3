#include "ir/uses.h"

#include "support/map.h"
#include "support/name.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool ir_is_users_text(const IrModule *module, Span span) {
    const Source *source = source_line_of(module->sources, span).source;
    return source && !source->is_builtin;
}

bool ir_is_users_function(const IrModule *module, const IrFunction *function) {
    for (size_t i = 0; i < PLC_HOOK_COUNT; i++)
        if (module->hooks[i] == function) return false;
    return !(function->flags & IR_FUNCTION_COLD) && ir_is_users_text(module, function->span);
}

// ---- Spellings

static bool find_numbers(const IrAddressForm *form, uint32_t bit, uint32_t *numbers) {
    if (bit < form->first_bit) return false;
    uint32_t rest = bit - form->first_bit;
    for (uint32_t i = 0; i < form->part_count; i++) {
        const PlcAddressPart *part = &form->parts[i];
        uint32_t steps = part->stride ? rest / part->stride : 0;
        if (steps > part->high - part->low) return false;
        numbers[i] = part->low + steps;
        rest -= steps * part->stride;
    }
    return rest == 0;
}

static const char *spell(Arena *arena, const IrAddressForm *form, const uint32_t *numbers) {
    const char *text = form->picture ? "" : form->prefix, *picture = form->picture;
    for (uint32_t i = 0; i < form->part_count; i++) {
        char separator[] = {(char)form->parts[i].separator, '\0'};
        int before = picture ? (int)strcspn(picture, "0") : 1,
            digits = picture ? (int)strspn(picture + before, "0") : 1;
        text = arena_format(arena, "%s%.*s%0*u", text, before, picture ? picture : separator, digits, numbers[i]);
        if (picture) picture += before + digits;
    }
    return text;
}

const char *ir_address_spelling(const IrModule *module, const IrPlace *place) {
    if (place->kind != IR_PLACE_AREA) return NULL;
    const IrType *type = place->type->kind == IR_TYPE_ARRAY ? place->type->element : place->type;
    uint32_t bit = place->bit + (place->value && place->value->op == IR_CONSTANT ? (uint32_t)place->value->integer : 0);
    uint32_t numbers[PLC_ADDRESS_MAX_PARTS];
    const IrAddressForm *best = NULL;
    for (uint32_t i = 0; i < module->address_forms.count; i++) {
        const IrAddressForm *form = &module->address_forms.items[i];
        if (form->area != place->area || !find_numbers(form, bit, numbers)) continue;
        if (ir_scalar_bits(form->type->scalar) == ir_scalar_bits(type->scalar))
            return spell(module->arena, form, numbers);
        if (!best) best = form;
    }
    return best && find_numbers(best, bit, numbers) ? spell(module->arena, best, numbers) : NULL;
}

const char *ir_type_spelling(Arena *arena, const IrType *type) {
    if (type->kind == IR_TYPE_ARRAY)
        return arena_format(arena, "ARRAY [%lld..%lld] OF %s", (long long)type->low, (long long)type->high,
                            ir_type_spelling(arena, type->element));
    if (type->kind == IR_TYPE_STRING)
        return arena_format(arena, "%sSTRING[%u]", type->element->size > 1 ? "W" : "", type->capacity);
    if (type->scalar == IR_PTR && type->element)
        return arena_format(arena, "REF_TO %s", type->element->name ? type->element->name : "ANY");
    return type->name ? type->name : "?";
}

// ---- Names

typedef struct {
    const IrModule *module;
    Arena *arena;
    NameTable *keys;
    Map aliases;     // From a place's key to its name.
    Map subjects;    // From the name or address.
    Map instance_of; // From a program's type to the name of its instance, or to `several`.
    Map types_seen;
    Map is_consumed; // Addresses whose purpose is known.
    IrSubjectVec all;
    const IrFunction *function;
} Finder;

static const char several[] = "";

static const Name *key_of(Finder *finder, const IrPlace *place) {
    const IrPlace *root = ir_place_root(place);
    bool is_area = root->kind == IR_PLACE_AREA;
    char key[64];
    snprintf(key, sizeof key, "%c%u %u %u %u", is_area ? 'a' : 'g', is_area ? root->area->id : root->variable->id,
             ir_place_offset(place), place->bit,
             is_area ? place->type->scalar == IR_BOOL : (unsigned)place->type->size);
    return name_of(finder->keys, key);
}

static void note_aliases(Finder *finder, const IrType *type, const char *prefix) {
    while (type->kind == IR_TYPE_ARRAY) type = type->element;
    if (type->kind != IR_TYPE_STRUCT || map_get(&finder->types_seen, type)) return;
    map_put(finder->arena, &finder->types_seen, type, type);
    VEC_EACH (field, type->fields) {
        if (!field->name || (!field->alias && field->type->kind == IR_TYPE_SCALAR)) continue;
        const char *name = arena_format(finder->arena, "%s%s", prefix, field->name);
        if (field->alias && !map_get(&finder->aliases, key_of(finder, field->alias)))
            map_put(finder->arena, &finder->aliases, key_of(finder, field->alias), name);
        if (!*prefix && field->flags & PLC_FIELD_TRANSPARENT)
            map_put(finder->arena, &finder->instance_of, field->type,
                    map_get(&finder->instance_of, field->type) ? several : name);
        note_aliases(finder, field->type, arena_format(finder->arena, "%s.", name));
    }
}

static const IrValue *origin_of(const IrValue *pointer) {
    while (pointer->op == IR_OFFSET) pointer = pointer->operands[0];
    return pointer;
}

static const char *name_of_place(Finder *finder, const IrPlace *place);

static const char *name_of_pointee(Finder *finder, const IrValue *pointer) {
    const IrType *instance = finder->function->instance;
    pointer = origin_of(pointer);
    if (pointer->op == IR_LOAD || pointer->op == IR_ADDRESS) return name_of_place(finder, pointer->place);
    if (pointer->op != IR_PARAMETER || pointer->id != 0 || !instance) return NULL;
    const char *name = map_get(&finder->instance_of, instance);
    return name && name != several ? name : instance->name;
}

static const char *name_of_place(Finder *finder, const IrPlace *place) {
    Arena *arena = finder->arena;
    const char *name = ir_place_is_fixed(place) ? map_get(&finder->aliases, key_of(finder, place)) : NULL;
    if (name || place->kind == IR_PLACE_AREA) return name;
    if (place->kind == IR_PLACE_POINTEE) return name_of_pointee(finder, place->value);
    if (place->kind == IR_PLACE_VARIABLE) {
        const IrVariable *local = place->variable;
        return local->owner && local->name ? arena_format(arena, "%s.%s", local->owner->name, local->name) : NULL;
    }
    name = name_of_place(finder, place->base);
    if (!name || place->kind != IR_PLACE_FIELD || place->base->type->kind == IR_TYPE_STRING) return name;
    if (place->field->flags & PLC_FIELD_TRANSPARENT) return name;
    bool is_in_element = place->base->kind == IR_PLACE_ELEMENT;
    return place->field->name ? arena_format(arena, "%s%s.%s", name, is_in_element ? "[]" : "", place->field->name)
                              : NULL;
}

// ---- Uses

static void add_use(Finder *finder, IrSubject model, IrUseKind kind, Span span) {
    if (!model.name && !model.address) return;
    const Name *key = name_of(finder->keys, model.name ? model.name : model.address);
    IrSubject *subject = map_get(&finder->subjects, key);
    if (!subject) {
        subject = arena_copy(finder->arena, &model, sizeof model);
        map_put(finder->arena, &finder->subjects, key, subject);
        VEC_PUSH(finder->arena, finder->all, subject);
    }
    VEC_PUSH(finder->arena, subject->uses, ((IrUse){kind, span}));
}

static void use_place(Finder *finder, const IrPlace *place, IrUseKind kind, Span span) {
    const char *address = ir_address_spelling(finder->module, ir_place_root(place));
    add_use(finder, (IrSubject){name_of_place(finder, place), address, .place = place}, kind, span);
}

static void use_pointer(Finder *finder, const IrValue *pointer, IrUseKind kind, Span span) {
    pointer = origin_of(pointer);
    if (pointer->op != IR_ADDRESS) return;
    map_put(finder->arena, &finder->is_consumed, pointer, pointer);
    use_place(finder, pointer->place, kind, span);
}

static void visit_call(Finder *finder, const IrValue *call) {
    const IrFunction *callee = call->callee;
    if (callee->instance && !(callee->flags & IR_FUNCTION_COLD))
        use_pointer(finder, call->arguments[0], IR_USE_CALL, call->span);
    if (ir_is_users_function(finder->module, callee) && !(callee->flags & IR_FUNCTION_GENERATED))
        add_use(finder, (IrSubject){.name = callee->name}, IR_USE_CALL, call->span);
    for (uint32_t i = 0; callee->flags & IR_FUNCTION_READS_ONLY && i < callee->parameters.count; i++)
        use_pointer(finder, call->arguments[i], IR_USE_READ, call->span);
}

// A load of the address that an in-out holds is no use by itself.
static bool is_indirection(const IrPlace *place) {
    return (place->kind == IR_PLACE_FIELD && place->field->flags & PLC_FIELD_INDIRECT) ||
           (place->kind == IR_PLACE_VARIABLE && place->variable->is_indirect);
}

static void visit(Finder *finder, const IrValue *instruction) {
    Span span = instruction->span;
    switch (instruction->op) {
    case IR_LOAD:
        if (!is_indirection(instruction->place)) use_place(finder, instruction->place, IR_USE_READ, span);
        break;
    case IR_COPY: use_place(finder, instruction->source, IR_USE_READ, span); // fall through
    case IR_STORE:
    case IR_ZERO: use_place(finder, instruction->place, IR_USE_WRITE, span); break;
    case IR_MOVE_TEXT:
        use_pointer(finder, instruction->operands[0], IR_USE_WRITE, span);
        use_pointer(finder, instruction->operands[1], IR_USE_READ, span);
        break;
    case IR_CALL: visit_call(finder, instruction); break;
    default: break;
    }
}

static void visit_function(Finder *finder, const IrFunction *function) {
    finder->function = function;
    VEC_EACH (block, function->blocks)
        LIST_EACH (instruction, block->first)
            if (ir_is_users_text(finder->module, instruction->span)) visit(finder, instruction);
    VEC_EACH (block, function->blocks)
        LIST_EACH (instruction, block->first)
            if (instruction->op == IR_ADDRESS && !map_get(&finder->is_consumed, instruction) &&
                ir_is_users_text(finder->module, instruction->span) &&
                ir_place_root(instruction->place)->type->kind != IR_TYPE_STRING &&
                !(instruction->place->base && instruction->place->base->type->kind == IR_TYPE_STRING))
                use_place(finder, instruction->place, IR_USE_ADDRESS, instruction->span);
}

static int by_name(const void *a, const void *b) {
    const IrSubject *first = *(const IrSubject *const *)a, *second = *(const IrSubject *const *)b;
    if (!first->address != !second->address) return first->address ? 1 : -1;
    int order = first->address ? strverscmp(first->address, second->address) : 0;
    return order ? order : strcasecmp(first->name ? first->name : "", second->name ? second->name : "");
}

IrSubjectVec ir_find_uses(const IrModule *module) {
    Finder finder = {.module = module, .arena = module->arena, .keys = name_table_new(module->arena)};
    note_aliases(&finder, module->symbols, "");
    VEC_EACH (function, module->functions)
        if (ir_is_users_function(module, function)) visit_function(&finder, function);
    if (finder.all.count) qsort((void *)finder.all.items, finder.all.count, sizeof *finder.all.items, by_name);
    return finder.all;
}
