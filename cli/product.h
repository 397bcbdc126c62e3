// What is made from one translated module: its code, and the files that go with it.
#pragma once
#include "backend/report/report.h"
#include "cli/options.h"

typedef struct {
    Arena *arena;
    Diagnostics *diag;
    const Options *options;
    const char *output;
    const Language *language;
    Compilation compilation;
    StringVec files; // Those on disk that were read for it.
    BackendOptions backend;
    bool knows_all_code; // No code reaches the areas but what the module describes.
    Survey survey;
} Product;

// Before the module changes: writes the dependency file and the C header.
void product_write_companions(Product *product);
// Runs the passes between the front end and the back end.
void product_prepare(Product *product);
// Generates an object for a later link, assembly or LLVM IR, and writes it with its reports.
void product_write_code(Product *product, CodeForm form);
// Writes the listing and the memory report that were asked for. `map` is NULL for an object.
void product_write_reports(Product *product, const Elf *elf, const LinkMap *map, StackBounds stacks);

static inline bool product_has_reports(const Product *product) {
    return product->options->listing || product->options->memory_report;
}
