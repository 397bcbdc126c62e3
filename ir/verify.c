// Checks the rules of ir/ir.h and ir/ops.def. A module that breaks one shows a fault in a front end or a pass.
// Dominance is left to LLVM's verifier, which runs on every module too.
#include "ir/passes.h"
#include "ir/place.h"

typedef struct {
    const IrModule *module;
    const IrFunction *function;
    const IrValue *instruction;
    const IrValue **defined; // By id.
    const char *problem;
} Verifier;

static void require(Verifier *verifier, bool holds, const char *rule) {
    if (holds || verifier->problem) return;
    const IrValue *instruction = verifier->instruction;
    Position at = source_line_of(verifier->module->sources, instruction ? instruction->span : (Span){0});
    verifier->problem = arena_format(verifier->module->arena, "%s, line %u, %s: %s",
                                     verifier->function ? verifier->function->symbol : "module", at.line,
                                     instruction ? ir_op_info(instruction->op)->name : "declaration", rule);
}

static void verify_use(IrValue *operand, void *context) {
    Verifier *verifier = context;
    require(verifier, operand->type != IR_VOID, "an operand has no value");
    if (operand->op == IR_CONSTANT) return;
    require(verifier, operand->id < verifier->function->value_count && verifier->defined[operand->id] == operand,
            "an operand is not defined earlier in this function");
}

static void verify_target(IrBlock **target, void *context) {
    Verifier *verifier = context;
    const IrFunction *function = verifier->function;
    const IrBlock *block = *target;
    require(verifier,
            block->is_placed && block->id < function->blocks.count && function->blocks.items[block->id] == block,
            "the target is not a block of this function");
}

static bool has_field(const IrType *structure, const IrField *field) {
    return structure->kind != IR_TYPE_SCALAR && field->offset + field->type->size <= structure->size;
}

static void verify_area_place(Verifier *verifier, const IrPlace *place) {
    require(verifier, place->area->used_bits <= place->area->bits, "a place lies outside its area");
    require(verifier, !place->value || place->value->type == IR_U32, "an offset in an area is not a u32");
    bool is_packed = !(place->area->flags & PLC_AREA_SPREAD);
    require(verifier, !is_packed || place->type->scalar == IR_BOOL || place->bit % 8 == 0,
            "a value does not start on a byte");
}

static void verify_place(Verifier *verifier, const IrPlace *place) {
    const IrPlace *base = place->base;
    if (base) verify_place(verifier, base);
    switch (place->kind) {
    case IR_PLACE_VARIABLE:
        require(verifier, !place->variable->owner || place->variable->owner == verifier->function,
                "a local belongs to another function");
        break;
    case IR_PLACE_POINTEE: require(verifier, place->value->type == IR_PTR, "not a pointer"); break;
    case IR_PLACE_AREA: verify_area_place(verifier, place); break;
    case IR_PLACE_FIELD: require(verifier, base && has_field(base->type, place->field), "no such field"); break;
    case IR_PLACE_ELEMENT:
        require(verifier, base && base->type->kind == IR_TYPE_ARRAY, "not an array");
        require(verifier, ir_is_integer(place->value->type), "an index is not an integer");
        break;
    case IR_PLACE_BITS:
        require(verifier,
                base && ir_is_integer(base->type->scalar) &&
                    place->bit + ir_scalar_bits(place->type->scalar) <= ir_scalar_bits(base->type->scalar),
                "the bits lie outside their integer");
        break;
    }
}

static bool has_address(const IrPlace *place) {
    return ir_place_storage(place) == PLC_STORAGE_BYTES;
}

static bool is_writable(const IrPlace *place) {
    const IrPlace *root = ir_place_root(place);
    return root->kind != IR_PLACE_VARIABLE || !root->variable->bytes;
}

static bool call_fits(const IrValue *call) {
    VEC_EACH (parameter, call->callee->parameters)
        if (call->arguments[parameter_index]->type != parameter->type) return false;
    return call->type == call->callee->result;
}

static bool special_types_fit(const Verifier *verifier, const IrValue *value, IrScalar a, IrScalar b, IrScalar c) {
    switch (value->op) {
    case IR_SELECT: return a == IR_BOOL && b == value->type && c == b;
    case IR_CONVERT: return (a != IR_PTR || ir_is_integer(value->type)) && (value->type != IR_PTR || ir_is_integer(a));
    case IR_BITCAST: return ir_scalar_bits(a) == ir_scalar_bits(value->type);
    case IR_LOAD: return value->type != IR_VOID && value->type == value->place->type->scalar;
    case IR_STORE: return a == value->place->type->scalar && is_writable(value->place);
    case IR_ADDRESS: return has_address(value->place);
    case IR_OFFSET: return a == IR_PTR && ir_is_integer(b);
    case IR_COPY: return value->place->type->size == value->source->type->size && is_writable(value->place);
    case IR_ZERO: return has_address(value->place) && is_writable(value->place);
    case IR_MOVE_TEXT: return a == IR_PTR && b == IR_PTR && c == IR_U32;
    case IR_CALL: return call_fits(value);
    case IR_CHECK:
    case IR_BRANCH: return a == IR_BOOL;
    case IR_SWITCH: return ir_is_integer(a);
    case IR_RETURN: return a == verifier->function->result;
    case IR_CONSTANT:
    case IR_PARAMETER: return false;
    default: return true;
    }
}

