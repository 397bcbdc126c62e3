// A C header for a module's types, globals and POUs. docs/building.md says how they are named.
#pragma once
#include "backend/target.h"
#include "ir/ir.h"

#include <stdio.h>

void header_write(const IrModule *module, const Target *target, FILE *stream);
