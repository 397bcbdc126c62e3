// The libraries that are written in Structured Text, under rtlib/, and built into the compiler.
#pragma once
#include "frontend/iec/unit.h"

// Declares those of the unit's mode. A body is checked and lowered only if the program uses it.
void library_declare(Unit *unit);
