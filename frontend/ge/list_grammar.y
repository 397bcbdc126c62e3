// A mnemonic list. Which words make a statement is for the instruction table to say, so the grammar knows none.
%code requires {
#include "frontend/ge/list.h"
}
%code provides {
int ge_list_lex(GE_LIST_STYPE *value, Span *span, void *scanner);
}
%code {
static void report(const Span *span, GeList *list, const char *message) {
    diag_error(list->program->compilation->diag, *span, "%s", message);
}
#undef yyerror
#define yyerror(span, scanner, list, message) report(span, list, message)

static GeArguments append(GeList *list, GeArguments arguments, GeWord name, GeWord value) {
    GeArgument *argument = ARENA_MAKE(list->program->arena, GeArgument, .name = name, .value = value);
    *(arguments.last ? &arguments.last->next : &arguments.first) = argument;
    arguments.last = argument;
    return arguments;
}

static void add_statement(GeList *list, GeWord head, GeArguments arguments) {
    head.text = ge_name(list->program, head.text)->upper;
    Span span = arguments.last ? span_join(head.span, arguments.last->value.span) : head.span;
    VEC_PUSH(list->program->arena, list->statements, ((GeStatement){head, arguments.first, list->remark, span}));
}
}

%define api.pure full
%define api.prefix {ge_list_}
%define api.token.prefix {TOK_}
%define api.value.type union
%define api.location.type {Span}
%define parse.error custom
%locations
%expect 0
%param {void *scanner}
%parse-param {GeList *list}

%token NEWLINE "end of line"
%token <GeWord> WORD "an operand" PARAMETER "a parameter"
%nterm <GeArguments> arguments

%%

lines:
  %empty
| lines line { list->remark = NULL; }
;

line:
  NEWLINE
| WORD arguments NEWLINE { add_statement(list, $WORD, $arguments); }
| error NEWLINE          { yyerrok; }
;

arguments:
  %empty                         { $$ = (GeArguments){0}; }
| arguments[list] WORD           { $$ = append(list, $list, (GeWord){0}, $WORD); }
| arguments[list] PARAMETER WORD { $$ = append(list, $list, $PARAMETER, $WORD); }
;

%%

static int yyreport_syntax_error(const yypcontext_t *at, void *scanner UNUSED, GeList *list) {
    yysymbol_kind_t wanted;
    bool is_unique = yypcontext_expected_tokens(at, &wanted, 1) == 1;
    syntax_report_unexpected(list->program->compilation->diag, *yypcontext_location(at),
                             is_unique ? yysymbol_name(wanted) : NULL);
    return 0;
}
