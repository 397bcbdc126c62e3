// EXTENDS and IMPLEMENTS: what they name, and whether a class keeps what they promise.
#include "frontend/iec/unit.h"

enum { MAX_ANCESTORS = 200 };

// Stops counting beyond MAX_ANCESTORS, which also bounds every later walk through them.
static void count_ancestors(const Pou *pou, uint32_t *count) {
    if ((*count)++ > MAX_ANCESTORS) return;
    if (pou->base) count_ancestors(pou->base, count);
    VEC_EACH (interface, pou->interfaces) count_ancestors(interface, count);
}

bool pou_descends_from(const Pou *pou, const Pou *ancestor) {
    if (pou == ancestor || (pou->base && pou_descends_from(pou->base, ancestor))) return true;
    VEC_EACH (interface, pou->interfaces)
        if (pou_descends_from(interface, ancestor)) return true;
    return false;
}

static Pou *find_ancestor(Unit *unit, const Pou *pou, const Expr *path, bool wants_interface) {
    Symbol *symbol =
        scope_resolve(unit, pou->scope, path, SYMBOL_TYPE, wants_interface ? "interface" : "class or function block");
    if (!symbol) return NULL;
    Pou *ancestor = symbol->pou;
    if (!ancestor || (ancestor->kind == DECL_INTERFACE) != wants_interface ||
        (pou->kind == DECL_CLASS && ancestor->kind == DECL_FUNCTION_BLOCK))
        diag_error(unit->diag, path->span, "'%s' is not %s", unit_text(unit, symbol->ident),
                   wants_interface           ? "an INTERFACE"
                   : pou->kind == DECL_CLASS ? "a CLASS"
                                             : "a CLASS or FUNCTION_BLOCK");
    else if (ancestor->decl->modifiers & MODIFIER_FINAL)
        diag_error(unit->diag, path->span, "'%s' is FINAL, and cannot be extended", ancestor->name);
    else if (pou_descends_from(ancestor, pou))
        diag_error(unit->diag, path->span, "'%s' would extend itself", pou->name);
    else
        return ancestor;
    return NULL;
}

static void link_ancestors(Unit *unit, Pou *pou) {
    if (pou->is_linked) return;
    pou->is_linked = true;
    if (!resolve_enter(unit, pou->decl->name.span)) return;
    VEC_EACH (path, pou->decl->bases) {
        if (path_index)
            diag_error(unit->diag, path->span, "a %s extends only one other", decl_keyword(pou->kind));
        else
            pou->base = find_ancestor(unit, pou, path, false);
    }
    if (pou->base) {
        pou->base->is_extended = true;
        link_ancestors(unit, pou->base);
    }
    VEC_EACH (path, pou->decl->interfaces) {
        Pou *interface = find_ancestor(unit, pou, path, true);
        if (!interface) continue;
        VEC_PUSH(unit->arena, pou->interfaces, interface);
        link_ancestors(unit, interface);
    }
    resolve_leave(unit);
    uint32_t count = 0;
    count_ancestors(pou, &count);
    if (count - 1 <= MAX_ANCESTORS) return; // It has counted itself.
    diag_error(unit->diag, pou->decl->name.span, "'%s' has more than %d ancestors", pou->name, MAX_ANCESTORS);
    pou->base = NULL;
    pou->interfaces.count = 0;
}

void inheritance_link(Unit *unit) {
    VEC_EACH (pou, unit->pous) link_ancestors(unit, pou);
}

Pou *pou_find_counterpart(const Pou *pou, const Pou *method) {
    for (; pou; pou = pou->base) {
        if (method->kind == DECL_FUNCTION_BLOCK) return (Pou *)pou;
        VEC_EACH (member, pou->members)
            if (member->kind == method->kind && member->decl->name.name == method->decl->name.name) return member;
    }
    return NULL;
}

// The next result or parameter from `*index` on, or NULL.
static Variable *next_in_signature(const Pou *method, uint32_t *index) {
    while (*index < method->variables.count) {
        Variable *variable = method->variables.items[(*index)++];
        if (variable == method->result || variable_is_parameter(variable)) return variable;
    }
    return NULL;
}

static void check_signature(Unit *unit, const Pou *method, const Pou *model) {
    for (uint32_t i = 0, j = 0;;) {
        Variable *own = next_in_signature(method, &i), *other = next_in_signature(model, &j);
        if (!own && !other) return;
        if (own && other && own->decl->section == other->decl->section &&
            own->decl->name->ident.name == other->decl->name->ident.name &&
            type_same(unit, variable_type(unit, own), variable_type(unit, other)))
            continue;
        diag_error(unit->diag, method->decl->name.span, "'%s' must have the same parameters and result as '%s'",
                   method->name, model->name);
        diag_note(unit->diag, model->decl->name.span, "that is declared here");
        return;
    }
}

static void check_override(Unit *unit, const Pou *method) {
    const Pou *model = pou_find_counterpart(method->owner->base, method);
    Span span = method->decl->name.span;
    bool says_override = method->decl->modifiers & MODIFIER_OVERRIDE;
    if (name_is(method->decl->name.name, "FB_INIT")) return; // Each class has its own.
    if (!model || model->decl->modifiers & MODIFIER_PRIVATE) {
        bool is_prototyped = false;
        VEC_EACH (interface, method->owner->interfaces)
            is_prototyped = is_prototyped || scope_find_member(interface->scope, method->decl->name.name, SYMBOL_ANY);
        if (says_override && !is_prototyped) diag_error(unit->diag, span, "'%s' has nothing to override", method->name);
        return;
    }
    if (model->decl->modifiers & MODIFIER_FINAL)
        diag_error(unit->diag, span, "'%s' is FINAL, and cannot be overridden", model->name);
    if (!says_override && !(model->decl->modifiers & MODIFIER_ABSTRACT))
        report_extension(unit->compilation, span, "overriding a method without OVERRIDE");
    check_signature(unit, method, model);
}

// Each method of `ancestor` and of its own ancestors needs a body in `pou`, unless that is abstract too.
static void check_promises(Unit *unit, const Pou *pou, const Pou *ancestor) {
    VEC_EACH (model, ancestor->members) {
        const Pou *method = pou_find_counterpart(pou, model);
        if (method && ancestor->kind == DECL_INTERFACE) check_signature(unit, method, model);
        if (!(pou->decl->modifiers & MODIFIER_ABSTRACT) && (!method || method->decl->modifiers & MODIFIER_ABSTRACT))
            diag_error(unit->diag, pou->decl->name.span, "'%s' does not implement '%s'", pou->name, model->name);
    }
    if (ancestor->base) check_promises(unit, pou, ancestor->base);
    VEC_EACH (interface, ancestor->interfaces) check_promises(unit, pou, interface);
}

void inheritance_check(Unit *unit, Pou *pou) {
    if (!pou_has_instances(pou)) return;
    VEC_EACH (method, pou->members) check_override(unit, method);
    check_promises(unit, pou, pou);
}
