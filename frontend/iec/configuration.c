// Program instances and their tasks.
#include "frontend/iec/instance.h"

#include <string.h>

// A program without a task runs in every tick, after all that have one.
enum { BACKGROUND_PRIORITY = 0xFFFF };

typedef VEC(Instance *) InstanceVec;

static Instance *add_instance(Unit *unit, Pou *program, const char *name, Span span) {
    // Another object knows a program's only instance by the program's name.
    const char *symbol = !unit->options->is_separate ? name
                         : program->instance_count   ? arena_format(unit->arena, "instance.%s", name)
                                                     : program->name;
    IrVariable *global = ir_global_new(unit->module, symbol, pou_type(unit, program, span)->ir, span);
    Instance *instance = ARENA_MAKE(unit->arena, Instance, program, ir_place_variable(unit->module, global), name,
                                    .scope = program->scope->parent);
    VEC_PUSH(unit->arena, unit->instances, instance);
    if (program->instance_count++ == 0) program->instance = instance;
    return instance;
}

const IrPlace *program_instance(Unit *unit, Pou *program, Span use) {
    if (program->instance_count > 1)
        diag_error(unit->diag, use, "'%s' has several instances, so its name stands for none", program->name);
    if (program->instance) return program->instance->place;
    return add_instance(unit, program, program->name, program->decl->name.span)->place;
}

Operand instance_operand(Unit *unit, const Instance *instance, Span span) {
    Operand operand = operand_place(pou_type(unit, instance->program, span), instance->place, span);
    operand.is_exact = true;
    return operand;
}

Scope *resource_scope(Unit *unit, const Decl *resource) {
    Scope *scope = map_get(&unit->resource_scopes, resource);
    return scope ? scope : unit->configuration_scope;
}

// How many program instances of the configuration bear this name.
static uint32_t count_named(const Decl *holder, const Name *name) {
    uint32_t count = 0;
    VEC_EACH (decl, holder->members)
        count += decl->kind == DECL_INSTANCE ? decl->name.name == name : count_named(decl, name);
    return count;
}

static Pou *program_named(Unit *unit, const Expr *path) {
    Symbol *symbol = scope_resolve(unit, unit->configuration_scope, path, SYMBOL_PROGRAM, "program");
    return symbol ? symbol->pou : NULL;
}

static void declare_instances(Unit *unit, Decl *resource) {
    Map names[DECL_INSTANCE + 1] = {0};
    VEC_EACH (decl, resource->members) {
        if (map_get(&names[decl->kind], decl->name.name))
            diag_error(unit->diag, decl->name.span, "'%s' is already declared", unit_text(unit, decl->name));
        map_put(unit->arena, &names[decl->kind], decl->name.name, decl);
        if (decl->kind == DECL_RESOURCE) declare_instances(unit, decl);
        VEC_EACH (path, decl->targets) {
            Pou *program = program_named(unit, path);
            if (program) program_instance(unit, program, path->span);
        }
        if (decl->kind != DECL_INSTANCE) continue;
        if (decl->type->kind != SPEC_NAMED) diag_error(unit->diag, decl->type->span, "expected the name of a program");
        Pou *program = decl->type->kind == SPEC_NAMED ? program_named(unit, decl->type->name) : NULL;
        if (!program) continue;
        const char *name = unit_text(unit, decl->name);
        if (resource->kind == DECL_RESOURCE && count_named(unit->configuration, decl->name.name) > 1)
            name = arena_format(unit->arena, "%s.%s", unit_text(unit, resource->name), name);
        Instance *instance = add_instance(unit, program, name, decl->name.span);
        instance->decl = decl;
        instance->resource = resource;
        instance->scope = resource_scope(unit, resource);
    }
}

// CODESYS 2.3 exports an empty RESOURCE where a project has no tasks.
static bool has_configuration(const Unit *unit) {
    return unit->configuration &&
           (unit->configuration->members.count || !name_is(unit->configuration->name.name, "RESOURCE"));
}

