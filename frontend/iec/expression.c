// Evaluates expressions: literals, and the walk over operators.
#include "frontend/iec/lower.h"

Expr *expr_evaluated(Context *context, Operand operand) {
    const Operand *kept = arena_copy(context->unit->arena, &operand, sizeof operand);
    return expr_new(context->unit->compilation, (Expr){.kind = EXPR_EVALUATED, .span = operand.span, .operand = kept});
}

static Operand string_literal(Context *context, const Expr *expr) {
    const Type *character = context->unit->elementary[ELEMENTARY_CHAR + expr->is_wide];
    Operand operand = operand_text(context, ir_text_constant(&context->ir, character->ir, expr->text), expr->span);
    operand.literal = expr;
    return operand;
}

static Operand typed_literal(Context *context, const Expr *expr) {
    Unit *unit = context->unit;
    Symbol *symbol = scope_resolve(unit, context->scope, expr->left, SYMBOL_TYPE, "type");
    const Type *type = symbol ? resolve_symbol_type(unit, symbol, expr->span) : &type_invalid;
    if (type->kind == TYPE_INVALID) return operand_error(context, expr->span, NULL);
    if (expr->right->kind == EXPR_NAME) {
        const Enumerator *enumerator = type_enumerator(type, expr->right->ident.name);
        if (enumerator) return enumerator_operand(context, type, enumerator, expr->span);
        return operand_error(context, expr->right->span, "%s has no value '%s'", type->name,
                             unit_text(unit, expr->right->ident));
    }
    Operand value = evaluate(context, expr->right, type);
    value.span = expr->span;
    if (value.kind != OPERAND_INTEGER || (!type_is_integer(type) && type->kind != TYPE_CHAR))
        return coerce(context, value, type, "%s is no value of %s");
    // INT#16#FFFF gives the bits of a negative number.
    bool is_bit_pattern = !unit_is_strict(unit) && expr->right->kind == EXPR_INTEGER && expr->right->is_based &&
                          value.integer >> type_bits(type) == 0;
    if (!type_holds(type, value.integer) && !is_bit_pattern)
        return operand_error(context, expr->span, "%s does not fit %s", operand_spelling(context, &value), type->name);
    return coerce(context,
                  operand_value(type->base, ir_integer(&context->ir, type->ir->scalar, value.integer), expr->span),
                  type, "%s is no value of %s");
}

static Operand short_circuit(Context *context, const Expr *expr, Operand left) {
    IrBuilder *ir = &context->ir;
    IrValue *first = evaluate_condition(context, expr_evaluated(context, left));
    const IrPlace *result = ir_scalar_temporary(ir, IR_BOOL);
    ir_store(ir, result, first);
    IrBlock *decided = ir_if(ir, expr->op == OPERATOR_AND_THEN ? first : ir_not(ir, first));
    ir_store(ir, result, evaluate_condition(context, expr->right));
    ir_begin(ir, decided);
    return operand_bool(context, ir_load(ir, result), expr->span);
}

// Walks down the left side with a loop, so that a long chain needs no deep recursion.
static Operand evaluate_chain(Context *context, const Expr *expr, const Type *hint) {
    typedef struct {
        const Expr *expr;
        const Type *hint;
    } Link;
    VEC(Link) links = {0};
    for (; expr->kind == EXPR_BINARY; expr = expr->left) {
        if (expr->op >= OPERATOR_EQ) hint = NULL;
        VEC_PUSH(context->unit->arena, links, ((Link){expr, hint}));
    }
    Operand result = evaluate(context, expr, hint);
    while (links.count) {
        Link link = links.items[--links.count];
        if (link.expr->op == OPERATOR_AND_THEN || link.expr->op == OPERATOR_OR_ELSE) {
            result = short_circuit(context, link.expr, result);
            continue;
        }
        result = operand_read(context, result);
        if (result.kind == OPERAND_TEXT && expr_may_write(context, link.expr->right))
            result = operand_snapshot(context, &result);
        Operand right = evaluate(context, link.expr->right, hint_beside(context, &result, link.hint));
        result = apply_binary(context, link.expr->op, result, right, link.expr->span, link.hint);
    }
    return result;
}

