#include "frontend/syntax.h"

#include <string.h>

enum { MAX_QUOTED_TOKEN = 40 };

void syntax_report_unexpected(Diagnostics *diag, Span found, const char *wanted) {
    const char *text = source_spelling(diag->sources, found), *what;
    if (!*text)
        what = "end of file";
    else if (*text == '\n')
        what = "end of line";
    else if (strlen(text) > MAX_QUOTED_TOKEN || strchr(text, '\n'))
        what = "text";
    else
        what = arena_format(diag->sources->arena, *text == '\'' ? "%s" : "'%s'", text);
    if (wanted)
        diag_error(diag, found, "expected %s before %s", wanted, what);
    else
        diag_error(diag, found, "unexpected %s", what);
}

void syntax_report_stray(Diagnostics *diag, Span span) {
    // What a word processor puts in the place of the plain character.
    static const struct {
        const char *characters, *kind, *plain;
    } typographic[] = {
        {"\u2018\u2019\u201A\u00B4", "quote", "'"},
        {"\u201C\u201D\u201E", "quote", "\""},
        {"\u2010\u2011\u2012\u2013\u2014\u2212", "dash", "-"},
    };
    const char *text = source_spelling(diag->sources, span);
    for (size_t i = 0; i < COUNT_OF(typographic); i++) {
        if (strlen(text) < 2 || !strstr(typographic[i].characters, text)) continue;
        diag_error(diag, span, "%s is a typographic %s; write a plain %s", text, typographic[i].kind,
                   typographic[i].plain);
        return;
    }
    if (strcmp(text, CHARSET_REPLACEMENT) == 0)
        diag_error(diag, span, "a byte that is no character in this file's encoding; name that with -finput-charset");
    else if ((unsigned char)*text < ' ' || *text == '\x7F')
        diag_error(diag, span, "stray control character 16#%02X", *text);
    else
        diag_error(diag, span, "stray '%s'", text);
}
