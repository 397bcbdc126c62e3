%option reentrant bison-bridge bison-locations prefix="ge_list_" extra-type="GeList *"
%option 8bit nodefault noyywrap noinput nounput never-interactive stack noyy_top_state
%{
#include "frontend/ge/list_grammar.tab.h"

#include <ctype.h>

#define YYSTYPE GE_LIST_STYPE
#define YYLTYPE GE_LIST_LTYPE
#define YY_USER_ACTION *yylloc = syntax_advance(&yyextra->position, (size_t)yyleng);

// Gives back all but the first `count` bytes of the token.
#define KEEP(count)                                        \
    do {                                                   \
        int kept = (count);                                \
        yyextra->position -= (uint32_t)(yyleng - kept);    \
        yylloc->end = yyextra->position;                   \
        yyless(kept);                                      \
    } while (0)

static GeWord word_of(GeList *list, const char *text, size_t length, Span span) {
    while (length && isspace((unsigned char)text[length - 1])) length--;
    return (GeWord){arena_copy(list->program->arena, text, length), span};
}

// A comment may follow a word without a blank.
static int length_before_comment(const char *text, int length) {
    const char *comment = strstr(text, "(*");
    return comment ? (int)(comment - text) : length;
}
%}

%x OPERANDS PARAMETERS VALUE TEXT REMARK

BLANK     [ \t\f\v]|\xC2\xA0
LETTER    \xC3[\x80-\xBF]|[\xC4-\xDF][\x80-\xBF]
CHARACTER [!-:<-~]|{LETTER}
FIRST     [!-')-:<-~]|{LETTER}
WORD      ({FIRST}|"("[!-)+-:<-~]){CHARACTER}*
STRAY     [\xC0-\xFF][\x80-\xBF]*|.

%%

<INITIAL,OPERANDS,PARAMETERS,VALUE>{
    {BLANK}+ { /* layout */ }
    ";".*    {
        size_t skipped = 1 + strspn(yytext + 1, " \t");
        yyextra->remark = word_of(yyextra, yytext + skipped, (size_t)yyleng - skipped, *yylloc).text;
    }
    "(*"     { yyextra->comment_start = *yylloc; yy_push_state(REMARK, yyscanner); }
}
<INITIAL,OPERANDS,PARAMETERS,VALUE,TEXT>\n { BEGIN(INITIAL); return TOK_NEWLINE; }

"#"[0-9]+ { /* a step number */ }
{WORD}    {
    KEEP(length_before_comment(yytext, yyleng));
    yylval->TOK_WORD = word_of(yyextra, yytext, (size_t)yyleng, *yylloc);
    GeArgumentStyle style = ge_list_argument_style(yyextra, yytext);
    BEGIN(style == GE_TAKES_TEXT ? TEXT : style == GE_TAKES_PARAMETERS ? PARAMETERS : OPERANDS);
    return TOK_WORD;
}

<PARAMETERS>[A-Za-z][A-Za-z0-9_]*{BLANK}*"="{CHARACTER}* {
    KEEP((int)strcspn(yytext, "=") + 1);
    size_t length = 0;
    while (isalnum((unsigned char)yytext[length]) || yytext[length] == '_') length++;
    yylval->TOK_PARAMETER = word_of(yyextra, yytext, length, (Span){yylloc->begin, yylloc->begin + (uint32_t)length});
    BEGIN(VALUE);
    return TOK_PARAMETER;
}
<OPERANDS,PARAMETERS,VALUE>{WORD} {
    KEEP(length_before_comment(yytext, yyleng));
    yylval->TOK_WORD = word_of(yyextra, yytext, (size_t)yyleng, *yylloc);
    if (YY_START == VALUE) BEGIN(PARAMETERS);
    return TOK_WORD;
}

<TEXT>.+ {
    size_t skipped = strspn(yytext, " \t");
    yylval->TOK_WORD = word_of(yyextra, yytext + skipped, (size_t)yyleng - skipped, *yylloc);
    return TOK_WORD;
}

<REMARK>{
    "*)"        { yy_pop_state(yyscanner); }
    [^*]+|"*"   { /* comment */ }
    <<EOF>>     {
        ge_error(yyextra->program, yyextra->comment_start, "this comment has no end");
        yy_pop_state(yyscanner);
        BEGIN(INITIAL);
        *yylloc = syntax_advance(&yyextra->position, 0);
        return TOK_NEWLINE;
    }
}

<INITIAL,OPERANDS,PARAMETERS,VALUE>{STRAY} {
    syntax_report_stray(yyextra->program->compilation->diag, *yylloc);
    BEGIN(TEXT);
    return TOK_GE_LIST_error;
}
<<EOF>> { *yylloc = syntax_advance(&yyextra->position, 0); return TOK_YYEOF; }

%%

void ge_list_read(GeList *list, const Source *source) {
    yyscan_t scanner;
    if (ge_list_lex_init_extra(list, &scanner)) internal_error("out of memory");
    list->position = source->base;
    ge_list__scan_bytes(source->text, (int)source->size, scanner);
    ge_list_parse(scanner, list);
    ge_list_lex_destroy(scanner);
}
