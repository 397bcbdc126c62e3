#include "frontend/iec/library.h"

#include "frontend/iec/syntax/parse.h"

#include <ctype.h>
#include <string.h>

static const struct {
    const char *path;
    Bytes text;
} files[] = {
#include "frontend/embedded.inc"
};

#define COUNTERS(type)                          \
    {                                           \
        "rtlib/iec/counters.st", "INT", type, { \
            "CTU", "CTD", "CTUD"                \
        }                                       \
    }
#define TIMERS(type)                           \
    {                                          \
        "rtlib/iec/timers.st", "TIME", type, { \
            "TON", "TOF", "TP"                 \
        }                                      \
    }

// Blocks that the standard has for several types. CTU_DINT is the text of CTU with DINT in the place of INT.
static const struct {
    const char *path;
    const char *type, *replacement;
    const char *blocks[3];
} variants[] = {
    COUNTERS("INT"),  COUNTERS("UINT"),  COUNTERS("DINT"), COUNTERS("UDINT"),
    COUNTERS("LINT"), COUNTERS("ULINT"), TIMERS("TIME"),   TIMERS("LTIME"),
};

static void declare_text(Unit *unit, const char *path, Bytes text) {
    const char *problem;
    Source *source =
        source_add(unit->compilation->sources, arena_format(unit->arena, "<plcc>/%s", path), text, NULL, &problem);
    if (!source) internal_error("%s: %s", path, problem);
    source->is_builtin = true;
    declare_file(unit, parse_file(unit->compilation, source).root, unit->library, false);
}

static const char *variant_name(Unit *unit, size_t row, const char *block) {
    return arena_format(unit->arena, "%s_%s", block, variants[row].replacement);
}

static void declare_variant(Unit *unit, size_t row, Bytes text) {
    VEC(char) changed = {0};
    for (const char *at = text.bytes; at < text.bytes + text.size;) {
        size_t length = 1;
        while (isalpha((unsigned char)*at) && (isalnum((unsigned char)at[length]) || at[length] == '_')) length++;
        const char *word = arena_copy(unit->arena, at, length);
        if (strcmp(word, variants[row].type) == 0) word = variants[row].replacement;
        for (size_t i = 0; i < COUNT_OF(variants[row].blocks); i++)
            if (strcmp(word, variants[row].blocks[i]) == 0) word = variant_name(unit, row, word);
        for (; *word; word++) VEC_PUSH(unit->arena, changed, *word);
        at += length;
    }
    declare_text(unit, variants[row].path, (Bytes){changed.items, changed.count});
}

// Whether the program names one of the variant's blocks. Its text is read by now, so such a name is known.
static bool is_wanted(Unit *unit, size_t row) {
    for (size_t i = 0; i < COUNT_OF(variants[row].blocks); i++)
        if (name_is_known(unit->compilation->names, variant_name(unit, row, variants[row].blocks[i]))) return true;
    return false;
}

void library_declare(Unit *unit) {
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const char *path = files[i].path;
        if (strstr(path, "/openpcs/") && unit->options->standard != STANDARD_OPENPCS) continue;
        declare_text(unit, path, files[i].text);
        for (size_t row = 0; row < COUNT_OF(variants); row++)
            if (strcmp(variants[row].path, path) == 0 && is_wanted(unit, row))
                declare_variant(unit, row, files[i].text);
    }
}
