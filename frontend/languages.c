#include "frontend/frontend.h"

#include "frontend/ge/ge.h"
#include "frontend/iec/iec.h"
#include "frontend/t200/t200.h"
#include "frontend/winfact/winfact.h"
#include "support/file.h"

#include <string.h>

static const Language languages[] = {
    {"st", ".st", .compile = iec_compile},
    {"il", ".il", .compile = iec_compile},
    {NULL, ".poe", iec_compile, .standard = STANDARD_OPENPCS},
    {"t200", ".t200", .compile = t200_compile},
    {"winfact", ".awl", .compile = winfact_compile},
    {"ge30", ".ge30", .compile = ge30_compile},
    {"ge70", ".ge70", .compile = ge70_compile},
    {.compile = ge_printout_compile,
     .recognises = ge_printout_recognises,
     .write_mnemonics = ge_printout_write_mnemonics},
    {0},
};

const Language *language_at(size_t index) {
    return languages[index].compile ? &languages[index] : NULL;
}

const Language *language_named(const char *name) {
    for (const Language *language = languages; language->compile; language++)
        if (language->name && strcmp(language->name, name) == 0) return language;
    return NULL;
}

const Language *language_of(const Source *source) {
    for (const Language *language = languages; language->compile; language++)
        if (language->recognises && language->recognises(source)) return language;
    for (const Language *language = languages; language->compile; language++)
        if (language->extension && strcasecmp(language->extension, path_extension(source->path)) == 0) return language;
    return NULL;
}
