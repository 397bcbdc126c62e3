// GE Series 90-30 and 90-70 programs: mnemonic lists and Logicmaster 90 printouts.
//
// Either reader builds a GeProgram (program.h), binding operands as the instruction table demands (instructions.h).
// check.c then pairs jumps, zones and calls, and lower.c turns the rungs into IR.
#pragma once
#include "frontend/frontend.h"

void ge30_compile(Compilation *compilation);
void ge70_compile(Compilation *compilation);

bool ge_printout_recognises(const Source *source);
void ge_printout_compile(Compilation *compilation);
const char *ge_printout_write_mnemonics(Compilation *compilation, FILE *stream);
