/* Free text and listings give the same tokens. Whatever is skipped here can hold no instruction: comments, remarks
   that have been vetted, and a listing's headers, numbers and texts. */
%option reentrant bison-bridge bison-locations prefix="t200_" extra-type="T200Reader *"
%option 8bit caseless nodefault noyywrap noinput nounput never-interactive

%top{
#include "frontend/t200/grammar.tab.h"
#define YYSTYPE T200_STYPE
#define YYLTYPE T200_LTYPE
}
%{
#define YY_DECL static int next_token(T200_STYPE *yylval_param, Span *yylloc_param, yyscan_t yyscanner)
#define YY_USER_ACTION                                                              \
    yylloc->begin = yyextra->source->base + (uint32_t)(yytext - yyextra->buffer); \
    yylloc->end = yylloc->begin + (uint32_t)yyleng;

#define TEXT ((Bytes){yytext, (size_t)yyleng})
#define RESCAN_IN(state) do { yyless(0); BEGIN(state); } while (0)
// Gives up the rest of a line that has been reported.
#define FAIL() do { BEGIN(SKIP); return TOK_T200_error; } while (0)
#define REFUSE(message) do { diag_error(yyextra->diag, *yylloc, message); FAIL(); } while (0)
// The last token of an instruction or value.
#define FINAL(token) \
    do { yyextra->has_instruction = true; BEGIN(yyextra->is_listing ? ROW_TEXT : BETWEEN); return (token); } while (0)
#define OPERATOR(token) \
    do { yylval->TOK_OPERATOR = t200_operator_named(TEXT); BEGIN(OPERAND); return (token); } while (0)
#define COMMAND() (yylval->TOK_COMMAND = (T200CommandKind)(t200_command_named(TEXT) - t200_commands))
%}

/* INITIAL is the start of a line. BETWEEN is where an instruction or value may start, and OPERAND is inside one. */
%x BETWEEN OPERAND REMARK ROW_TEXT SKIP

blank      [ \t\f\v]|\xC2\xA0
b          {blank}*
character  [\xC0-\xFF][\x80-\xBF]*|[^\n]
letter     [a-z]|\xC2[\x80-\x9F\xA1-\xBF]|[\xC3-\xFF][\x80-\xBF]*
class      [EAM]W?'?|[EAM]D|MD'|[TZ]I?|S
digits     [0-9][0-9.,]*
address    {class}{b}{digits}
constant   #{b}([WDZ]{b}[-+]?{b}{digits}|[BE]{b}{digits}|H{b}[0-9A-F]+)
block      [ATI]B{b}[0-9]+

%%

{b}("PROJEKT:"|SN{blank}+ZN{blank}+WN).*  { yyextra->is_listing = true; BEGIN(SKIP); }
{blank}+                      { /* layout */ }
[0-9]+                        { if (!yyextra->is_listing) REFUSE("numbered rows need a line 'SN ZN WN' before them");
                                if (++yyextra->row_numbers > 3) REFUSE("a row starts with at most three numbers"); }
.|\n                          { RESCAN_IN(BETWEEN); }

<BETWEEN,OPERAND>{
{blank}+|";".*                { /* layout */ }
{constant}                    { if (!t200_read_constant(yyextra, *yylloc, &yylval->TOK_OPERAND)) FAIL();
                                FINAL(yylval->TOK_OPERAND.kind == T200_TIME_BASE ? TOK_TIME_BASE : TOK_OPERAND); }
#{b}[a-z]?                    { t200_report_malformed(yyextra, *yylloc, "a constant such as #W 100, #H 00FF or #B1");
                                FAIL(); }
[0-9]+                        { yylval->TOK_NUMBER = t200_read_number(yyextra, *yylloc); FINAL(TOK_NUMBER); }
}