// CODESYS allows an assignment in brackets, which reads like a structure's initial value.
static Operand evaluate_aggregate(Context *context, const Expr *expr) {
    const Argument *only = expr->kind == EXPR_STRUCTURE && expr->arguments.count == 1 ? expr->arguments.items : NULL;
    if (!only || !only->name.name || !only->value || only->is_output)
        return operand_error(context, expr->span, "a list of values is only for initialising an array or structure");
    const Compilation *compilation = context->unit->compilation;
    report_extension(compilation, expr->span, "an assignment in an expression");
    return evaluate_assignment(context,
                               expr_assign(compilation, ASSIGN_VALUE, expr_name(compilation, only->name), only->value));
}

Operand evaluate(Context *context, const Expr *expr, const Type *hint) {
    switch (expr->kind) {
    case EXPR_INVALID: return operand_error(context, expr->span, NULL);
    case EXPR_BOOL: return operand_bool(context, ir_bool(&context->ir, expr->integer), expr->span);
    case EXPR_INTEGER:
        return (Operand){OPERAND_INTEGER, .span = expr->span, .type = &type_invalid, .integer = expr->integer};
    case EXPR_REAL:
        return (Operand){OPERAND_REAL, .span = expr->span, .type = &type_invalid, .real = expr->real,
                         .single = expr->single};
    case EXPR_STRING: return string_literal(context, expr);
    case EXPR_TIME: return time_literal(context, expr, hint);
    case EXPR_TYPED: return typed_literal(context, expr);
    case EXPR_UNARY:
        if (expr->op == OPERATOR_DESCRIBE)
            return describe_variable(context, evaluate_unread(context, expr->left), expr->span);
        return apply_unary(context, expr->op, evaluate(context, expr->left, hint), expr->span);
    case EXPR_BINARY: return evaluate_chain(context, expr, hint);
    case EXPR_ASSIGN: return evaluate_assignment(context, expr);
    case EXPR_INSTRUCTIONS: return lower_instructions(context, expr, true);
    case EXPR_ARRAY:
    case EXPR_STRUCTURE:
    case EXPR_REPETITION: return evaluate_aggregate(context, expr);
    default: return follow_reference(context, evaluate_designator(context, expr, hint));
    }
}

Operand evaluate_unfollowed(Context *context, const Expr *expr) {
    context->unread_depth++;
    Operand operand = evaluate_designator(context, expr, NULL);
    context->unread_depth--;
    return operand;
}

Operand evaluate_unread(Context *context, const Expr *expr) {
    return follow_reference(context, evaluate_unfollowed(context, expr));
}

Operand evaluate_as(Context *context, const Expr *expr, const Type *type, const char *complaint) {
    return coerce(context, evaluate(context, expr, type), type, complaint);
}

IrValue *evaluate_condition(Context *context, const Expr *expr) {
    Operand condition =
        evaluate_as(context, expr, ELEMENTARY(context->unit, BOOL), "this is %s, but a condition must be %s");
    return condition.kind == OPERAND_VALUE ? condition.value : ir_bool(&context->ir, false);
}

bool constant_integer(Unit *unit, Scope *scope, const Expr *expr, WideInt *value) {
    if (expr->kind == EXPR_INTEGER) {
        *value = expr->integer;
        return true;
    }
    Context context = context_for_checking(unit, scope);
    return operand_constant(&context, evaluate(&context, expr, NULL), value);
}

IrValue *variable_constant(Unit *unit, Variable *variable) {
    const VarDecl *decl = variable->decl;
    if (!variable_has(variable, MODIFIER_CONSTANT) || variable->storage != STORAGE_STATIC || decl->address) return NULL;
    if (variable->constant_progress == RESOLVING) {
        diag_error(unit->diag, decl->span, "the value of '%s' depends on itself", variable->name);
        variable->constant_progress = RESOLVED;
    }
    const Type *type = variable_type(unit, variable);
    if (variable->constant_progress || !type_is_scalar(type) || type->kind == TYPE_REFERENCE) return variable->constant;
    if (!resolve_enter(unit, decl->span)) return NULL;
    variable->constant_progress = RESOLVING;
    Context context = context_for_checking(unit, variable->scope);
    const Expr *initial = decl->initial;
    for (const Type *giver = type; !initial && giver; giver = giver->parent) {
        initial = giver->initial;
        if (initial) context.scope = giver->scope;
    }
    IrValue *value = type->first_value ? ir_integer(&context.ir, type->ir->scalar, type->first_value)
                                       : ir_zero_value(&context.ir, type->ir->scalar);
    if (initial) value = evaluate_as(&context, initial, type, "cannot assign %s to %s").value;
    variable->constant_progress = RESOLVED;
    resolve_leave(unit);
    return variable->constant = value && value->op == IR_CONSTANT ? value : NULL;
}
