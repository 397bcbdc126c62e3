// The grammar of a WinFACT instruction list. It recovers at `;` in a section and at the end of a line elsewhere.
%code requires { #include "frontend/winfact/parser.h" }
%code provides { int awl_yylex(AWL_YYSTYPE *value, Span *span, void *scanner); }
%code {
static void awl_yyerror(const Span *span, void *scanner UNUSED, AwlParser *parser, const char *message) {
    diag_error(parser->program->diag, *span, "%s", message);
}

#define REQUIRE(is_added) do { if (!(is_added)) YYABORT; } while (0)
}
%define api.pure full
%define api.prefix {awl_yy}
%define api.token.prefix {TOK_}
%define api.value.type union
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%locations
%expect 0
%param {void *scanner}
%parse-param {AwlParser *parser}

%token LINE_END "the end of the line" SEMICOLON "';'" COLON "':'" ASSIGN "':='" COMMA "','" DOT "'.'" OPEN "'('"
%token VAR VAR_INPUT VAR_OUTPUT CONSTANT END_VAR LITERAL "a literal" ADDRESS "an address"
%token <AwlWord> TYPE "a type" NAME "a name" CLOSE "')'"
%nterm <AwlWord> type operator
%nterm <AwlOperand> operand
%nterm <bool> bracket

%%

program: sections | sections first_line lines

sections: %empty | sections LINE_END | sections section

section: section_head declarations section_end
section_head:
    VAR          { parser->section = AWL_SECTION_VAR; }
  | VAR CONSTANT { parser->section = AWL_SECTION_CONSTANT; }
  | VAR_INPUT    { parser->section = AWL_SECTION_INPUT; }
  | VAR_OUTPUT   { parser->section = AWL_SECTION_OUTPUT; }
section_end:
    END_VAR
  | error END_VAR { awl_add_declaration(parser, (AwlWord){0}, (Span){0}); yyerrok; }

declarations: %empty | declarations declaration
declaration:
    names COLON type end                      { awl_add_declaration(parser, $type, (Span){0}); }
  | names COLON type ASSIGN LITERAL end       { awl_add_declaration(parser, $type, @LITERAL); }
  | error SEMICOLON                           { awl_add_declaration(parser, (AwlWord){0}, (Span){0}); yyerrok; }
end: SEMICOLON { yyerrok; } | error
names: declared_name | names COMMA declared_name
declared_name: NAME { REQUIRE(awl_add_name(parser, $NAME)); }
type: TYPE | NAME

first_line: statements LINE_END | error LINE_END { yyerrok; }
lines:
    %empty
  | lines LINE_END
  | lines first_line
  | lines section { awl_error(parser->program, AWL_EXPECTED, (Span){@section.begin, @section.begin},
                              "expected an instruction: declarations come before the first instruction"); }

statements: labels | labels instruction | instruction
labels: label | labels label
label: NAME COLON { REQUIRE(awl_add_label(parser, $NAME)); }

instruction:
    operator bracket {
        REQUIRE(awl_add_instruction(parser, @$, $operator, $bracket, (AwlOperand){0})); }
  | operator bracket operand {
        REQUIRE(awl_add_instruction(parser, @$, $operator, $bracket, $operand)); }
  | operator bracket error {
        REQUIRE(awl_add_instruction(parser, @$, $operator, $bracket, (AwlOperand){.kind = AWL_OPERAND_INVALID})); }
operator: NAME | CLOSE
bracket: %empty { $$ = false; } | OPEN { $$ = true; }
operand:
    LITERAL                     { $$ = (AwlOperand){.kind = AWL_OPERAND_LITERAL, .span = @$}; }
  | ADDRESS                     { $$ = (AwlOperand){.kind = AWL_OPERAND_ADDRESS, .span = @$}; }
  | NAME                        { $$ = (AwlOperand){AWL_OPERAND_NAME, @$, .variable = $NAME}; }
  | NAME[base] DOT NAME[member] { $$ = (AwlOperand){AWL_OPERAND_NAME, @$, $base, $member}; }

%%

static int yyreport_syntax_error(const yypcontext_t *at, void *scanner UNUSED, AwlParser *parser) {
    if (parser->has_given_up) return 0;
    yysymbol_kind_t tokens[YYNTOKENS];
    bool fits[YYNTOKENS] = {false};
    int count = yypcontext_expected_tokens(at, tokens, YYNTOKENS);
    for (int i = 0; i < count; i++) fits[tokens[i]] = true;

    Span found = *yypcontext_location(at);
    if (fits[YYSYMBOL_ADDRESS]) {
        awl_error(parser->program, AWL_MISSING_OPERAND, found, "%s",
                  syntax_unexpected_text(parser->program->diag->sources, found, "an operand"));
        return 0;
    }
    // Of several tokens, the one that ends the construct is named: it comes first in the list of tokens.
    const char *wanted = fits[YYSYMBOL_END_VAR] ? "a name or END_VAR"
                         : fits[YYSYMBOL_CLOSE] ? "an instruction"
                         : count > 0            ? yysymbol_name(tokens[0])
                                                : NULL;
    awl_report_unexpected(parser, found, wanted);
    return 0;
}