<BETWEEN>{
"!"                           { OPERATOR(TOK_IF); }
"="                           { OPERATOR(TOK_THEN); }
[-&/+*:<>]|[<>]=|"=?"|"<>"|"><"|">X"|XO  { OPERATOR(TOK_OPERATOR); }
XO/N?{address}                { OPERATOR(TOK_OPERATOR); }
"-"{b}"-"                     { BEGIN(OPERAND); return TOK_DOUBLE_MINUS; }
")"                           { FINAL(TOK_CLOSE); }
NOP[01O]?                     { FINAL(TOK_NOP); }
E{b}[0-9]                     { t200_read_constant(yyextra, *yylloc, &yylval->TOK_TIME_BASE); FINAL(TOK_TIME_BASE); }
{class}{b}[0-9]+[.,][0-9]     { RESCAN_IN(OPERAND); }
AB{b}[0-9]+                   |
FB({blank}+[a-z0-9_]+|ISCH)   { yylval->TOK_BLOCK = t200_read_block_name(yyextra, *yylloc); FINAL(TOK_BLOCK); }
{letter}+|{class}[0-9]{2}     { RESCAN_IN(REMARK); }
\n                            { bool lacks_instruction = yyextra->row_numbers > 1;
                                RESCAN_IN(SKIP);
                                if (lacks_instruction) REFUSE("a row with a word number must hold an instruction"); }
}

<OPERAND>{
"("                           { return TOK_OPEN; }
"-"                           { return TOK_MINUS; }
N                             { return TOK_NOT; }
N/{address}|SPM               { return TOK_NOT; }
S                             { return TOK_SET; }
S/{address}                   { return TOK_SET; }
R                             { return TOK_RESET; }
R/{address}                   { return TOK_RESET; }
{address}                     { if (!t200_read_address(yyextra, *yylloc, &yylval->TOK_OPERAND)) FAIL();
                                T200ClassKind kind = yylval->TOK_OPERAND.kind;
                                FINAL(kind == T200_T ? TOK_TIMER : kind == T200_Z ? TOK_COUNTER : TOK_OPERAND); }
S?PE|I?BE                     { COMMAND(); FINAL(TOK_COMMAND); }
SPM|M[RAE]                    { COMMAND(); return TOK_NUMBERED_COMMAND; }
BA                            { COMMAND(); return TOK_CALL; }
PB                            { COMMAND(); return TOK_DEFINE; }
PB/{block}                    { COMMAND(); return TOK_DEFINE; }
{block}                       { yylval->TOK_BLOCK = t200_read_block_name(yyextra, *yylloc); FINAL(TOK_BLOCK); }
[a-z][a-z_]*'?                { t200_report_malformed(yyextra, *yylloc, "an address, a constant or a command");
                                FAIL(); }
\n                            { RESCAN_IN(SKIP); return TOK_BREAK; }
[!=&/+*:<>)]                  { RESCAN_IN(BETWEEN); return TOK_BREAK; }
}

<REMARK>[^;\n]+               { if (!t200_read_remark(yyextra, *yylloc)) FAIL();
                                BEGIN(SKIP); }

<ROW_TEXT>({blank}|";").*     { t200_read_row_text(yyextra, *yylloc); }
<ROW_TEXT>.                   { REFUSE("a blank must follow a row's one instruction"); }

<SKIP>.+                      { /* to the end of the line */ }
<SKIP,ROW_TEXT,REMARK>\n      { yyextra->row_numbers = 0;
                                yyextra->has_instruction = yyextra->has_address = false;
                                BEGIN(INITIAL); }

<*>{character}                { syntax_report_stray(yyextra->diag, *yylloc); FAIL(); }
<<EOF>>                       { uint32_t end = yyextra->source->base + yyextra->source->size;
                                *yylloc = (Span){end, end};
                                return TOK_YYEOF; }

%%

int t200_lex(T200_STYPE *value, Span *span, void *scanner) {
    T200Reader *reader = yyget_extra(scanner);
    int token = next_token(value, span, scanner);
    reader->previous_token = reader->token;
    reader->token = *span;
    return token;
}

bool t200_read(T200Program *program, const Source *source) {
    Compilation *compilation = program->compilation;
    size_t size = source->size + 2; // flex wants two NULs at the end.
    char *buffer = memcpy(arena_alloc(compilation->arena, size), source->text, source->size);
    T200Reader reader = {.program = program, .source = source, .diag = compilation->diag, .buffer = buffer};
    yyscan_t scanner;
    if (yylex_init_extra(&reader, &scanner) != 0) internal_error("cannot start the T200 scanner");
    yy_scan_buffer(buffer, size, scanner);
    bool is_parsed = t200_parse(scanner, &reader) == 0;
    yylex_destroy(scanner);
    return is_parsed && !reader.has_failed;
}
