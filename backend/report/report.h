// Listings and memory reports. docs/reports.md shows them.
#pragma once
#include "backend/image/lines.h"
#include "backend/image/stack.h"
#include "ir/uses.h"

// What must be noted about a module before it is trimmed and split.
typedef struct {
    IrSubjectVec subjects;
    uint32_t *area_bits; // By id.
} Survey;

Survey report_survey(const IrModule *module);

typedef struct {
    const IrModule *module;
    Survey survey;
    const BackendOptions *options;
    const char *path; // Of the object or executable.
    const Elf *elf;
    LineRangeVec lines;
    const LinkMap *map; // NULL for an object, which also has no stack bounds.
    StackBounds stacks;
} Report;

void report_listing(const Report *report, FILE *stream);
void report_memory(const Report *report, bool is_json, FILE *stream);
// Lists the largest pieces in RAM or in flash, one a line.
StringVec report_largest(Arena *arena, const LinkMap *map, bool in_ram);

// ---- For the reports themselves

typedef struct {
    const char *name, *unit;
    uint32_t used, size; // In units.
    uint32_t bytes;      // That the image gives it.
    const char *highest; // The last address that the code names, or NULL.
} AreaUse;

AreaUse report_area_use(const Report *report, const IrArea *area);
void report_areas(const Report *report, FILE *stream);
