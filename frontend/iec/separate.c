#include "frontend/iec/separate.h"

static const Name *qualified(const Compilation *compilation, const char *prefix, Ident ident) {
    return name_of(compilation->names,
                   arena_format(compilation->arena, "%s%s", prefix, ident.name ? ident.name->upper : ""));
}

static const char *inner_prefix(const Compilation *compilation, const char *prefix, const Decl *space) {
    return arena_format(compilation->arena, "%s%s.", prefix, source_spelling(compilation->sources, space->value->span));
}

// One without a plain name, such as an entry of VAR_CONFIG, is known by its whole text.
static const Name *variable_key(const Compilation *compilation, const char *prefix, const VarDecl *variable) {
    if (variable->name && variable->name->kind == EXPR_NAME)
        return qualified(compilation, prefix, variable->name->ident);
    return name_of(compilation->names, source_spelling(compilation->sources, variable->span));
}

static void note_names(const Compilation *compilation, const Decl *holder, const char *prefix, Map *declared) {
    VEC_EACH (variable, holder->variables)
        map_put(compilation->arena, declared, variable_key(compilation, prefix, variable), variable);
    VEC_EACH (member, holder->members) {
        if (member->kind == DECL_NAMESPACE)
            note_names(compilation, member, inner_prefix(compilation, prefix, member), declared);
        else
            map_put(compilation->arena, declared,
                    qualified(compilation, member->kind == DECL_CONFIGURATION ? " " : prefix, member->name), member);
    }
}

void separate_note_names(const Compilation *compilation, const Decl *file, Map *declared) {
    note_names(compilation, file, "", declared);
}

static void drop_declared(const Compilation *compilation, Decl *holder, const char *prefix, const Map *declared) {
    uint32_t kept = 0;
    VEC_EACH (variable, holder->variables)
        if (!map_get(declared, variable_key(compilation, prefix, variable))) holder->variables.items[kept++] = variable;
    holder->variables.count = kept;
    kept = 0;
    VEC_EACH (member, holder->members) {
        if (member->kind == DECL_NAMESPACE)
            drop_declared(compilation, member, inner_prefix(compilation, prefix, member), declared);
        else if (map_get(declared,
                         qualified(compilation, member->kind == DECL_CONFIGURATION ? " " : prefix, member->name)))
            continue;
        holder->members.items[kept++] = member;
    }
    holder->members.count = kept;
}

void separate_drop_declared(const Compilation *compilation, Decl *file, const Map *declared) {
    drop_declared(compilation, file, "", declared);
}

Variable *separate_assume_global(Unit *unit, const Variable *external) {
    Ident ident = external->decl->name->ident;
    Scope *scope = scope_new(unit, unit->global);
    scope->is_imported = true;
    scope->prefix = "";
    Variable *global = map_get(&unit->assumed_by_name, ident.name);
    if (global) return global;
    VarDecl *decl = ARENA_MAKE(unit->arena, VarDecl, external->decl->name, SECTION_GLOBAL, .type = external->decl->type,
                               .span = external->decl->span);
    global = ARENA_MAKE(unit->arena, Variable, decl, external->name, .scope = scope, .storage = STORAGE_STATIC,
                        .type = resolve_spec(unit, decl->type, external->scope), .is_used = true);
    map_put(unit->arena, &unit->assumed_by_name, ident.name, global);
    VEC_PUSH(unit->arena, unit->assumed_globals, global);
    return global;
}

static void leave_to_link(IrFunction *function) {
    if (!function) return;
    function->linkage = IR_IMPORTED;
    function->blocks.count = 0;
}

void separate_set_linkage(Unit *unit) {
    IrModule *module = unit->module;
    IrLinkage shared = unit->options->is_one_object ? IR_IMPORTED : IR_EXPORTED;
    VEC_EACH (area, module->areas) area->linkage = shared;
    VEC_EACH (global, module->globals) {
        if (global->bytes || global->is_foreign) continue;
        if (global->linkage == IR_PRIVATE) global->linkage = shared;
        // A VAR_EXTERNAL may spell it in another letter case.
        global->name =
            arena_format(unit->arena, "plc.data.%s", unit_name(unit, global->name + sizeof "plc.data")->upper);
    }
    VEC_EACH (symbol, unit->named_types)
        if (!symbol->scope->is_library) VEC_PUSH(unit->arena, module->declared_types, symbol->type->ir);
    if (!unit->options->is_one_object) return;
    leave_to_link(module->hooks[PLC_HOOK_INITIALISE]);
    VEC_EACH (task, module->tasks) {
        leave_to_link(task.run);
        leave_to_link(task.condition);
    }
    module->tasks.count = 0;
}