void configuration_declare(Unit *unit) {
    if (unit->configuration) declare_instances(unit, unit->configuration);
    VEC_EACH (pou, unit->pous)
        if (pou->kind == DECL_PROGRAM && !pou->scope->is_imported && !has_configuration(unit))
            program_instance(unit, pou, pou->decl->span);
}

static void add_task(Unit *unit, IrTask task, InstanceVec instances, Span span, Map *writers) {
    task.run = ir_function_new(unit->module, arena_format(unit->arena, "task.%s", task.name), IR_VOID, span);
    task.run->flags = IR_FUNCTION_GENERATED;
    Context context = context_start(unit, task.run, unit->global);
    PouVec programs = {0};
    VEC_EACH (instance, instances) {
        const Decl *decl = instance->decl ? instance->decl : instance->program->decl;
        instance->has_task = true;
        context.scope = instance->scope;
        lower_statements(&context, instance->before);
        context.ir.span = decl->name.span;
        call_operand(&context, instance_operand(unit, instance, decl->name.span),
                     instance->decl ? decl->type->arguments : (ArgumentVec){0}, decl->name.span, NULL);
        lower_statements(&context, instance->after);
        VEC_PUSH(unit->arena, programs, instance->program);
    }
    ir_return(&context.ir, NULL);
    VEC_PUSH(unit->arena, unit->module->tasks, task);
    // An event task runs while no other does.
    if (task.trigger < PLC_TRIGGER_STARTUP) advise_on_task(unit, task.name, programs, writers);
}

static void read_interval(Unit *unit, Scope *scope, const Expr *expr, IrTask *task) {
    Context context = context_for_checking(unit, scope);
    Operand interval =
        evaluate_as(&context, expr, ELEMENTARY(unit, LTIME), "this is %s, but an interval must be TIME or %s");
    if (interval.kind == OPERAND_INVALID) return;
    if (interval.value->op != IR_CONSTANT || interval.value->integer < 0)
        diag_error(unit->diag, expr->span, "an interval must be a constant, and not negative");
    else
        task->interval_ns = interval.value->integer;
}

static uint32_t read_number(Unit *unit, Scope *scope, const Expr *expr) {
    WideInt value;
    if (!constant_integer(unit, scope, expr, &value)) return 0;
    if (value < 0 || value > UINT16_MAX)
        diag_error(unit->diag, expr->span, "this number must be from 0 to %d", UINT16_MAX);
    return (uint32_t)value;
}

static void read_priority(Unit *unit, Scope *scope, const Expr *expr, IrTask *task) {
    task->priority = read_number(unit, scope, expr);
}

static void read_interrupt(Unit *unit, Scope *scope, const Expr *expr, IrTask *task) {
    task->trigger = PLC_TRIGGER_INTERRUPT;
    task->interrupt = read_number(unit, scope, expr);
}

static void read_condition(Unit *unit, Scope *scope, const Expr *expr, IrTask *task) {
    task->trigger = PLC_TRIGGER_EDGE;
    task->condition =
        ir_function_new(unit->module, arena_format(unit->arena, "task.%s.single", task->name), IR_BOOL, expr->span);
    task->condition->flags = IR_FUNCTION_GENERATED;
    Context context = context_start(unit, task->condition, scope);
    ir_return(&context.ir, evaluate_condition(&context, expr));
}

static void read_event(Unit *unit, Scope *scope UNUSED, const Expr *expr, IrTask *task) {
    static const char *const events[] = {
        [PLC_TRIGGER_STARTUP] = "STARTUP", [PLC_TRIGGER_STOP] = "STOP", [PLC_TRIGGER_ERROR] = "ERROR"};
    for (size_t i = PLC_TRIGGER_STARTUP; i < COUNT_OF(events); i++)
        if (expr->kind == EXPR_NAME && name_is(expr->ident.name, events[i])) task->trigger = (PlcTrigger)i;
    if (task->trigger < PLC_TRIGGER_STARTUP) diag_error(unit->diag, expr->span, "an event is STARTUP, STOP or ERROR");
}

