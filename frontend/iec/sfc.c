// Sequential function charts, rewritten as Structured Text over the blocks of rtlib/iec/sfc.st.
//
// Each call times the active steps; tests the transitions, where one written earlier or with a smaller PRIORITY takes
// a step from a later one; moves the steps; and runs the actions. The first call only enters the initial step.
#include "frontend/iec/unit.h"

#include <stdlib.h>

static const struct {
    const char *name;
    bool is_timed;
} qualifiers[] = {
    {"N", false}, {"R", false}, {"S", false}, {"P", false}, {"P0", false}, {"P1", false},
    {"L", true},  {"D", true},  {"SD", true}, {"DS", true}, {"SL", true},
};

typedef struct {
    Ident ident;
    Decl *body; // NULL for a BOOL variable.
    bool is_associated;
    Expr *conditions[COUNT_OF(qualifiers)]; // Whether a step with that qualifier is active.
    StmtVec timing;
} Action;

typedef struct {
    Unit *unit;
    const Compilation *compilation;
    Decl *pou;
    Map steps, actions_by_name;
    VEC(Action *) actions;
    StmtVec body;
} Chart;

static Ident word(const Chart *chart, const char *text, Span span) {
    return (Ident){unit_name(chart->unit, text), span};
}

static Expr *member(const Chart *chart, Ident holder, const char *name) {
    return expr_member(chart->compilation, expr_name(chart->compilation, holder), word(chart, name, holder.span));
}

static Expr *truth(const Chart *chart, Span span) {
    return expr_new(chart->compilation, (Expr){.kind = EXPR_BOOL, .span = span, .integer = true});
}

static Expr *combine(const Chart *chart, Operator op, Expr *left, Expr *right) {
    if (!left) return right;
    Expr *both = expr_binary(chart->compilation, op, left, right);
    both->span = right->span;
    return both;
}

static void add(const Chart *chart, StmtVec *body, Expr *expr) {
    VEC_PUSH(chart->unit->arena, *body, stmt_expression(chart->compilation, expr));
}

static void add_assignment(const Chart *chart, StmtVec *body, Expr *target, Expr *value) {
    Expr *assignment = expr_assign(chart->compilation, ASSIGN_VALUE, target, value);
    assignment->span = target->span;
    add(chart, body, assignment);
}

static void add_call(Chart *chart, Expr *callee, ArgumentVec arguments) {
    add(chart, &chart->body, expr_list(chart->compilation, EXPR_CALL, callee->span, callee, arguments));
}

static void add_if(const Chart *chart, StmtVec *body, Expr *condition, StmtVec guarded) {
    Stmt *stmt = ARENA_MAKE(chart->unit->arena, Stmt, STMT_IF, .span = condition->span);
    VEC_PUSH(chart->unit->arena, stmt->branches, ((Branch){condition, .body = guarded}));
    VEC_PUSH(chart->unit->arena, *body, stmt);
}

static void declare_instance(const Chart *chart, Ident ident, const char *type_name) {
    Arena *arena = chart->unit->arena;
    TypeSpec *type = ARENA_MAKE(arena, TypeSpec, SPEC_NAMED, ident.span,
                                .name = expr_name(chart->compilation, word(chart, type_name, ident.span)));
    VEC_PUSH(arena, chart->pou->variables,
             ARENA_MAKE(arena, VarDecl, expr_name(chart->compilation, ident), SECTION_VAR, MODIFIER_HIDDEN,
                        .type = type, .span = ident.span));
}

static bool is_step(const Decl *decl) {
    return decl->kind == DECL_STEP || decl->kind == DECL_INITIAL_STEP;
}

static bool are_steps(Chart *chart, ExprVec names) {
    bool are_known = true;
    VEC_EACH (name, names) {
        if (name->kind == EXPR_NAME && map_get(&chart->steps, name->ident.name)) continue;
        diag_error(chart->unit->diag, name->span, "there is no step '%s'",
                   source_spelling(chart->compilation->sources, name->span));
        are_known = false;
    }
    return are_known;
}

