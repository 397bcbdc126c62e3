// Checks the declarations (manual 6.3), and lays the variables out.
#include "frontend/winfact/program.h"
#include "ir/place.h"
#include "rtlib/literal/time.h"

#include <math.h>

static void make_types(AwlProgram *program) {
    for (AwlType type = 0; type < AWL_TYPE_COUNT; type++) {
        PlcNotation notation = type == AWL_TIME                ? PLC_NOTATION_DURATION
                               : awl_is_in(type, AWL_UNSIGNED) ? PLC_NOTATION_HEX
                                                               : PLC_NOTATION_PLAIN;
        IrType *made = ir_type_scalar(program->module, awl_type_name(type), awl_scalar(type), notation);
        if (type == AWL_TIME) made->unit_ns = PLC_NS_PER_MS;
        program->types[type] = made;
    }
}

static const IrField *add_pin(AwlProgram *program, AwlBlockLayout *layout, IrType *structure, AwlPin pin) {
    IrModule *module = program->module;
    if (pin >= AWL_FIRST_HIDDEN) {
        IrScalar scalar = pin == AWL_PIN_STARTED_MS ? IR_I64 : pin == AWL_PIN_CHECKED_PT ? IR_U32 : IR_BOOL;
        return ir_type_add_field(module, structure, NULL, ir_type_plain(module, scalar));
    }
    const AwlPinInfo *info = awl_pin_info(pin);
    if (pin != AWL_PIN_ET) return ir_type_add_field(module, structure, info->name, program->types[info->type]);
    IrField *synonym = ARENA_MAKE(module->arena, IrField, info->name, program->types[info->type],
                                  .offset = layout->fields[AWL_PIN_EV]->offset);
    VEC_PUSH(module->arena, structure->fields, synonym);
    return synonym;
}

static const IrType *block_type(AwlProgram *program, AwlBlock block) {
    AwlBlockLayout *layout = &program->layouts[block];
    if (layout->type) return layout->type;
    IrType *structure = ir_type_struct(program->module, awl_block_name(block));
    for (AwlPin pin = 0; pin < AWL_PIN_COUNT; pin++)
        if (awl_block_has(block, pin)) layout->fields[pin] = add_pin(program, layout, structure, pin);
    return layout->type = structure;
}

static const AwlVariable *add_variable(AwlProgram *program, const Name *name, AwlVariable model) {
    const AwlVariable *earlier = map_get(&program->variable_by_name, name);
    if (earlier) {
        awl_error(program, AWL_DUPLICATE_IDENTIFIER, model.span, "'%s' is already defined%s", model.spelling,
                  earlier->span.begin ? "" : ": it is built in");
        if (earlier->span.begin) diag_note(program->diag, earlier->span, "it was defined here");
        return NULL;
    }
    AwlVariable *variable = arena_copy(program->arena, &model, sizeof model);
    map_put(program->arena, &program->variable_by_name, name, variable);
    VEC_PUSH(program->arena, program->variables, variable);
    return variable;
}

static const AwlVariable *add_built_in(AwlProgram *program, const char *name, AwlSection section, AwlConstant value) {
    return add_variable(
        program, name_of(program->names, name),
        (AwlVariable){
            .spelling = name, .section = section, .type = value.type, .block = AWL_NO_BLOCK, .initial = value});
}

static void find_type(AwlProgram *program, AwlWord word, AwlVariable *model) {
    model->type = awl_type_named(word.name->upper, word.name->length);
    for (AwlBlock block = 0; block < AWL_BLOCK_COUNT; block++)
        if (name_is(word.name, awl_block_name(block))) model->block = block;
    if (model->type != AWL_NO_TYPE || model->block != AWL_NO_BLOCK) return;

    Suggestion suggestion = {.misspelt = source_spelling(program->diag->sources, word.span)};
    for (AwlType type = 0; type < AWL_TYPE_COUNT; type++) suggestion_offer(&suggestion, awl_type_name(type));
    for (AwlBlock block = 0; block < AWL_BLOCK_COUNT; block++) suggestion_offer(&suggestion, awl_block_name(block));
    awl_error(program, AWL_INVALID, word.span, "invalid type '%s'%s", suggestion.misspelt,
              suggestion_hint(program->arena, &suggestion));
}

