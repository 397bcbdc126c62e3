#include "ir/fold.h"

#include <math.h>

// Stands for any result beyond 64 bits whose low bits no longer matter.
#define BEYOND ((WideInt)1 << 100)

static bool fits(IrScalar type, WideInt value) {
    return value >= ir_scalar_min(type) && value <= ir_scalar_max(type);
}

static IrValue *narrow(IrBuilder *builder, const IrValue *operation, WideInt exact) {
    IrScalar type = operation->type;
    if (operation->overflow == IR_WRAP || fits(type, exact)) return ir_integer(builder, type, exact);
    if (operation->overflow == IR_TRAP) return NULL;
    return ir_integer(builder, type, exact < 0 ? ir_scalar_min(type) : ir_scalar_max(type));
}

static WideInt product(WideInt a, WideInt b) {
    WideInt result;
    // Only two large u64 can overflow; keep the low bits, and the fact that it is too large.
    return __builtin_mul_overflow(a, b, &result) ? BEYOND | (uint64_t)result : result;
}

static WideInt shift(IrOp op, IrScalar type, WideInt value, WideInt count) {
    unsigned width = ir_scalar_bits(type);
    unsigned __int128 bits = value & (((WideInt)1 << width) - 1);
    if (op == IR_SHL || op == IR_SHR) {
        if (count < 0 || count >= width) return 0;
        return (WideInt)(op == IR_SHL ? bits << count : bits >> count);
    }
    unsigned left = (unsigned)(op == IR_ROL ? count : -count) & (width - 1);
    return (WideInt)(bits << left | bits >> (width - left));
}

static IrValue *fold_integers(IrBuilder *builder, const IrValue *operation, WideInt a, WideInt b) {
    IrScalar type = operation->operands[0]->type;
    switch (operation->op) {
    case IR_ADD: return narrow(builder, operation, a + b);
    case IR_SUB: return narrow(builder, operation, a - b);
    case IR_MUL: return narrow(builder, operation, product(a, b));
    case IR_DIV: return narrow(builder, operation, b ? a / b : 0);
    case IR_MOD: return narrow(builder, operation, b ? a % b : 0);
    case IR_NEG: return narrow(builder, operation, -a);
    case IR_ABS: return narrow(builder, operation, a < 0 ? -a : a);
    case IR_ADD_OVERFLOWS: return ir_bool(builder, !fits(type, a + b));
    case IR_SUB_OVERFLOWS: return ir_bool(builder, !fits(type, a - b));
    case IR_MUL_OVERFLOWS: return ir_bool(builder, !fits(type, product(a, b)));
    case IR_AND: return ir_integer(builder, type, a & b);
    case IR_OR: return ir_integer(builder, type, a | b);
    case IR_XOR: return ir_integer(builder, type, a ^ b);
    case IR_NOT: return ir_integer(builder, type, ~a);
    case IR_SHL:
    case IR_SHR:
    case IR_ROL:
    case IR_ROR: return ir_integer(builder, type, shift(operation->op, type, a, b));
    case IR_EQ: return ir_bool(builder, a == b);
    case IR_NE: return ir_bool(builder, a != b);
    case IR_LT: return ir_bool(builder, a < b);
    case IR_LE: return ir_bool(builder, a <= b);
    case IR_GT: return ir_bool(builder, a > b);
    case IR_GE: return ir_bool(builder, a >= b);
    case IR_CONVERT:
        if (operation->type == IR_F32) return ir_real(builder, IR_F32, (float)a); // Not through double: one rounding.
        if (operation->type == IR_F64) return ir_real(builder, IR_F64, (double)a);
        return operation->type == IR_PTR && a ? NULL : narrow(builder, operation, a);
    default: return NULL;
    }
}

static IrValue *fold_rounding(IrBuilder *builder, const IrValue *operation, double value) {
    if (isnan(value)) return operation->overflow == IR_TRAP ? NULL : ir_integer(builder, operation->type, 0);
    double whole = trunc(value);
    if (operation->rounding == IR_TIES_TO_EVEN) whole = nearbyint(value);
    if (operation->rounding == IR_TIES_AWAY) whole = round(value);
    if (fabs(whole) > (double)BEYOND) return narrow(builder, operation, whole < 0 ? -BEYOND : BEYOND);
    return narrow(builder, operation, (WideInt)whole);
}

// A double has more than twice the digits of a float, so rounding twice gives the float operation's own result.
static IrValue *fold_reals(IrBuilder *builder, const IrValue *operation, double a, double b) {
    IrScalar type = operation->type;
    switch (operation->op) {
    case IR_ADD: return ir_real(builder, type, a + b);
    case IR_SUB: return ir_real(builder, type, a - b);
    case IR_MUL: return ir_real(builder, type, a * b);
    case IR_DIV: return ir_real(builder, type, a / b);
    case IR_NEG: return ir_real(builder, type, -a);
    case IR_ABS: return ir_real(builder, type, fabs(a));
    case IR_EQ: return ir_bool(builder, a == b);
    case IR_NE: return ir_bool(builder, a != b);
    case IR_LT: return ir_bool(builder, a < b);
    case IR_LE: return ir_bool(builder, a <= b);
    case IR_GT: return ir_bool(builder, a > b);
    case IR_GE: return ir_bool(builder, a >= b);
    case IR_CONVERT: return ir_is_float(type) ? ir_real(builder, type, a) : fold_rounding(builder, operation, a);
    default: return NULL;
    }
}

// A boolean or integer operation with one constant operand that leaves the other as it is, or decides alone.
static IrValue *fold_identity(IrOp op, IrValue *variable, IrValue *constant, bool constant_is_right) {
    if (ir_is_float(variable->type) || variable->type != constant->type) return NULL;
    if (variable->type == IR_BOOL && (op == IR_AND || op == IR_OR))
        return (constant->integer != 0) == (op == IR_AND) ? variable : constant;
    if (constant->integer == 0 && (op == IR_ADD || (op == IR_SUB && constant_is_right))) return variable;
    if (constant->integer == 1 && (op == IR_MUL || (op == IR_DIV && constant_is_right))) return variable;
    return NULL;
}

IrValue *ir_fold(IrBuilder *builder, const IrValue *operation) {
    IrValue *left = operation->operands[0], *right = operation->operands[1];
    bool left_is_known = left->op == IR_CONSTANT, right_is_known = !right || right->op == IR_CONSTANT;
    bool is_shift = ir_op_info(operation->op)->signature == IR_SIGNATURE_SHIFT;
    if (right && right->type != left->type && !is_shift) return NULL; // For the verifier to report.
    if (left_is_known && right_is_known) {
        if (ir_is_float(left->type)) return fold_reals(builder, operation, left->real, right ? right->real : 0);
        return fold_integers(builder, operation, ir_constant_integer(left), right ? ir_constant_integer(right) : 0);
    }
    if (!right || left_is_known == right_is_known) return NULL;
    return right_is_known ? fold_identity(operation->op, left, right, true)
                          : fold_identity(operation->op, right, left, false);
}
