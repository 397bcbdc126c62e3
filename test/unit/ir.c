// The builder's folding, the layout of types, and the verifier.
#include "test/unit/unit.h"

#include "ir/builder.h"
#include "ir/passes.h"

#include <math.h>
#include <string.h>

static int start_function(void **state) {
    Arena *arena = arena_new();
    IrModule *module = ir_module_new(arena, ARENA_MAKE(arena, SourceSet, .arena = arena), 8);
    IrBuilder *builder = ARENA_NEW(arena, IrBuilder);
    *builder = ir_builder_start(module, ir_function_new(module, "f", IR_VOID, (Span){0}));
    *state = builder;
    return 0;
}

static int free_module(void **state) {
    arena_free(((IrBuilder *)*state)->module->arena);
    return 0;
}

static void folds_by_the_overflow_rule(void **state) {
    IrBuilder *builder = *state;
    IrValue *max = ir_integer(builder, IR_I16, 32767), *one = ir_integer(builder, IR_I16, 1);
    assert_int_equal(ir_arithmetic(builder, IR_ADD, IR_WRAP, max, one)->integer, -32768);
    assert_int_equal(ir_arithmetic(builder, IR_ADD, IR_SATURATE, max, one)->integer, 32767);
    assert_int_equal(ir_arithmetic(builder, IR_ADD, IR_TRAP, max, one)->op, IR_ADD);
}

static void folds_what_c_leaves_undefined(void **state) {
    IrBuilder *builder = *state;
    IrValue *min = ir_integer(builder, IR_I32, INT32_MIN);
    assert_int_equal(ir_binary_with(builder, IR_DIV, min, -1)->integer, INT32_MIN);
    assert_int_equal(ir_binary_with(builder, IR_MOD, min, 0)->integer, 0);
    assert_int_equal(ir_binary_with(builder, IR_SHR, min, 32)->integer, 0);
    assert_int_equal(ir_round(builder, IR_I16, IR_TIES_AWAY, IR_SATURATE, ir_real(builder, IR_F32, NAN))->integer, 0);
}

static void aligns_each_scalar_to_its_size(void **state) {
    IrModule *module = ((IrBuilder *)*state)->module;
    IrType *structure = ir_type_struct(module, "s");
    ir_type_add_field(module, structure, "a", ir_type_plain(module, IR_BOOL));
    assert_int_equal(ir_type_add_field(module, structure, "b", ir_type_plain(module, IR_F64))->offset, 8);
    assert_int_equal(ir_type_add_field(module, structure, "c", ir_type_plain(module, IR_I16))->offset, 16);
    assert_int_equal(structure->size, 24);
}

static void verifier_wants_a_terminator(void **state) {
    IrBuilder *builder = *state;
    ir_clock(builder, PLC_CLOCK_NOW_NS);
    assert_non_null(strstr(ir_verify(builder->module), "terminator"));
    ir_return(builder, NULL);
    assert_null(ir_verify(builder->module));
}

static void verifier_finds_a_store_of_another_type(void **state) {
    IrBuilder *builder = *state;
    ir_store(builder, ir_scalar_temporary(builder, IR_I16), ir_integer(builder, IR_I32, 1));
    ir_return(builder, NULL);
    assert_non_null(strstr(ir_verify(builder->module), "store: the operands do not suit"));
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, start_function, free_module)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(folds_by_the_overflow_rule),
        TEST(folds_what_c_leaves_undefined),
        TEST(aligns_each_scalar_to_its_size),
        TEST(verifier_wants_a_terminator),
        TEST(verifier_finds_a_store_of_another_type),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
