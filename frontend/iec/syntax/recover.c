// Syntax errors. Where one token is plainly missing or too many, the tokens are repaired and the file is parsed
// again, so that the mistake is reported once and nothing after it is lost. Otherwise the grammar skips ahead.
#include "frontend/iec/syntax/grammar.tab.h"

#include <string.h>

static const struct {
    int opener, closer;
} pairs[] = {
    {TOK_IF, TOK_END_IF},
    {TOK_CASE, TOK_END_CASE},
    {TOK_FOR, TOK_END_FOR},
    {TOK_WHILE, TOK_END_WHILE},
    {TOK_REPEAT, TOK_END_REPEAT},
    {TOK_VAR, TOK_END_VAR},
    {TOK_STRUCT, TOK_END_STRUCT},
    {TOK_TYPE, TOK_END_TYPE},
    {TOK_METHOD, TOK_END_METHOD},
    {TOK_ACTION, TOK_END_ACTION},
    {TOK_TRANSITION, TOK_END_TRANSITION},
    {TOK_PROGRAM, TOK_END_PROGRAM},
    {TOK_FUNCTION, TOK_END_FUNCTION},
    {TOK_FUNCTION_BLOCK, TOK_END_FUNCTION_BLOCK},
    {TOK_CLASS, TOK_END_CLASS},
    {TOK_INTERFACE, TOK_END_INTERFACE},
    {TOK_RESOURCE, TOK_END_RESOURCE},
    {TOK_CONFIGURATION, TOK_END_CONFIGURATION},
    {TOK_NAMESPACE, TOK_END_NAMESPACE},
};

typedef struct {
    Reader *reader;
    uint32_t index; // Of the token that did not fit.
    const int *expected;
    const char *const *names;
    int count;
} Mistake;

// Returns NULL if `kind` would not have fitted either.
static const char *expected_name(const Mistake *mistake, int kind) {
    for (int i = 0; i < mistake->count; i++)
        if (mistake->expected[i] == kind) return mistake->names[i];
    return NULL;
}

// The opener of `pair` that is still open before the mistake, or NULL.
static const Token *open_partner(const Mistake *mistake, size_t pair) {
    uint32_t depth = 0;
    for (uint32_t i = mistake->index; i--;) {
        const Token *token = &mistake->reader->tokens.items[i];
        if (token->kind == pairs[pair].opener && depth-- == 0) return token;
        depth += token->kind == pairs[pair].closer;
    }
    return NULL;
}

// Removes `removed` tokens at the mistake, and puts `kind` there unless it is TOK_YYEOF.
static void repair(const Mistake *mistake, uint32_t removed, int kind) {
    Reader *reader = mistake->reader;
    if (!reader->repairs_left) return;
    reader->repairs_left--;
    reader->is_repaired = true;
    uint32_t added = kind != TOK_YYEOF, count = reader->tokens.count;
    VEC_PUSH(reader->token_arena, reader->tokens, (Token){0});
    Token *at = &reader->tokens.items[mistake->index], found = *at;
    memmove(at + added, at + removed, (count - mistake->index - removed) * sizeof *at);
    if (added) *at = (Token){.kind = kind, .span = found.span};
    reader->tokens.count = count + added - removed;
    reader->reported_until = mistake->index + added;
}

static bool starts_declaration(int kind) {
    return kind == TOK_YYEOF || kind == TOK_PROGRAM || kind == TOK_FUNCTION || kind == TOK_FUNCTION_BLOCK ||
           kind == TOK_CONFIGURATION || kind == TOK_TYPE || kind == TOK_VAR || kind == TOK_METHOD;
}

// The index in `pairs` of the closer `kind`, or their count.
static size_t pair_closed_by(int kind) {
    size_t pair = 0;
    while (pair < COUNT_OF(pairs) && pairs[pair].closer != kind) pair++;
    return pair;
}

