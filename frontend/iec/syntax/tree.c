#include "frontend/iec/syntax/tree.h"

enum { MAX_EXPRESSION_DEPTH = 2000 };

const char *ident_text(const Compilation *compilation, Ident ident) {
    if (ident.span.end - ident.span.begin != ident.name->length) return ident.name->upper;
    const char *spelling = source_spelling(compilation->sources, ident.span);
    return name_of(compilation->names, spelling) == ident.name ? spelling : ident.name->upper;
}

const char *decl_keyword(DeclKind kind) {
    static const char *const keywords[] = {
        [DECL_FILE] = "file",
        [DECL_NAMESPACE] = "NAMESPACE",
        [DECL_TYPE] = "TYPE",
        [DECL_STRUCT] = "STRUCT",
        [DECL_UNION] = "UNION",
        [DECL_FUNCTION] = "FUNCTION",
        [DECL_FUNCTION_BLOCK] = "FUNCTION_BLOCK",
        [DECL_CLASS] = "CLASS",
        [DECL_PROGRAM] = "PROGRAM",
        [DECL_INTERFACE] = "INTERFACE",
        [DECL_METHOD] = "METHOD",
        [DECL_PROPERTY] = "PROPERTY",
        [DECL_GETTER] = "GET",
        [DECL_SETTER] = "SET",
        [DECL_ACTION] = "ACTION",
        [DECL_INITIAL_STEP] = "INITIAL_STEP",
        [DECL_STEP] = "STEP",
        [DECL_TRANSITION] = "TRANSITION",
        [DECL_CONFIGURATION] = "CONFIGURATION",
        [DECL_RESOURCE] = "RESOURCE",
        [DECL_TASK] = "TASK",
        [DECL_INSTANCE] = "PROGRAM",
    };
    return keywords[kind];
}

const char *operator_text(Operator op) {
    static const char *const texts[] = {
        [OPERATOR_ADD] = "+",           [OPERATOR_SUB] = "-",
        [OPERATOR_MUL] = "*",           [OPERATOR_DIV] = "/",
        [OPERATOR_MOD] = "MOD",         [OPERATOR_POWER] = "**",
        [OPERATOR_AND] = "AND",         [OPERATOR_OR] = "OR",
        [OPERATOR_XOR] = "XOR",         [OPERATOR_EQ] = "=",
        [OPERATOR_NE] = "<>",           [OPERATOR_LT] = "<",
        [OPERATOR_LE] = "<=",           [OPERATOR_GT] = ">",
        [OPERATOR_GE] = ">=",           [OPERATOR_NEGATE] = "-",
        [OPERATOR_PLUS] = "+",          [OPERATOR_NOT] = "NOT",
        [OPERATOR_DESCRIBE] = "&",      [OPERATOR_AND_THEN] = "AND_THEN",
        [OPERATOR_OR_ELSE] = "OR_ELSE",
    };
    return texts[op];
}

void report_extension(const Compilation *compilation, Span span, const char *what) {
    if (compilation->options->standard != STANDARD_IEC) return;
    const Source *source = source_line_of(compilation->sources, span).source;
    if (source && !source->is_builtin)
        diag_error(compilation->diag, span, "%s is an extension, which -std=iec does not allow", what);
}

static uint32_t deeper(uint32_t depth, const Expr *part) {
    return part && part->depth >= depth ? part->depth + 1U : depth;
}

// A chain of binary operators is walked by a loop, so only its right operands count.
static uint32_t depth_of(const Expr *expr) {
    uint32_t depth = expr->kind == EXPR_BINARY ? expr->left->depth : deeper(0, expr->left);
    if (expr->kind == EXPR_BINARY || expr->kind == EXPR_ASSIGN) depth = deeper(depth, expr->right);
    if (expr_has_arguments(expr)) {
        VEC_EACH (argument, expr->arguments) depth = deeper(depth, argument.value);
    }
    return depth;
}

Expr *expr_new(const Compilation *compilation, Expr content) {
    content.depth = depth_of(&content);
    if (content.depth > MAX_EXPRESSION_DEPTH) {
        diag_error(compilation->diag, content.span, "an expression is nested more than %d deep", MAX_EXPRESSION_DEPTH);
        content = (Expr){.kind = EXPR_INVALID, .span = content.span};
    }
    Expr *expr = ARENA_NEW(compilation->arena, Expr);
    *expr = content;
    return expr;
}

Expr *expr_name(const Compilation *compilation, Ident ident) {
    return expr_new(compilation, (Expr){.kind = EXPR_NAME, .span = ident.span, .ident = ident});
}

Expr *expr_member(const Compilation *compilation, Expr *holder, Ident ident) {
    return expr_new(
        compilation,
        (Expr){.kind = EXPR_MEMBER, .span = span_join(holder->span, ident.span), .left = holder, .ident = ident});
}

Expr *expr_unary(const Compilation *compilation, Span span, Operator op, Expr *operand) {
    return expr_new(compilation, (Expr){.kind = EXPR_UNARY, .span = span, .left = operand, .op = op});
}

Expr *expr_binary(const Compilation *compilation, Operator op, Expr *left, Expr *right) {
    Span span = span_join(left->span, right->span);
    return expr_new(compilation, (Expr){.kind = EXPR_BINARY, .span = span, .left = left, .right = right, .op = op});
}

Expr *expr_assign(const Compilation *compilation, AssignKind kind, Expr *target, Expr *value) {
    Span span = span_join(target->span, value->span);
    return expr_new(compilation,
                    (Expr){.kind = EXPR_ASSIGN, .span = span, .left = target, .right = value, .assignment = kind});
}

Expr *expr_list(const Compilation *compilation, ExprKind kind, Span span, Expr *left, ArgumentVec arguments) {
    return expr_new(compilation, (Expr){.kind = kind, .span = span, .left = left, .arguments = arguments});
}

Stmt *stmt_expression(const Compilation *compilation, Expr *expr) {
    return ARENA_MAKE(compilation->arena, Stmt, .kind = STMT_EXPRESSION, .span = expr->span, .expr = expr);
}
