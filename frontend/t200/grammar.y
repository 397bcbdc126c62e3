// A program is a flat list of instructions, as in the controller's memory. How they make up sentences, brackets and
// blocks is checked later, where a message can say more than "unexpected"; and so no input makes the stack grow.
%code requires {
#include "frontend/t200/reader.h"
}
%code provides {
int t200_lex(T200_STYPE *value, Span *span, void *scanner);
}
%code {
#define APPEND(span, ...) do { if (!t200_append(reader, span, __VA_ARGS__)) YYABORT; } while (0)
#define PRESET(...) ARENA_MAKE(reader->program->compilation->arena, T200Preset, __VA_ARGS__)

static void t200_error(const Span *span, void *scanner UNUSED, T200Reader *reader, const char *message) {
    diag_error(reader->diag, *span, "%s", message);
}

static T200Instruction operation(const T200Operator *verb, T200Modifier modifier, T200Operand operand) {
    return (T200Instruction){.kind = T200_OPERATION, .verb = verb, .modifier = modifier, .operand = operand};
}

static T200Instruction command(T200Instruction head, T200CommandKind kind, uint32_t number,
                               const T200BlockName *block) {
    head.kind = T200_COMMAND;
    head.command = kind;
    head.number = number;
    head.block = block;
    return head;
}
}

%define api.pure full
%define api.prefix {t200_}
%define api.token.prefix {TOK_}
%define api.value.type union
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%locations
%expect 0
%param {void *scanner}
%parse-param {T200Reader *reader}

%token <const T200Operator *> IF "!" THEN "=" OPERATOR
%token DOUBLE_MINUS "--" OPEN "(" CLOSE ")" NOT "N" MINUS "-" SET "S" RESET "R" NOP
%token BREAK // A line's end or another operator, where an instruction is not yet complete.
%token <T200Operand> OPERAND TIMER COUNTER TIME_BASE
%token <T200CommandKind> COMMAND NUMBERED_COMMAND CALL "BA" DEFINE "PB"
%token <uint32_t> NUMBER
%token <const T200BlockName *> BLOCK

%nterm <T200Instruction> operation head
%nterm <const T200Operator *> query
%nterm <T200Modifier> modifier
%nterm <T200Operand> operand

%%

program
    : %empty
    | program instruction
    | program error { APPEND(@error, (T200Instruction){.kind = T200_INVALID}); }
    ;

instruction
    : operation { APPEND(@$, $operation); }
    | "=" "S" TIMER nops TIME_BASE nops OPERAND {
        T200Instruction preset = operation($1, T200_SET, $TIMER);
        preset.preset = PRESET($TIME_BASE, $OPERAND);
        APPEND(span_join(@1, @TIMER), preset);
    }
    | "=" "S" COUNTER nops OPERAND {
        T200Instruction preset = operation($1, T200_SET, $COUNTER);
        preset.preset = PRESET(.value = $OPERAND);
        APPEND(span_join(@1, @COUNTER), preset);
    }
    | head COMMAND { APPEND(@$, command($head, $COMMAND, 0, NULL)); }
    | head NUMBERED_COMMAND NUMBER { APPEND(@$, command($head, $NUMBERED_COMMAND, $NUMBER, NULL)); }
    | head "BA" NUMBER nops BLOCK { APPEND(span_join(@head, @NUMBER), command($head, $2, $NUMBER, $BLOCK)); }
    | head "PB" BLOCK { APPEND(@$, command($head, $2, 0, $BLOCK)); }
    | ")" { APPEND(@$, (T200Instruction){.kind = T200_CLOSE}); }
    | NOP { APPEND(@$, (T200Instruction){.kind = T200_NOP}); }
    | operand { APPEND(@$, (T200Instruction){.kind = T200_STRAY, .operand = $operand}); }
    ;

operation
    : head operand { $$ = operation($head.verb, $head.modifier, $operand); }
    | OPERATOR modifier operand { $$ = operation($OPERATOR, $modifier, $operand); }
    | query "(" modifier operand { $$ = operation($query, $modifier, $operand); $$.opens_bracket = true; }
    | "=" "S" OPERAND { $$ = operation($1, T200_SET, $OPERAND); }
    | "=" "R" operand { $$ = operation($1, T200_RESET, $operand); }
    | "--" operand {
        $$ = operation(t200_operator_named((Bytes){"=", 1}), T200_MINUS, $operand);
        $$.is_double_minus = true;
    }
    ;

head
    : "!" modifier { $$ = (T200Instruction){.verb = $1, .modifier = $modifier}; }
    | "=" modifier { $$ = (T200Instruction){.verb = $1, .modifier = $modifier}; }
    ;

query: "!" | OPERATOR ;
modifier: %empty { $$ = T200_PLAIN; } | "N" { $$ = T200_NOT; } | "-" { $$ = T200_MINUS; } ;
operand: OPERAND | TIMER | COUNTER ;
nops: %empty | nops NOP ;

%%

// What was wanted, by the first of these tokens that would have fitted.
static const struct {
    yysymbol_kind_t token;
    const char *wanted;
} expectations[] = {
    {YYSYMBOL_IF, NULL},
    {YYSYMBOL_TIME_BASE, "the timer's time base (#E1, #E2 or #E3)"},
    {YYSYMBOL_TIMER, "an operand"},
    {YYSYMBOL_OPERAND, "the preset (a constant or a word)"},
    {YYSYMBOL_NUMBER, "a number"},
    {YYSYMBOL_BLOCK, "a block such as AB 01"},
};

static const char *wanted_at(const yypcontext_t *at) {
    yysymbol_kind_t fitting[YYNTOKENS];
    int count = yypcontext_expected_tokens(at, fitting, YYNTOKENS);
    for (size_t row = 0; row < COUNT_OF(expectations); row++)
        for (int i = 0; i < count; i++)
            if (fitting[i] == expectations[row].token) return expectations[row].wanted;
    return NULL;
}

static int yyreport_syntax_error(const yypcontext_t *at, void *scanner UNUSED, T200Reader *reader) {
    const char *wanted = wanted_at(at);
    const SourceSet *sources = reader->diag->sources;
    Span found = *yypcontext_location(at), previous = reader->previous_token;
    // An instruction that lacks its values is at fault itself, and not the next line.
    if (wanted && (yypcontext_token(at) == YYSYMBOL_YYEOF ||
                   source_line_of(sources, found).line != source_line_of(sources, previous).line))
        diag_error(reader->diag, previous, "expected %s after this", wanted);
    else
        syntax_report_unexpected(reader->diag, found, wanted);
    return 0;
}