static void check_instances(AwlProgram *program, const AwlDeclaration *declaration, const char *first_name) {
    Span span = declaration->type.span;
    if (declaration->section == AWL_SECTION_CONSTANT)
        awl_error(program, AWL_BLOCK_AS_CONSTANT, span, "the constant '%s' cannot be a function block", first_name);
    else if (declaration->section != AWL_SECTION_VAR)
        awl_error(program, AWL_BLOCK_AS_PORT, span, "the input or output '%s' cannot be a function block", first_name);
    else if (declaration->initial.begin)
        awl_error(program, AWL_WRONG_INITIAL_TYPE, declaration->initial, "a function block takes no initial value");
}

static AwlConstant initial_value(AwlProgram *program, const AwlDeclaration *declaration, AwlType type,
                                 const char *first_name) {
    AwlConstant zero = {.type = type};
    Span span = declaration->initial;
    if (!span.begin) {
        if (declaration->section == AWL_SECTION_CONSTANT)
            diag_warning(program->diag, WARNING_INITIAL_VALUE, declaration->names.items[0].span,
                         "%d: the constant '%s' has no initial value, and is 0", AWL_UNINITIALISED_CONSTANT,
                         first_name);
        return zero;
    }
    // Where no number will do, one of any size is of the wrong type rather than out of range.
    AwlConstant value = awl_read_literal(program, span, awl_is_in(type, AWL_ANY_NUM) ? type : AWL_REAL);
    if (value.type == AWL_NO_TYPE) return zero;
    if (value.type != type) {
        awl_error(program, AWL_WRONG_INITIAL_TYPE, span, "'%s' is of type %s, but its initial value is %s", first_name,
                  awl_type_name(type), value.is_plain ? "a number" : awl_type_name(value.type));
        return zero;
    }
    value.is_plain = false;
    if (declaration->section != AWL_SECTION_INPUT) return value;
    diag_warning(program->diag, WARNING_INITIAL_VALUE, span, "%d: the initial value of the input '%s' has no effect",
                 AWL_INITIALISED_INPUT, first_name);
    return zero;
}

static void declare(AwlProgram *program, const AwlDeclaration *declaration) {
    const SourceSet *sources = program->diag->sources;
    AwlVariable model = {.section = declaration->section, .type = AWL_NO_TYPE, .block = AWL_NO_BLOCK};
    if (declaration->type.name) {
        const char *first_name = source_spelling(sources, declaration->names.items[0].span);
        find_type(program, declaration->type, &model);
        if (model.block != AWL_NO_BLOCK) check_instances(program, declaration, first_name);
        if (model.type != AWL_NO_TYPE) model.initial = initial_value(program, declaration, model.type, first_name);
    }
    VEC_EACH (word, declaration->names) {
        model.spelling = source_spelling(sources, word.span);
        model.span = word.span;
        add_variable(program, word.name, model);
    }
}

// One structure holds them all, so that one register reaches them on ARM.
static void lay_out(AwlProgram *program) {
    IrModule *module = program->module;
    IrType *structure = ir_type_struct(module, "variables");
    const IrField **fields = ARENA_ARRAY(program->arena, const IrField *, program->variables.count);
    VEC_EACH (variable, program->variables) {
        const IrType *type = variable->block != AWL_NO_BLOCK ? block_type(program, variable->block)
                             : variable->type != AWL_NO_TYPE ? program->types[variable->type]
                                                             : NULL;
        if (type) fields[variable_index] = ir_type_add_field(module, structure, variable->spelling, type);
    }
    const IrPlace *all = ir_place_variable(module, ir_global_new(module, "awl.variables", structure, (Span){0}));
    VEC_EACH (variable, program->variables) {
        if (!fields[variable_index]) continue;
        variable->place = ir_place_field(module, all, fields[variable_index]);
        IrField *symbol = ir_type_add_alias(module, module->symbols, variable->spelling, variable->place);
        symbol->span = variable->span;
        if (variable->section == AWL_SECTION_INPUT) symbol->flags = PLC_FIELD_INPUT;
        if (variable->section == AWL_SECTION_OUTPUT) symbol->flags = PLC_FIELD_OUTPUT;
        if (variable->section == AWL_SECTION_CONSTANT) symbol->flags = PLC_FIELD_CONSTANT;
    }
}

void awl_declare(AwlProgram *program) {
    make_types(program);
    program->simulation_time = add_built_in(program, "_SIMTIME", AWL_SECTION_VAR, (AwlConstant){.type = AWL_TIME});
    program->cycle_count = add_built_in(program, "_CYCLE", AWL_SECTION_VAR, (AwlConstant){.type = AWL_DWORD});
    add_built_in(program, "_PI", AWL_SECTION_CONSTANT, (AwlConstant){.type = AWL_REAL, .real = (float)M_PI});
    VEC_EACH (declaration, program->declarations) declare(program, &declaration);
    lay_out(program);
}
