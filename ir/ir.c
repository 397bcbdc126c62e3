#include "ir/ir.h"

#include <string.h>

enum { DEFAULT_TICK_NS = 10000000 };

const IrOpInfo *ir_op_info(IrOp op) {
    static const IrOpInfo ops[] = {
#define OP(identifier, name, operand_count, signature) {name, operand_count, IR_SIGNATURE_##signature},
#include "ir/ops.def"
#undef OP
    };
    return &ops[op];
}

const char *ir_math_name(IrMath function) {
    static const char *const names[] = {
        [IR_SQRT] = "sqrt", [IR_LN] = "log",  [IR_LOG10] = "log10", [IR_EXP] = "exp",   [IR_SIN] = "sin",
        [IR_COS] = "cos",   [IR_TAN] = "tan", [IR_ASIN] = "asin",   [IR_ACOS] = "acos", [IR_ATAN] = "atan",
    };
    return names[function];
}

IrModule *ir_module_new(Arena *arena, const SourceSet *sources, uint32_t pointer_size) {
    IrModule *module = ARENA_MAKE(arena, IrModule, .arena = arena, .sources = sources, .pointer_size = pointer_size);
    module->symbols = ir_type_struct(module, "symbols");
    return module;
}

int64_t ir_module_tick_ns(const IrModule *module) {
    if (module->tick_ns) return module->tick_ns;
    int64_t divisor = 0;
    VEC_EACH (task, module->tasks) {
        for (int64_t other = task.interval_ns; other;) {
            int64_t rest = divisor % other;
            divisor = other;
            other = rest;
        }
    }
    return divisor ? divisor : DEFAULT_TICK_NS;
}

static const char *symbol_for(IrModule *module, const char *name) {
    return arena_format(module->arena, "plc.%s", name);
}

IrFunction *ir_function_new(IrModule *module, const char *name, IrScalar result, Span span) {
    IrFunction *function = ARENA_MAKE(module->arena, IrFunction, .name = name, .symbol = symbol_for(module, name),
                                      .result = result, .id = module->functions.count, .span = span);
    VEC_PUSH(module->arena, module->functions, function);
    return function;
}

IrValue *ir_function_add_parameter(IrModule *module, IrFunction *function, IrScalar type) {
    IrValue *parameter = ARENA_MAKE(module->arena, IrValue, .op = IR_PARAMETER, .type = type,
                                    .id = function->value_count++, .span = function->span);
    VEC_PUSH(module->arena, function->parameters, parameter);
    return parameter;
}

IrFunction *ir_function_import(IrModule *module, const char *symbol, IrScalar result, const IrScalar *parameters,
                               unsigned flags) {
    VEC_EACH (known, module->functions)
        if (known->linkage == IR_IMPORTED && strcmp(known->symbol, symbol) == 0) return known;
    IrFunction *function = ir_function_new(module, symbol, result, (Span){0});
    function->symbol = symbol;
    function->linkage = IR_IMPORTED;
    function->flags = flags;
    for (; *parameters != IR_VOID; parameters++) ir_function_add_parameter(module, function, *parameters);
    return function;
}

IrVariable *ir_global_new(IrModule *module, const char *name, const IrType *type, Span span) {
    IrVariable *global = ARENA_MAKE(module->arena, IrVariable, .name = arena_format(module->arena, "plc.data.%s", name),
                                    .type = type, .id = module->globals.count, .span = span);
    VEC_PUSH(module->arena, module->globals, global);
    return global;
}

IrVariable *ir_constant_new(IrModule *module, const IrType *type, const void *bytes) {
    IrVariable *constant =
        ir_global_new(module, arena_format(module->arena, "%u", module->globals.count), type, (Span){0});
    constant->bytes = bytes;
    return constant;
}

IrVariable *ir_local_new(IrModule *module, IrFunction *function, const char *name, const IrType *type, Span span) {
    IrVariable *local = ARENA_MAKE(module->arena, IrVariable, .name = name, .type = type, .owner = function,
                                   .id = function->locals.count, .span = span);
    VEC_PUSH(module->arena, function->locals, local);
    return local;
}

IrArea *ir_area_new(IrModule *module, const char *name, uint32_t bits, unsigned flags) {
    IrArea *area =
        ARENA_MAKE(module->arena, IrArea, .name = name, .bits = bits, .flags = flags, .id = module->areas.count);
    VEC_PUSH(module->arena, module->areas, area);
    return area;
}

const char *ir_area_symbol(Arena *arena, const IrArea *area) {
    return arena_format(arena, "plc.area.%s", area->name);
}

uint32_t ir_area_bytes(const IrArea *area) {
    return area->flags & PLC_AREA_SPREAD ? area->bits : (area->bits + 7) / 8;
}

void ir_each_successor(IrValue *terminator, void (*visit)(IrBlock **target, void *context), void *context) {
    if (terminator->op == IR_RETURN || terminator->op == IR_FAULT) return;
    visit(&terminator->targets[0], context);
    if (terminator->op == IR_BRANCH) visit(&terminator->targets[1], context);
    if (terminator->op == IR_SWITCH)
        for (uint32_t i = 0; i < terminator->cases->count; i++) visit(&terminator->cases->items[i].target, context);
}

unsigned ir_place_count(const IrValue *instruction) {
    switch (instruction->op) {
    case IR_LOAD:
    case IR_STORE:
    case IR_ADDRESS:
    case IR_ZERO: return 1;
    case IR_COPY: return 2;
    default: return 0;
    }
}

void ir_each_operand(const IrValue *instruction, void (*visit)(IrValue *operand, void *context), void *context) {
    for (size_t i = 0; i < COUNT_OF(instruction->operands); i++)
        if (instruction->operands[i]) visit(instruction->operands[i], context);
    if (instruction->op == IR_CALL)
        for (uint32_t i = 0; i < instruction->callee->parameters.count; i++) visit(instruction->arguments[i], context);
    for (unsigned i = 0; i < ir_place_count(instruction); i++)
        for (const IrPlace *place = i ? instruction->source : instruction->place; place; place = place->base)
            if (place->value) visit(place->value, context);
}
