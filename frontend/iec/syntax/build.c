#include "frontend/iec/syntax/build.h"

Decl *build_declaration(Decl *parts, DeclKind kind, Span span, unsigned modifiers, Ident name) {
    parts->kind = kind;
    parts->span = span;
    parts->modifiers = modifiers;
    parts->name = name;
    return parts;
}

void build_add_to_file(Reader *reader, Decl *file, Decl *member) {
    bool is_part = member->kind == DECL_METHOD || member->kind == DECL_PROPERTY || member->kind == DECL_ACTION;
    if (is_part && file->members.count) {
        report_extension(reader->compilation, member->name.span, "declaring this after the end of its POU");
        file = VEC_LAST(file->members);
    }
    VEC_PUSH(reader->compilation->arena, file->members, member);
}

VarDeclVec build_variables(Reader *reader, VarDeclVec list, ExprVec names, VarDecl shared) {
    Arena *arena = reader->compilation->arena;
    if (!names.count) VEC_PUSH(arena, list, (VarDecl *)arena_copy(arena, &shared, sizeof shared));
    if (names.count > 1 && shared.address)
        diag_error(reader->compilation->diag, shared.address->span, "an address belongs to one variable");
    VEC_EACH (name, names) {
        shared.name = name;
        shared.span = name->span;
        VEC_PUSH(arena, list, (VarDecl *)arena_copy(arena, &shared, sizeof shared));
    }
    return list;
}

void build_add_section(Reader *reader, Decl *owner, Section section, unsigned modifiers, VarDeclVec variables) {
    VEC_EACH (variable, variables) {
        variable->section = section;
        variable->modifiers |= modifiers;
        VEC_PUSH(reader->compilation->arena, owner->variables, variable);
    }
}

Expr *build_brackets(Reader *reader, Span span, ArgumentVec items) {
    if (items.count != 1 || !argument_is_plain(items.items))
        return expr_list(reader->compilation, EXPR_STRUCTURE, span, NULL, items);
    if (items.items[0].value->kind == EXPR_BINARY) items.items[0].value->span = span;
    return items.items[0].value;
}

Expr *build_initial_value(Reader *reader, Span span, ArgumentVec items) {
    if (items.count == 1 && items.items[0].value->kind != EXPR_REPETITION) return items.items[0].value;
    report_extension(reader->compilation, span, "a list of values without square brackets");
    return expr_list(reader->compilation, EXPR_ARRAY, span, NULL, items);
}

Expr *build_part(Reader *reader, Span span, Expr *whole, const Expr *selector) {
    Expr part = *selector;
    if (selector->kind == EXPR_INTEGER)
        part = (Expr){.kind = EXPR_PART, .part_bits = 1, .part_index = selector->integer > 64 ? 64 : selector->integer};
    part.span = span;
    part.left = whole;
    return expr_new(reader->compilation, part);
}
