// The ABB Procontic T200 instruction list. docs/t200.md describes the language and our rulings.
//
// The text becomes a flat list of instructions (reader.h), which is checked sentence by sentence and divided into
// blocks (check.h), then lowered block by block (lower.h).
#pragma once
#include "frontend/frontend.h"

void t200_compile(Compilation *compilation);
