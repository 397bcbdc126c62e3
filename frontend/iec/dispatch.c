// Calls that go by an instance's own class. Each instance of a class with methods starts with a tag, and a dispatcher
// switches on it. There are no function pointers, so LLVM can inline through a call and the stack has a bound.
#include "frontend/iec/lower.h"

#include <ctype.h>

// A hash of the name, so that it is the same in every object, and in retained data after an edit.
uint32_t pou_class_tag(const Pou *pou) {
    uint32_t hash = 2166136261U;
    for (const char *at = pou->name; *at; at++) hash = (hash ^ (uint32_t)toupper((unsigned char)*at)) * 16777619U;
    return hash | 1;
}

static const Pou *root_of(const Pou *pou) {
    while (pou->base) pou = pou->base;
    return pou;
}

bool pou_has_tag(const Pou *pou) {
    return root_of(pou)->tag_field;
}

const IrPlace *instance_tag(Unit *unit, const IrPlace *instance, const Pou *pou) {
    const Pou *root = root_of(pou);
    return root->tag_field ? instance_field(unit, instance, pou, root, root->tag_field) : NULL;
}

// The classes that have instances and are a `wanted`.
static PouVec classes_of(Unit *unit, const Pou *wanted) {
    PouVec classes = {0};
    VEC_EACH (pou, unit->pous) {
        if (!pou_has_instances(pou) || pou->decl->modifiers & MODIFIER_ABSTRACT || !pou_descends_from(pou, wanted))
            continue;
        uint32_t tag = pou_class_tag(pou);
        VEC_EACH (other, classes)
            if (pou_class_tag(other) == tag && !unit->diag->error_count)
                diag_error(unit->diag, pou->decl->name.span, "'%s' and '%s' happen to get the same tag; rename one",
                           other->name, pou->name);
        VEC_PUSH(unit->arena, classes, pou);
    }
    return classes;
}

static IrValue *load_tag(Context *context, IrValue *address) {
    Unit *unit = context->unit;
    return ir_load(&context->ir, ir_place_pointee(unit->module, address, ELEMENTARY(unit, UDINT)->ir));
}

static const char *helper_name(Unit *unit, const Pou *pou, const char *purpose) {
    return arena_format(unit->arena, "%s%s.%s", pou->scope->is_library ? "std." : "", pou->name, purpose);
}

// Only the link knows every class, so it makes these functions for all objects.
static void lower_with_all_classes(Unit *unit, Pou *pou, IrFunction *function, void (*lower)(Unit *unit, Pou *pou)) {
    function->flags |= IR_FUNCTION_GENERATED;
    if (unit->options->is_separate) function->linkage = unit->options->is_one_object ? IR_IMPORTED : IR_EXPORTED;
    if (function->linkage != IR_IMPORTED) pou_lower_later(unit, pou, lower);
}

static void lower_tester(Unit *unit, Pou *wanted) {
    IrBuilder ir = ir_builder_start(unit->module, wanted->tester);
    IrValue *tag = wanted->tester->parameters.items[0], *matches = ir_bool(&ir, false);
    PouVec classes = classes_of(unit, wanted);
    VEC_EACH (pou, classes)
        matches = ir_binary(&ir, IR_OR, matches, ir_binary_with(&ir, IR_EQ, tag, pou_class_tag(pou)));
    ir_return(&ir, matches);
}

// Says whether a tag is that of a `wanted`.
static IrFunction *pou_tester(Unit *unit, Pou *wanted) {
    if (wanted->tester) return wanted->tester;
    wanted->tester = ir_function_new(unit->module, helper_name(unit, wanted, "test.tag"), IR_BOOL, (Span){0});
    ir_function_add_parameter(unit->module, wanted->tester, IR_U32);
    lower_with_all_classes(unit, wanted, wanted->tester, lower_tester);
    return wanted->tester;
}

IrValue *instance_is(Context *context, IrValue *address, const Pou *known, const Pou *wanted) {
    IrBuilder *ir = &context->ir;
    IrValue *exists = ir_binary(ir, IR_NE, address, ir_zero_value(ir, IR_PTR));
    if (pou_descends_from(known, wanted)) return exists;
    if (known->kind != DECL_INTERFACE && !pou_has_tag(known)) return ir_bool(ir, false);
    const IrPlace *result = ir_scalar_temporary(ir, IR_BOOL);
    ir_zero(ir, result);
    IrBlock *done = ir_if(ir, exists);
    IrValue *tag = load_tag(context, address);
    ir_store(ir, result, ir_call(ir, pou_tester(context->unit, (Pou *)wanted), &tag));
    ir_begin(ir, done);
    return ir_load(ir, result);
}

static void lower_dispatcher(Unit *unit, Pou *method) {
    IrFunction *function = method->dispatcher;
    Context context = context_start(unit, function, method->scope);
    IrBuilder *ir = &context.ir;
    IrBlock *unknown = ir_block_new(ir);
    IrValue *choose = ir_switch(ir, load_tag(&context, function->parameters.items[0]), unknown);
    Map blocks = {0};
    PouVec classes = classes_of(unit, method->owner ? method->owner : method);
    VEC_EACH (pou, classes) {
        Pou *body = pou_find_counterpart(pou, method);
        if (!body || unit->diag->error_count) continue;
        IrBlock *block = map_get(&blocks, body);
        if (!block) {
            map_put(unit->arena, &blocks, body, block = ir_block_new(ir));
            ir_begin(ir, block);
            IrValue *result = ir_call(ir, pou_function(unit, body), function->parameters.items);
            ir_return(ir, function->result == IR_VOID ? NULL : result);
        }
        ir_switch_add(ir, choose, pou_class_tag(pou), block);
    }
    ir_begin(ir, unknown);
    ir_fault(ir, PLC_FAULT_TYPE);
}

IrFunction *pou_dispatcher(Unit *unit, Pou *pou) {
    if (pou->dispatcher) return pou->dispatcher;
    pou->dispatcher = pou_declare_function(unit, pou, helper_name(unit, pou, "by.class"));
    lower_with_all_classes(unit, pou, pou->dispatcher, lower_dispatcher);
    return pou->dispatcher;
}
