// What a cold or warm start does: constants, then other globals, then program instances, then VAR_CONFIG.
#include "frontend/iec/instance.h"

// ---- VAR_CONFIG and VAR_ACCESS, whose paths start with a resource or a program instance

typedef struct {
    Operand operand;
    Instance *instance;  // That the path starts at.
    const IrPlace *slot; // Of a variable AT %I*: where its address is stored.
} Path;

static Instance *instance_named(Unit *unit, const Expr *path) {
    const Name *resource = path->kind == EXPR_MEMBER && path->left->kind == EXPR_NAME ? path->left->ident.name : NULL;
    if (path->kind != EXPR_NAME && !resource) return NULL;
    VEC_EACH (instance, unit->instances) {
        const Decl *decl = instance->decl ? instance->decl : instance->program->decl;
        if (decl->name.name == path->ident.name &&
            (!resource || (instance->resource && instance->resource->name.name == resource)))
            return instance;
    }
    return NULL;
}

static Path follow_path(Context *context, const Expr *expr) {
    Unit *unit = context->unit;
    Instance *instance = instance_named(unit, expr);
    if (instance) return (Path){instance_operand(unit, instance, expr->span), instance, NULL};
    if (expr->kind != EXPR_MEMBER) return (Path){.operand = evaluate_unread(context, expr)};
    for (uint32_t i = 0; unit->configuration && expr->left->kind == EXPR_NAME && i < unit->configuration->members.count;
         i++) {
        const Decl *resource = unit->configuration->members.items[i];
        if (resource->kind != DECL_RESOURCE || resource->name.name != expr->left->ident.name) continue;
        context->scope = resource_scope(unit, resource);
        return (Path){.operand = evaluate_unread(context, expr_name(unit->compilation, expr->ident))};
    }
    Path path = follow_path(context, expr->left);
    Operand holder = path.operand;
    Variable *variable =
        holder.kind == OPERAND_PLACE && holder.type->pou ? pou_find_variable(holder.type->pou, expr->ident.name) : NULL;
    if (!variable || variable->storage == STORAGE_LOCAL)
        return (Path){.operand = operand_error(context, expr->ident.span,
                                               holder.kind ? "there is no variable '%s' here" : NULL,
                                               unit_text(unit, expr->ident))};
    path.operand = variable_operand(context, variable, holder.place, holder.type->pou, expr->span);
    path.slot = variable->is_indirect && variable->decl->address
                    ? variable_slot(context, variable, holder.place, holder.type->pou)
                    : NULL;
    return path;
}

static void add_copy(Context *context, StmtVec *statements, Operand to, Operand from) {
    const Compilation *compilation = context->unit->compilation;
    VEC_PUSH(context->unit->arena, *statements,
             stmt_expression(compilation, expr_assign(compilation, ASSIGN_VALUE, expr_evaluated(context, to),
                                                      expr_evaluated(context, from))));
}

// Points a variable declared AT %I* at its address. A bit within a byte has none, so it is copied around its program.
static void locate(Context *context, const VarDecl *decl, Path *path) {
    Unit *unit = context->unit;
    Variable *variable = path->operand.variable;
    char location = decl->address->address->location;
    if (!path->slot || !path->instance || !ir_place_is_fixed(path->slot) ||
        variable->decl->address->kind != EXPR_ADDRESS || variable->decl->address->address->location != location) {
        diag_error(unit->diag, decl->address->span,
                   "%s is not a variable of a program's instance that is declared AT %%%c*",
                   operand_spelling(context, &path->operand), location);
        return;
    }
    const Type *type = address_fit_type(unit, decl->address, path->operand.type);
    if (type->kind && type != path->operand.type)
        diag_error(unit->diag, decl->address->span, "a %s at %%%c* needs an address of 64 bits", type->name, location);
    const IrPlace *place = type == path->operand.type ? address_place(unit, decl->address, type) : NULL;
    if (!place) return;
    variable->is_configured = true;
    Operand located = operand_place(type, place, decl->span);
    if (variable->decl->initial) assign(context, located, path->operand);
    if (ir_place_storage(place) == PLC_STORAGE_BYTES) {
        ir_store(&context->ir, path->slot, operand_address(context, &located));
    } else {
        Operand spare =
            operand_place(type, ir_place_field(unit->module, path->slot->base, variable->spare_field), decl->span);
        add_copy(context, &path->instance->before, spare, located);
        if (location != 'I') add_copy(context, &path->instance->after, located, spare);
    }
    path->operand = located;
}