static void add_transition(Chart *chart, const Decl *transition) {
    bool has_sources = are_steps(chart, transition->sources);
    if (!are_steps(chart, transition->targets) || !has_sources) return;
    Expr *is_enabled = NULL;
    StmtVec moves = {0}, test = {0};
    VEC_EACH (step, transition->sources) {
        Expr *stays = expr_unary(chart->compilation, step->span, OPERATOR_NOT, member(chart, step->ident, "_LEAVE"));
        is_enabled = combine(chart, OPERATOR_AND,
                             combine(chart, OPERATOR_AND, is_enabled, member(chart, step->ident, "X")), stays);
        add_assignment(chart, &moves, member(chart, step->ident, "_LEAVE"), truth(chart, step->span));
    }
    VEC_EACH (step, transition->targets)
        add_assignment(chart, &moves, member(chart, step->ident, "_ENTER"), truth(chart, step->span));
    add_if(chart, &test, transition->value, moves);
    if (is_enabled) add_if(chart, &chart->body, is_enabled, test);
}

typedef struct {
    const Decl *decl;
    uint64_t priority;
} Transition;

static int by_priority(const void *a, const void *b) {
    const Transition *first = a, *second = b;
    if (first->priority != second->priority) return first->priority < second->priority ? -1 : 1;
    return first->decl->span.begin < second->decl->span.begin ? -1 : 1;
}

static void add_transitions(Chart *chart) {
    VEC(Transition) transitions = {0};
    VEC_EACH (decl, chart->pou->members) {
        if (decl->kind != DECL_TRANSITION) continue;
        Transition transition = {decl, UINT64_MAX};
        VEC_EACH (argument, decl->arguments) {
            if (argument.name.name && name_is(argument.name.name, "PRIORITY") && argument.value &&
                argument.value->kind == EXPR_INTEGER)
                transition.priority = argument.value->integer;
            else
                diag_error(chart->unit->diag, argument.span, "expected PRIORITY := and a number");
        }
        VEC_PUSH(chart->unit->arena, transitions, transition);
    }
    if (transitions.count) qsort(transitions.items, transitions.count, sizeof *transitions.items, by_priority);
    VEC_EACH (transition, transitions) add_transition(chart, transition.decl);
}

static Action *action_named(Chart *chart, Ident ident) {
    Action *action = map_get(&chart->actions_by_name, ident.name);
    if (action) return action;
    action = ARENA_MAKE(chart->unit->arena, Action, .ident = ident);
    map_put(chart->unit->arena, &chart->actions_by_name, ident.name, action);
    VEC_PUSH(chart->unit->arena, chart->actions, action);
    return action;
}

// No user can write this name.
static Ident control_of(const Chart *chart, const Action *action, Span span) {
    return word(chart, arena_format(chart->unit->arena, "%s.control", action->ident.name->upper), span);
}

static void associate(Chart *chart, Ident step, const Stmt *stmt) {
    Diagnostics *diag = chart->unit->diag;
    const Expr *call = stmt->kind == STMT_EXPRESSION && stmt->expr->kind == EXPR_CALL ? stmt->expr : NULL;
    bool is_well_formed = call && call->left->kind == EXPR_NAME;
    for (uint32_t i = 0; is_well_formed && i < call->arguments.count; i++)
        is_well_formed = argument_is_plain(&call->arguments.items[i]);
    if (!is_well_formed) {
        diag_error(diag, stmt->span, "a step holds only actions with their qualifiers, such as motor(N);");
        return;
    }
    size_t qualifier = 0;
    if (call->arguments.count) {
        const Expr *name = call->arguments.items[0].value;
        while (qualifier < COUNT_OF(qualifiers) &&
               (name->kind != EXPR_NAME || !name_is(name->ident.name, qualifiers[qualifier].name)))
            qualifier++;
        if (qualifier == COUNT_OF(qualifiers)) {
            diag_error(diag, name->span, "a qualifier is N, R, S, P, P0, P1, L, D, SD, DS or SL");
            return;
        }
    }
    bool is_timed = qualifiers[qualifier].is_timed;
    if (is_timed && call->arguments.count < 2) {
        diag_error(diag, call->span, "the qualifier %s needs a time", qualifiers[qualifier].name);
        return;
    }
    Action *action = action_named(chart, call->left->ident);
    action->is_associated = true;
    step.span = call->left->span;
    action->conditions[qualifier] =
        combine(chart, OPERATOR_OR, action->conditions[qualifier], member(chart, step, "X"));
    if (is_timed) {
        StmtVec set_time = {0};
        add_assignment(chart, &set_time, member(chart, control_of(chart, action, step.span), "T"),
                       call->arguments.items[1].value);
        add_if(chart, &action->timing, member(chart, step, "X"), set_time);
    }
    // Indicator variables only document what the action sets, but each has to be a BOOL.
    for (uint32_t i = 1U + is_timed; i < call->arguments.count; i++)
        add_if(chart, &action->timing, call->arguments.items[i].value, (StmtVec){0});
}

