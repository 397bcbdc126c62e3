// The grammar's larger actions.
#pragma once
#include "frontend/iec/syntax/reader.h"

// Fills in the heading of `parts`, which holds what stood between the heading and the end.
Decl *build_declaration(Decl *parts, DeclKind kind, Span span, unsigned modifiers, Ident name);
// A method, property or action at file level belongs to the POU before it.
void build_add_to_file(Reader *reader, Decl *file, Decl *member);
// One declaration for each of `names`, or one without a name if there is none, added to `list`.
VarDeclVec build_variables(Reader *reader, VarDeclVec list, ExprVec names, VarDecl shared);
void build_add_section(Reader *reader, Decl *owner, Section section, unsigned modifiers, VarDeclVec variables);
// What stands in round brackets: one expression, or the members of a structure.
Expr *build_brackets(Reader *reader, Span span, ArgumentVec items);
// What follows := in a declaration. CODESYS 2.3 leaves out the brackets around an array's values.
Expr *build_initial_value(Reader *reader, Span span, ArgumentVec items);
Expr *build_part(Reader *reader, Span span, Expr *whole, const Expr *selector);
