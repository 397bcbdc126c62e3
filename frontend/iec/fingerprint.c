// A fingerprint covers what other code may have built in: layouts, signatures, constants and initial values. It leaves
// out bodies, a function's own variables, comments and layout of the text.
#include "frontend/iec/separate.h"

#include <ctype.h>

typedef struct {
    Unit *unit;
    Map layouts; // From an IrType to its hash.
    DeclarationVec declarations;
} Printer;

static uint64_t mix(uint64_t hash, uint64_t value) {
    hash = (hash ^ value) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 29;
}

static uint64_t mix_text(uint64_t hash, const char *text, bool ignores_case) {
    for (; text && *text; text++) hash = mix(hash, (uint64_t)(ignores_case ? toupper((uint8_t)*text) : (uint8_t)*text));
    return mix(hash, 1);
}

static uint64_t mix_expr(const Printer *printer, uint64_t hash, const Expr *expr) {
    char quote = 0;
    for (const char *at = expr ? source_spelling(printer->unit->diag->sources, expr->span) : ""; *at; at++) {
        if (*at == '\'' || *at == '"') quote = *at; // From here on, blanks and letter case may matter.
        if (quote || !isspace((uint8_t)*at)) hash = mix(hash, (uint64_t)(quote ? (uint8_t)*at : toupper((uint8_t)*at)));
    }
    return mix(hash, 2);
}

static uint64_t layout_of(Printer *printer, const IrType *type) {
    if (!type) return 0;
    const uint64_t *known = map_get(&printer->layouts, type);
    if (known) return *known;
    const uint64_t facts[] = {
        type->kind,          type->size,           type->scalar,   type->notation,   (uint64_t)type->unit_ns,
        (uint64_t)type->low, (uint64_t)type->high, type->capacity, type->is_counted, type->is_union};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(facts); i++) hash = mix(hash, facts[i]);
    // What a pointer points to has a fingerprint of its own.
    if (type->element)
        hash = type->scalar == IR_PTR ? mix_text(hash, type->element->name, true)
                                      : mix(hash, layout_of(printer, type->element));
    VEC_EACH (enumerator, type->enumerators)
        hash = mix(mix_text(hash, enumerator.name, true), (uint64_t)enumerator.value);
    VEC_EACH (field, type->fields)
        if (!field->alias)
            hash = mix(mix(mix_text(hash, field->name, true), field->offset), layout_of(printer, field->type));
    map_put(printer->unit->arena, &printer->layouts, type, arena_copy(printer->unit->arena, &hash, sizeof hash));
    return hash;
}

static uint64_t mix_place(Printer *printer, uint64_t hash, Variable *variable) {
    hash = mix(mix_text(hash, variable->name, true), layout_of(printer, variable_type(printer->unit, variable)->ir));
    return mix_expr(printer, hash, variable->decl->address);
}

static uint64_t mix_pou(Printer *printer, uint64_t hash, const Pou *pou) {
    if (!pou) return hash;
    hash = mix(mix(mix_text(hash, pou->name, false), pou->kind), pou->decl->modifiers); // Its symbol has its spelling.
    hash = mix_text(mix(hash, layout_of(printer, pou->structure)), pou->base ? pou->base->name : NULL, true);
    VEC_EACH (interface, pou->interfaces) hash = mix_text(hash, interface->name, true);
    VEC_EACH (variable, pou->variables) {
        bool is_own = variable->storage == STORAGE_LOCAL && !variable_is_parameter(variable) && variable != pou->result;
        if (is_own || variable_is(variable, SECTION_EXTERNAL)) continue;
        hash = mix(mix(mix_place(printer, hash, variable), variable->decl->section), variable->decl->modifiers);
        hash = mix_expr(printer, hash, variable->decl->initial);
    }
    VEC_EACH (member, pou->members) hash = mix_pou(printer, hash, member);
    return hash;
}

static void add(Printer *printer, const char *kind, const char *name, uint64_t fingerprint, bool has_one_home,
                Span span) {
    Unit *unit = printer->unit;
    const Source *source = source_line_of(unit->diag->sources, span).source;
    bool is_defined = false;
    VEC_EACH (input, unit->compilation->inputs) is_defined |= has_one_home && input == source;
    VEC_PUSH(unit->arena, printer->declarations, ((Declaration){kind, name, fingerprint, is_defined, span}));
}

static void add_global(Printer *printer, Variable *global, bool is_assumed) {
    Arena *arena = printer->unit->arena;
    if (global->scope->is_library || !global->name) return;
    const char *resource =
        global->has_namesakes ? arena_format(arena, "%s.", unit_text(printer->unit, global->resource->name)) : NULL;
    const char *name = arena_format(arena, "%s%s", resource ? resource : global->scope->prefix, global->name);
    add(printer, "VAR_GLOBAL", name, mix_place(printer, 0, global), !is_assumed, global->decl->span);
    // Only an object that has seen its value can have built that in.
    if (!is_assumed)
        add(printer, "the constant", arena_format(arena, "%s:=", name),
            variable_has(global, MODIFIER_CONSTANT) ? mix_expr(printer, 0, global->decl->initial) : 0, false,
            global->decl->span);
}

DeclarationVec separate_declarations(Unit *unit) {
    Printer printer = {.unit = unit};
    VEC_EACH (pou, unit->pous)
        if (!pou->scope->is_library && !pou->owner && pou->kind != DECL_STRUCT && pou->kind != DECL_UNION)
            add(&printer, decl_keyword(pou->kind), pou->name, mix_pou(&printer, 0, pou),
                !(pou->decl->modifiers & MODIFIER_EXTERNAL), pou->decl->name.span);
    VEC_EACH (symbol, unit->named_types) {
        if (symbol->scope->is_library) continue;
        const Type *type = symbol->type;
        uint64_t hash =
            mix_expr(&printer, mix(layout_of(&printer, type->ir), (uint64_t)type->first_value), symbol->decl->value);
        add(&printer, "TYPE", arena_format(unit->arena, "%s%s", symbol->scope->prefix, unit_text(unit, symbol->ident)),
            mix_text(mix_pou(&printer, hash, type->pou), type->parent ? type->parent->name : NULL, true), true,
            symbol->ident.span);
    }
    VEC_EACH (global, unit->globals) add_global(&printer, global, false);
    VEC_EACH (global, unit->assumed_globals) add_global(&printer, global, true);
    return printer.declarations;
}
