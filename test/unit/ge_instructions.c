// Every row of the GE instruction table, in each of its families, is run by some case that has expectations.
#include "frontend/ge/list.h"
#include "test/unit/unit.h"

#include <glob.h>
#include <string.h>

static bool has_expectations(SourceSet *sources, const char *program) {
    const char *problem;
    const char *path = arena_format(sources->arena, "%.*s.scn", (int)(strrchr(program, '.') - program), program);
    const Source *scenario = source_load(sources, path, &problem);
    return scenario && strstr(scenario->text, "\nexpect ");
}

static void note_rows(Arena *arena, const GeFamily *family, const char *path, Map *tested) {
    SourceSet sources = {.arena = arena};
    if (!has_expectations(&sources, path)) return;
    Diagnostics diag = {.sources = &sources};
    Compilation compilation = {arena, name_table_new(arena), &sources, &diag, .options = &(FrontendOptions){0}};
    const char *problem;
    VEC_PUSH(arena, compilation.inputs, source_load(&sources, path, &problem));
    const GeProgram *program = ge_list_program(&compilation, family);
    assert_non_null(program);
    VEC_EACH (block, program->blocks)
        GE_EACH_ELEMENT(element, block) map_put(arena, tested, element->opcode.instruction, element);
}

static void check_family(const GeFamily *family) {
    Arena *arena = arena_new();
    int folder_length = (int)(strrchr(__FILE__, '/') - __FILE__);
    glob_t programs;
    const char *pattern = arena_format(arena, "%.*s/../cases/*/*%s", folder_length, __FILE__, family->extension);
    assert_int_equal(glob(pattern, 0, NULL, &programs), 0);
    Map tested = {0};
    for (size_t i = 0; i < programs.gl_pathc; i++) note_rows(arena, family, programs.gl_pathv[i], &tested);
    globfree(&programs);

    int untested = 0;
    const GeInstruction *row;
    for (size_t i = 0; (row = ge_instruction_at(i)); i++) {
        if (!(row->families & family->mask) || map_get(&tested, row)) continue;
        print_error("no case runs the %s's %s\n", family->name,
                    ge_opcode_spelling(arena, (GeOpcode){row, row->types[0]}));
        untested++;
    }
    arena_free(arena);
    assert_int_equal(untested, 0);
}

static void rows_of_the_90_30(void **state) {
    (void)state;
    check_family(&ge_90_30);
}

static void rows_of_the_90_70(void **state) {
    (void)state;
    check_family(&ge_90_70);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rows_of_the_90_30), cmocka_unit_test(rows_of_the_90_70)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