static bool mend_block_end(const Mistake *mistake, Token found) {
    Diagnostics *diag = mistake->reader->compilation->diag;
    size_t closed = pair_closed_by(found.kind), wanted = 0;
    if (closed == COUNT_OF(pairs) && !starts_declaration(found.kind)) return false;
    while (wanted < COUNT_OF(pairs) && !expected_name(mistake, pairs[wanted].closer)) wanted++;
    if (wanted == COUNT_OF(pairs)) return false;
    bool is_stray = closed < COUNT_OF(pairs) && !open_partner(mistake, closed);
    // A stray end of a statement among a POU's own statements is one too many; any other is misspelt.
    if (is_stray && closed <= pair_closed_by(TOK_END_VAR) && wanted > pair_closed_by(TOK_END_VAR)) {
        syntax_report_unexpected(diag, found.span, NULL);
        repair(mistake, 1, TOK_YYEOF);
        return true;
    }
    syntax_report_unexpected(diag, found.span, expected_name(mistake, pairs[wanted].closer));
    const Token *opener = open_partner(mistake, wanted);
    if (opener) diag_note(diag, opener->span, "to close this");
    repair(mistake, is_stray, pairs[wanted].closer);
    return true;
}

// A token that ends a line is reported where it is missing, not at the start of the next line.
static bool mend_line_end(const Mistake *mistake, Token found) {
    static const int enders[] = {';', TOK_THEN, TOK_DO, TOK_OF};
    if (!mistake->index ||
        (!found.starts_line && pair_closed_by(found.kind) == COUNT_OF(pairs) && found.kind != TOK_ELSE))
        return false;
    const Token *previous = &mistake->reader->tokens.items[mistake->index - 1];
    // Where a statement could start, a semicolon would fit too, but is not what is missing.
    if (expected_name(mistake, TOK_IF) || previous->kind == ';') return false;
    for (size_t i = 0; i < COUNT_OF(enders); i++) {
        const char *name = expected_name(mistake, enders[i]);
        if (!name) continue;
        diag_error(mistake->reader->compilation->diag, (Span){previous->span.end, previous->span.end},
                   "expected %s after '%.40s'", name,
                   source_spelling(mistake->reader->compilation->sources, previous->span));
        repair(mistake, 0, enders[i]);
        return true;
    }
    return false;
}

static const char *likeliest(const Mistake *mistake) {
    static const int closers[] = {TOK_THEN, TOK_DO, TOK_OF, TOK_TO, ')', ']', TOK_LINE_END, ';', ':', TOK_NAME};
    if (mistake->count == 1) return mistake->names[0];
    if (expected_name(mistake, TOK_IF) || expected_name(mistake, TOK_FUNCTION)) return NULL;
    if (expected_name(mistake, TOK_LITERAL)) return "an expression";
    if (expected_name(mistake, TOK_ARRAY)) return "a type";
    if (expected_name(mistake, TOK_OTHER_ASSIGN) && expected_name(mistake, '^') && !expected_name(mistake, '+'))
        return "':='";
    for (size_t i = 0; i < COUNT_OF(closers); i++)
        if (expected_name(mistake, closers[i])) return expected_name(mistake, closers[i]);
    return NULL;
}

static bool is_decimal_comma(const Token *token) {
    return token->kind == ',' && token[-1].kind == TOK_INTEGER && token[1].kind == TOK_INTEGER &&
           token[-1].span.end == token->span.begin && token->span.end == token[1].span.begin;
}

void reader_report(Reader *reader, const int *expected, const char *const *names, int count) {
    Mistake mistake = {reader, reader->next - 1, expected, names, count};
    if (reader->is_repaired || mistake.index < reader->reported_until) return;
    reader->reported_until = mistake.index + 1;
    Diagnostics *diag = reader->compilation->diag;
    Token found = reader->tokens.items[mistake.index];
    if (mend_line_end(&mistake, found) || mend_block_end(&mistake, found)) return;
    if (mistake.index && is_decimal_comma(&reader->tokens.items[mistake.index]))
        diag_error(diag, found.span, "a decimal comma; write a point");
    else if (found.kind == TOK_LINE_END)
        diag_error(diag, found.span, "expected %s before the end of the line", likeliest(&mistake) ?: "more");
    else
        syntax_report_unexpected(diag, found.span, likeliest(&mistake));
}