static void configure(Context *context, const VarDecl *decl) {
    Unit *unit = context->unit;
    Scope *scope = context->scope = unit->configuration_scope ? unit->configuration_scope : unit->global;
    context->ir.span = decl->span;
    bool is_access = decl->section == SECTION_ACCESS;
    if (!decl->name) {
        diag_error(unit->diag, decl->span, "expected the path of a variable");
        return;
    }
    Path path = follow_path(context, is_access ? decl->address : decl->name);
    const Operand *variable = &path.operand;
    const Type *type = resolve_spec(unit, decl->type, scope);
    if (variable->kind == OPERAND_INVALID) return;
    if (variable->kind != OPERAND_PLACE || !type_same(unit, variable->type, type)) {
        diag_error(unit->diag, variable->span, "%s is not a variable of %s", operand_spelling(context, variable),
                   type->name);
    } else if (!is_access) {
        if (decl->address && decl->address->kind == EXPR_ADDRESS) locate(context, decl, &path);
        if (decl->initial && !variable->value) apply_initial_value(context, variable, decl->initial);
        if (decl->initial && variable->value) check_writable(context, variable);
    } else if (ir_place_is_fixed(variable->place)) {
        ir_type_add_alias(unit->module, unit->module->symbols, unit_text(unit, decl->name->ident), variable->place)
            ->flags = decl->modifiers & MODIFIER_CONSTANT ? PLC_FIELD_CONSTANT : 0;
    } else {
        diag_error(unit->diag, variable->span, "an access path cannot lead through a reference");
    }
}

// ---- Initial values

const IrPlace *global_selection(Unit *unit, Variable *global) {
    const char *name = arena_format(unit->arena, "%s.selection", global->name);
    if (!global->selection)
        global->selection = ir_place_variable(
            unit->module, ir_global_new(unit->module, name, ir_type_plain(unit->module, IR_PTR), global->decl->span));
    return global->selection;
}

static void select_globals(Context *context, const Decl *resource) {
    Unit *unit = context->unit;
    VEC_EACH (global, unit->globals) {
        if (!global->has_namesakes ||
            scope_find_member(unit->configuration_scope, global->decl->name->ident.name, SYMBOL_VARIABLE)->variable !=
                global)
            continue;
        Variable *own = global;
        while (own && own->resource != resource) own = own->namesake;
        Operand variable =
            own ? operand_place(variable_type(unit, own), variable_place(unit, own), own->decl->span) : (Operand){0};
        IrValue *address = operand_address(context, &variable);
        ir_store(&context->ir, global_selection(unit, global), address ? address : ir_zero_value(&context->ir, IR_PTR));
    }
}

static void initialise_statics(Context *context, bool only_constants) {
    const Decl *resource = NULL;
    VEC_EACH (variable, context->unit->statics) {
        if (variable->is_initialised || (only_constants && !variable_has(variable, MODIFIER_CONSTANT))) continue;
        if (variable->resource != resource) select_globals(context, resource = variable->resource);
        initialise_variable(context, variable, variable->place, true);
        pou_lower_pending(context->unit);
    }
}

Context start_begin(Unit *unit) {
    IrFunction *start = ir_function_new(unit->module, "start.initialise", IR_VOID, (Span){0});
    start->flags = IR_FUNCTION_COLD;
    unit->module->hooks[PLC_HOOK_INITIALISE] = start;
    Context context = context_start(unit, start, unit->global);
    initialise_statics(&context, true);
    initialise_statics(&context, false);
    const Decl *resource = NULL;
    VEC_EACH (instance, unit->instances) {
        if (instance->resource != resource) select_globals(&context, resource = instance->resource);
        context.ir.span = instance->program->decl->name.span;
        initialise(&context, instance->place, pou_type(unit, instance->program, context.ir.span), NULL, true);
    }
    VEC_EACH (decl, unit->configured_variables) configure(&context, decl);
    return context;
}

void start_finish(Context *context) {
    pou_lower_pending(context->unit);
    initialise_statics(context, false); // Those of library blocks that were met only now.
    ir_return(&context->ir, NULL);
}
