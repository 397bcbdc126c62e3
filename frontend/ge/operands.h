// Turns the text of operands into an element's GeOperands, and checks them against the instruction table.
// Each function reports its errors; one that returns a boolean returns false after an error.
#pragma once
#include "frontend/ge/program.h"

// `word` starts with % or @.
bool ge_read_address(GeProgram *program, const GeBlock *block, GeWord word, GeOperand *reference);
// An address or a nickname.
bool ge_read_reference(GeProgram *program, const GeBlock *block, GeWord word, GeOperand *reference);
// Whether the text has the form of a constant.
bool ge_is_constant(const char *text);
// Lets %P or %L reach `words` from the reference on.
void ge_note_use(GeProgram *program, GeBlock *block, const GeOperand *reference, uint32_t words);

// The type of the element's parameter of that index.
GeType ge_parameter_type(const GeElement *element, uint32_t index);
// Makes a constant, address or nickname the operand of that index.
bool ge_bind_word(GeProgram *program, const GeBlock *block, GeElement *element, uint32_t index, GeWord word);
bool ge_bind_length(GeProgram *program, GeElement *element, GeWord word);
// Such as 0.1s.
bool ge_bind_time_base(GeProgram *program, GeElement *element, GeWord word);
// Makes a data input read the wire that the data output `source` drives.
bool ge_bind_wire(GeProgram *program, GeElement *element, uint32_t index, const GeOperand *source, Span span);
// Makes a data output drive a new wire.
void ge_bind_new_wire(GeRung *rung, GeElement *element, uint32_t index, Span span);

// Checks an element whose operands have all been bound, and gives them their lengths.
void ge_check_operands(GeProgram *program, GeBlock *block, GeElement *element);
