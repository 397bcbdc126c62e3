// What the three parts of lowering share: control flow (lower.c), operations and function blocks.
#pragma once
#include "frontend/winfact/program.h"
#include "ir/builder.h"

typedef struct {
    AwlType type;
    IrValue *value;
} AwlValue;

typedef struct {
    AwlProgram *program;
    IrBuilder builder;
    IrBlock ***copies;                      // By statement and type: where that copy of a run starts.
    const IrPlace *carried[AWL_TYPE_COUNT]; // The current result between two runs.
    uint32_t index;                         // Of the statement at hand.
    AwlValue result;
    VEC(AwlValue) saved; // The current result before each open bracket.
} AwlLowering;

// Unless `condition` holds, this is a run-time error, with the reaction that the user chose.
void awl_require(AwlLowering *lowering, IrValue *condition, PlcFault fault);

// `is_checked` says whether the range check applies, where it is switched on.
IrValue *awl_convert(AwlLowering *lowering, AwlValue from, AwlType to, bool is_checked);
// An instruction that computes. `type` is its awl_result_type; `right` is unused where it has no operand.
IrValue *awl_compute(AwlLowering *lowering, const AwlInstruction *instruction, AwlType type, AwlValue left,
                     AwlValue right);
void awl_call_block(AwlLowering *lowering, const AwlVariable *instance);
