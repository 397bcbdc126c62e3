// Constant folding for the builder. It gives exactly what the generated code would.
#pragma once
#include "ir/builder.h"

// Returns the value of an operation that needs no instruction, or NULL. One that would fault is left to run.
IrValue *ir_fold(IrBuilder *builder, const IrValue *operation);
