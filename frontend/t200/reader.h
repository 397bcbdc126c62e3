// Text to instructions: what the scanner and the grammar share.
#pragma once
#include "frontend/syntax.h"
#include "frontend/t200/program.h"

// Appends the file's instructions and symbols. Returns whether all its text could be read.
bool t200_read(T200Program *program, const Source *source);

typedef struct {
    T200Program *program;
    const Source *source;
    Diagnostics *diag;
    const char *buffer; // The scanner's copy of the text.
    bool is_listing;
    bool has_failed;
    Span token, previous_token;

    // About the present line.
    unsigned row_numbers;
    bool has_instruction;
    bool has_address;
    T200Operand address; // What a listing's symbol would name.
} T200Reader;

// ---- For the scanner. A function that returns false has reported an error.

bool t200_read_address(T200Reader *reader, Span span, T200Operand *operand);
bool t200_read_constant(T200Reader *reader, Span span, T200Operand *operand);
// The digits that `span` ends with. A number too large for anything stays so.
uint32_t t200_read_number(const T200Reader *reader, Span span);
const T200BlockName *t200_read_block_name(const T200Reader *reader, Span span);
// Makes sure that text which starts with a letter is a remark, and holds no instruction.
bool t200_read_remark(T200Reader *reader, Span span);
// Looks for a symbol in what follows a row's instruction.
void t200_read_row_text(T200Reader *reader, Span span);
// Reports text that is not `wanted`, or the typographic character that spoils it.
void t200_report_malformed(T200Reader *reader, Span span, const char *wanted);

// ---- For the grammar

// Returns false once the program is too long.
bool t200_append(T200Reader *reader, Span span, T200Instruction instruction);
