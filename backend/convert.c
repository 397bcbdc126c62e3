// Conversions between scalar types. Rounding uses only additions, so that it needs no library call on any target.
#include "backend/emitter.h"

#include <math.h>
#include <string.h>

typedef struct {
    LLVMValueRef value;
    IrScalar type;
} Real;

static LLVMValueRef constant(Emitter *emitter, Real like, double value) {
    return LLVMConstReal(emitter->types[like.type], value);
}

static LLVMValueRef compare(Emitter *emitter, LLVMRealPredicate predicate, Real real, double bound) {
    return LLVMBuildFCmp(emitter->builder, predicate, real.value, constant(emitter, real, bound), "");
}

static unsigned fraction_bits(IrScalar type) {
    return type == IR_F32 ? 23 : 52;
}

// Gives a real that truncates to the rounded value.
static Real prepare_rounding(Emitter *emitter, Real real, IrRounding rounding) {
    LLVMBuilderRef builder = emitter->builder;
    if (rounding == IR_TOWARD_ZERO) return real;
    if (rounding == IR_TIES_AWAY) {
        double almost_half = real.type == IR_F32 ? nextafterf(0.5F, 0) : nextafter(0.5, 0);
        LLVMValueRef step =
            emit_intrinsic(emitter, "llvm.copysign", constant(emitter, real, almost_half), real.value, NULL);
        return (Real){LLVMBuildFAdd(builder, real.value, step, ""), real.type};
    }
    // From `whole` on a real has no fraction, so adding it rounds the fraction off.
    double whole = ldexp(1, (int)fraction_bits(real.type));
    LLVMValueRef step = emit_intrinsic(emitter, "llvm.copysign", constant(emitter, real, whole), real.value, NULL);
    LLVMValueRef rounded = LLVMBuildFSub(builder, LLVMBuildFAdd(builder, real.value, step, ""), step, "");
    Real size = {emit_intrinsic(emitter, "llvm.fabs", real.value, NULL, NULL), real.type};
    return (Real){LLVMBuildSelect(builder, compare(emitter, LLVMRealOLT, size, whole), rounded, real.value, ""),
                  real.type};
}

// For an integer type well within the real's precision: after adding 1.5 * 2^n, the low bits are the result.
static LLVMValueRef round_to_narrow(Emitter *emitter, Real real, IrScalar type) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef is_number = LLVMBuildFCmp(builder, LLVMRealORD, real.value, real.value, "");
    double min = (double)ir_scalar_min(type), max = (double)ir_scalar_max(type);
    real.value = LLVMBuildSelect(builder, is_number, real.value, constant(emitter, real, 0), "");
    real.value = LLVMBuildSelect(builder, compare(emitter, LLVMRealOGT, real, min), real.value,
                                 constant(emitter, real, min), "");
    real.value = LLVMBuildSelect(builder, compare(emitter, LLVMRealOLT, real, max), real.value,
                                 constant(emitter, real, max), "");
    LLVMValueRef sum =
        LLVMBuildFAdd(builder, real.value, constant(emitter, real, ldexp(1.5, (int)fraction_bits(real.type))), "");
    LLVMValueRef bits = LLVMBuildBitCast(builder, sum, emitter->types[real.type == IR_F32 ? IR_U32 : IR_U64], "");
    return LLVMBuildTrunc(builder, bits, emitter->types[type], "");
}

static void check_real_fits(Emitter *emitter, Real real, IrScalar type) {
    double min = (double)ir_scalar_min(type);
    bool has_fractions_below_min = !ir_is_signed(type) || ir_scalar_bits(type) <= fraction_bits(real.type);
    LLVMValueRef is_above = has_fractions_below_min ? compare(emitter, LLVMRealOGT, real, min - 1)
                                                    : compare(emitter, LLVMRealOGE, real, min);
    LLVMValueRef is_below = compare(emitter, LLVMRealOLT, real, (double)(ir_scalar_max(type) + 1));
    emit_check(emitter, LLVMBuildAnd(emitter->builder, is_above, is_below, ""), PLC_FAULT_OVERFLOW);
}

static LLVMValueRef real_to_integer(Emitter *emitter, const IrValue *conversion, Real real) {
    IrScalar type = conversion->type;
    if (conversion->rounding == IR_TIES_TO_EVEN && conversion->overflow == IR_SATURATE) {
        if (ir_scalar_bits(type) == 32 && real.type == IR_F32 && !emitter->options->target->is_bare_metal)
            real = (Real){LLVMBuildFPExt(emitter->builder, real.value, emitter->types[IR_F64], ""), IR_F64};
        if (ir_scalar_bits(type) < fraction_bits(real.type)) return round_to_narrow(emitter, real, type);
    }
    real = prepare_rounding(emitter, real, conversion->rounding);
    if (conversion->overflow == IR_TRAP) check_real_fits(emitter, real, type);
    const char *name = ir_is_signed(type) ? "llvm.fptosi.sat" : "llvm.fptoui.sat";
    LLVMTypeRef types[] = {emitter->types[type], emitter->types[real.type]};
    unsigned id = LLVMLookupIntrinsicID(name, strlen(name));
    return emit_call(emitter, LLVMGetIntrinsicDeclaration(emitter->module, id, types, 2), &real.value);
}

// Keeps `value` from passing `bound`, by the conversion's overflow rule.
static LLVMValueRef confine(Emitter *emitter, const IrValue *conversion, LLVMValueRef value, LLVMIntPredicate within,
                            WideInt bound) {
    LLVMValueRef limit = emit_integer(emitter, conversion->operands[0]->type, bound);
    LLVMValueRef fits = LLVMBuildICmp(emitter->builder, within, value, limit, "");
    if (conversion->overflow == IR_SATURATE) return LLVMBuildSelect(emitter->builder, fits, value, limit, "");
    emit_check(emitter, fits, PLC_FAULT_OVERFLOW);
    return value;
}

LLVMValueRef emit_conversion(Emitter *emitter, const IrValue *conversion) {
    LLVMBuilderRef builder = emitter->builder;
    IrScalar from = conversion->operands[0]->type, to = conversion->type;
    LLVMValueRef value = emit_value(emitter, conversion->operands[0]);
    LLVMTypeRef type = emitter->types[to];
    if (from == IR_PTR) return LLVMBuildPtrToInt(builder, value, type, "");
    if (to == IR_PTR) return LLVMBuildIntToPtr(builder, value, type, "");
    if (ir_is_float(from))
        return ir_is_float(to) ? LLVMBuildFPCast(builder, value, type, "")
                               : real_to_integer(emitter, conversion, (Real){value, from});
    if (ir_is_float(to)) return LLVMBuildCast(builder, ir_is_signed(from) ? LLVMSIToFP : LLVMUIToFP, value, type, "");
    if (conversion->overflow != IR_WRAP) {
        if (ir_scalar_min(from) < ir_scalar_min(to))
            value = confine(emitter, conversion, value, LLVMIntSGE, ir_scalar_min(to));
        if (ir_scalar_max(from) > ir_scalar_max(to))
            value =
                confine(emitter, conversion, value, ir_is_signed(from) ? LLVMIntSLE : LLVMIntULE, ir_scalar_max(to));
    }
    return LLVMBuildIntCast2(builder, value, type, ir_is_signed(from), "");
}