// Adds the action's control, and returns whether the action is to run.
static Expr *add_control(Chart *chart, const Action *action) {
    Span span = action->ident.span;
    ArgumentVec inputs = {0};
    VEC_EACH (stmt, action->timing) VEC_PUSH(chart->unit->arena, chart->body, stmt);
    for (size_t i = 0; i < COUNT_OF(qualifiers); i++)
        if (action->conditions[i])
            VEC_PUSH(chart->unit->arena, inputs,
                     ((Argument){word(chart, qualifiers[i].name, span), action->conditions[i], .span = span}));
    if (inputs.count == 1 && action->conditions[0]) return action->conditions[0];
    Ident control = control_of(chart, action, span);
    declare_instance(chart, control, "__SFC_ACTION");
    add_call(chart, expr_name(chart->compilation, control), inputs);
    return member(chart, control, "Q");
}

// Variables come first, so that the bodies see them as they are in this call.
static void add_actions(Chart *chart) {
    VEC_EACH (action, chart->actions)
        if (!action->body)
            add_assignment(chart, &chart->body, expr_name(chart->compilation, action->ident),
                           add_control(chart, action));
    VEC_EACH (action, chart->actions) {
        if (!action->body || !action->is_associated) continue;
        StmtVec run = {0};
        VEC_PUSH(chart->unit->arena, run,
                 ARENA_MAKE(chart->unit->arena, Stmt, STMT_ACTION, action->body->span, .body = action->body->body));
        add_if(chart, &chart->body, add_control(chart, action), run);
    }
}

static void add_steps(Chart *chart) {
    const Decl *first = NULL;
    bool has_initial = false;
    VEC_EACH (decl, chart->pou->members) {
        if (decl->kind != DECL_METHOD && decl->kind != DECL_PROPERTY && (decl->variables.count || decl->members.count))
            diag_error(chart->unit->diag, decl->name.span, "a %s cannot declare anything", decl_keyword(decl->kind));
        if (decl->kind == DECL_ACTION) {
            Action *action = action_named(chart, decl->name);
            if (action->body)
                diag_error(chart->unit->diag, decl->name.span, "'%s' is already declared",
                           unit_text(chart->unit, decl->name));
            action->body = decl;
        }
        if (!is_step(decl)) continue;
        if (!first) first = decl;
        has_initial |= decl->kind == DECL_INITIAL_STEP;
        map_put(chart->unit->arena, &chart->steps, decl->name.name, decl);
        declare_instance(chart, decl->name, decl->kind == DECL_STEP ? "__SFC_STEP" : "__SFC_INITIAL_STEP");
        add_call(chart, expr_name(chart->compilation, decl->name), (ArgumentVec){0});
    }
    if (!has_initial)
        diag_error(chart->unit->diag, (first ? first : chart->pou)->name.span, "this chart has no INITIAL_STEP");
}

void sfc_expand(Unit *unit, Decl *pou) {
    bool is_chart = false;
    VEC_EACH (decl, pou->members) is_chart = is_chart || is_step(decl) || decl->kind == DECL_TRANSITION;
    if (!is_chart) return;
    if (pou->body.count) diag_error(unit->diag, pou->body.items[0]->span, "a POU has either steps or statements");
    Chart chart = {unit, unit->compilation, .pou = pou};
    add_steps(&chart);
    add_transitions(&chart);
    VEC_EACH (step, pou->members) {
        if (!is_step(step)) continue;
        add_call(&chart, member(&chart, step->name, "_EVOLVE"), (ArgumentVec){0});
        VEC_EACH (stmt, step->body) associate(&chart, step->name, stmt);
    }
    add_actions(&chart);
    pou->body = chart.body;
    // An action that no step names stays, for other code to call.
    uint32_t kept = 0;
    VEC_EACH (decl, pou->members) {
        bool is_taken = is_step(decl) || decl->kind == DECL_TRANSITION ||
                        (decl->kind == DECL_ACTION && action_named(&chart, decl->name)->is_associated);
        if (decl->kind == DECL_ACTION) decl->modifiers |= MODIFIER_HIDDEN;
        if (!is_taken) pou->members.items[kept++] = decl;
    }
    pou->members.count = kept;
}