static IrTask read_task(Unit *unit, const Decl *decl, Scope *scope) {
    static const struct {
        const char *name;
        void (*read)(Unit *unit, Scope *scope, const Expr *expr, IrTask *task);
        bool is_trigger;
    } properties[] = {
        {"INTERVAL", read_interval, false}, {"PRIORITY", read_priority, false},  {"SINGLE", read_condition, true},
        {"EVENT", read_event, true},        {"INTERRUPT", read_interrupt, true},
    };
    IrTask task = {.name = unit_text(unit, decl->name)};
    uint32_t trigger_count = 0, seen = 0;
    VEC_EACH (argument, decl->arguments) {
        const char *name = argument.name.name && argument.value && !argument.is_output ? argument.name.name->upper : "";
        size_t i = 0;
        while (i < COUNT_OF(properties) && strcmp(name, properties[i].name) != 0) i++;
        if (i == COUNT_OF(properties) || seen & 1U << i) {
            diag_error(unit->diag, argument.span,
                       "a task takes INTERVAL, PRIORITY, SINGLE, EVENT and INTERRUPT, each once and with :=");
            continue;
        }
        seen |= 1U << i;
        trigger_count += properties[i].is_trigger;
        properties[i].read(unit, scope, argument.value, &task);
    }
    if (trigger_count > 1 || (task.trigger >= PLC_TRIGGER_INTERRUPT && task.interval_ns))
        diag_error(unit->diag, decl->name.span, "a task has one trigger; only SINGLE goes with an INTERVAL");
    return task;
}

static void lower_tasks(Unit *unit, Decl *resource, Map *writers) {
    VEC_EACH (decl, resource->members) {
        if (decl->kind == DECL_RESOURCE) lower_tasks(unit, decl, writers);
        if (decl->kind != DECL_TASK) continue;
        InstanceVec instances = {0};
        VEC_EACH (instance, unit->instances)
            if (instance->resource == resource && instance->decl->value &&
                instance->decl->value->ident.name == decl->name.name)
                VEC_PUSH(unit->arena, instances, instance);
        VEC_EACH (path, decl->targets) {
            Pou *program = program_named(unit, path);
            if (program) VEC_PUSH(unit->arena, instances, program->instance);
        }
        add_task(unit, read_task(unit, decl, resource_scope(unit, resource)), instances, decl->span, writers);
    }
}

// Runs the instances that have no task, or without a CONFIGURATION each program that no other POU calls.
static void lower_background(Unit *unit, Map *writers) {
    InstanceVec instances = {0};
    VEC_EACH (instance, unit->instances) {
        const Pou *program = instance->program;
        if (instance->has_task ||
            (!instance->decl && (has_configuration(unit) || program->is_called || program->scope->is_imported)))
            continue;
        const Expr *task = instance->decl ? instance->decl->value : NULL;
        if (task) diag_error(unit->diag, task->span, "this resource has no task '%s'", unit_text(unit, task->ident));
        VEC_PUSH(unit->arena, instances, instance);
    }
    IrTask task = {.name = "main", .priority = unit->module->tasks.count ? BACKGROUND_PRIORITY : 0};
    if (instances.count) add_task(unit, task, instances, instances.items[0]->program->decl->name.span, writers);
    VEC_EACH (pou, unit->pous)
        if (pou->kind == DECL_PROGRAM && has_configuration(unit) && !unit->options->is_one_object && !pou->is_called &&
            !(pou->instance && pou->instance->has_task))
            diag_warning(unit->diag, WARNING_UNUSED_PROGRAM, pou->decl->name.span, "the CONFIGURATION never runs '%s'",
                         pou->name);
}

void configuration_lower(Unit *unit) {
    Context start = start_begin(unit);
    Map writers = {0};
    if (!unit->configuration || !unit->configuration_scope->is_imported) {
        if (unit->configuration) lower_tasks(unit, unit->configuration, &writers);
        lower_background(unit, &writers);
    }
    start_finish(&start);
    VEC_EACH (instance, unit->instances) {
        bool is_retained = instance->decl && instance->decl->modifiers & MODIFIER_RETAIN;
        ir_type_add_alias(unit->module, unit->module->symbols, instance->name, instance->place)->flags =
            PLC_FIELD_TRANSPARENT | (is_retained ? PLC_FIELD_RETAIN : 0);
    }
}