static bool types_fit(const Verifier *verifier, const IrValue *value) {
    IrScalar types[3];
    for (size_t i = 0; i < 3; i++) types[i] = value->operands[i] ? value->operands[i]->type : IR_VOID;
    const IrOpInfo *info = ir_op_info(value->op);
    IrScalar a = types[0];
    bool are_alike = info->operand_count == 1 || types[1] == a;
    switch (info->signature) {
    case IR_SIGNATURE_NUMERIC: return are_alike && value->type == a && (ir_is_integer(a) || ir_is_float(a));
    case IR_SIGNATURE_INTEGER_TEST: return are_alike && value->type == IR_BOOL && ir_is_integer(a);
    case IR_SIGNATURE_LOGIC: return are_alike && value->type == a && (ir_is_integer(a) || a == IR_BOOL);
    case IR_SIGNATURE_SHIFT: return value->type == a && ir_is_integer(a) && ir_is_integer(types[1]);
    case IR_SIGNATURE_COMPARISON: return are_alike && value->type == IR_BOOL;
    case IR_SIGNATURE_FLOAT: return are_alike && value->type == a && ir_is_float(a);
    default: return special_types_fit(verifier, value, a, types[1], types[2]);
    }
}

static void verify_instruction(Verifier *verifier, IrValue *instruction) {
    const IrOpInfo *info = ir_op_info(instruction->op);
    verifier->instruction = instruction;
    for (unsigned i = 0; i < info->operand_count; i++)
        require(verifier, instruction->operands[i], "an operand is missing");
    if (verifier->problem) return;
    ir_each_operand(instruction, verify_use, verifier);
    for (unsigned i = 0; i < ir_place_count(instruction); i++)
        verify_place(verifier, i ? instruction->source : instruction->place);
    require(verifier, types_fit(verifier, instruction), "the operands do not suit the operation");
    bool is_terminator = info->signature == IR_SIGNATURE_TERMINATOR;
    require(verifier, is_terminator == !instruction->next, "a block must end with its only terminator");
    if (is_terminator) ir_each_successor(instruction, verify_target, verifier);
    verifier->defined[instruction->id] = instruction;
}

static void verify_function(Verifier *verifier, Arena *scratch, const IrFunction *function) {
    verifier->function = function;
    verifier->instruction = NULL;
    require(verifier, (function->linkage == IR_IMPORTED) == (function->blocks.count == 0),
            "a function has a body unless it is imported");
    verifier->defined = ARENA_ARRAY(scratch, const IrValue *, function->value_count);
    VEC_EACH (parameter, function->parameters) verifier->defined[parameter->id] = parameter;
    VEC_EACH (block, function->blocks) {
        require(verifier, block->first, "a block is empty");
        LIST_EACH (instruction, block->first) verify_instruction(verifier, instruction);
    }
}

static bool is_entry_point(const IrFunction *function, IrScalar result) {
    return function && function->parameters.count == 0 && function->result == result;
}

static void verify_controller(Verifier *verifier) {
    const IrModule *module = verifier->module;
    VEC_EACH (task, module->tasks) {
        require(verifier, is_entry_point(task.run, IR_VOID), "a task has no function of the right type");
        require(verifier, task.trigger != PLC_TRIGGER_EDGE || is_entry_point(task.condition, IR_BOOL),
                "a task has no condition of the right type");
    }
    for (size_t i = 0; i < PLC_HOOK_COUNT; i++)
        require(verifier, !module->hooks[i] || is_entry_point(module->hooks[i], IR_VOID), "a hook has the wrong type");
    VEC_EACH (symbol, module->symbols->fields)
        require(verifier, symbol->alias && ir_place_is_fixed(symbol->alias), "a symbol has no fixed place");
}

const char *ir_verify(const IrModule *module) {
    Verifier verifier = {.module = module};
    verify_controller(&verifier);
    Arena *scratch = arena_new();
    VEC_EACH (function, module->functions) verify_function(&verifier, scratch, function);
    arena_free(scratch);
    return verifier.problem;
}
