// The syntax of a mnemonic list: one statement a line, each a word and its arguments.
#pragma once
#include "frontend/ge/program.h"
#include "frontend/syntax.h"

typedef struct GeArgument {
    struct GeArgument *next;
    GeWord name; // Before the =; without text where there is none.
    GeWord value;
} GeArgument;

typedef struct {
    GeArgument *first, *last;
} GeArguments;

typedef struct {
    GeWord head; // In capitals.
    const GeArgument *arguments;
    const char *remark; // The comment at the end of its line.
    Span span;
} GeStatement;

typedef struct {
    GeProgram *program;
    uint32_t position;
    Span comment_start;
    const char *remark;
    Map opcodes; // By Name.
    VEC(GeStatement) statements;
} GeList;

typedef enum { GE_TAKES_OPERANDS, GE_TAKES_PARAMETERS, GE_TAKES_TEXT } GeArgumentStyle;

// Appends the statements of a file, and reports its syntax errors.
void ge_list_read(GeList *list, const Source *source);
// What a statement that starts with this word is, whatever its letter case.
GeOpcode ge_list_opcode(GeList *list, const char *head);
// How the rest of its line is read. A nickname may hold a =, so only functions have parameters.
GeArgumentStyle ge_list_argument_style(GeList *list, const char *head);

typedef struct GeRungBuilder GeRungBuilder;

GeRungBuilder *ge_rung_builder_new(GeList *list, GeBlock *block);
void ge_rung_builder_add(GeRungBuilder *builder, const GeStatement *statement);
void ge_rung_builder_finish(GeRungBuilder *builder);
// Checks that a statement has from `least` to `most` arguments. `wanted` names them in the error.
bool ge_statement_has(GeProgram *program, const GeStatement *statement, unsigned least, unsigned most,
                      const char *wanted);

// Reads and checks the compilation's inputs. Returns NULL after an error.
GeProgram *ge_list_program(Compilation *compilation, const GeFamily *family);
