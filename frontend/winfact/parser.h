// What the scanner and the grammar share.
#pragma once
#include "frontend/winfact/program.h"

typedef struct {
    AwlProgram *program;
    uint32_t position;
    uint32_t item_count; // Variables, labels and instructions.
    Span comment_start;
    Span last_token, token_before_last;
    bool is_in_section; // Line ends mean nothing there.
    bool has_given_up;
    AwlSection section;
    AwlWordVec names; // Of the declaration being read.
} AwlParser;

// These three return false once the program is too large.
bool awl_add_name(AwlParser *parser, AwlWord name);
bool awl_add_label(AwlParser *parser, AwlWord label);
bool awl_add_instruction(AwlParser *parser, Span span, AwlWord word, bool opens_bracket, AwlOperand operand);
// Declares the names added since the last call.
void awl_add_declaration(AwlParser *parser, AwlWord type, Span initial);

int awl_keyword_or_name(AwlParser *parser, const Name *name);
// `wanted` is NULL where many things would fit.
void awl_report_unexpected(AwlParser *parser, Span found, const char *wanted);
