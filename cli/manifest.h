// What an object tells the link step about itself. docs/building.md gives the format.
#pragma once
#include "backend/target.h"
#include "frontend/frontend.h"

typedef struct {
    const char *path, *text;
    bool is_compiled; // Otherwise the object only saw its declarations.
} CarriedFile;

typedef struct {
    const char *target;
    const char *language; // As after -x, or "" for one that is recognised by its content.
    uint32_t runtime_version;
    bool has_debug_info;
    FrontendOptions options; // Those that change what the text means.
    DeclarationVec declarations;
    VEC(CarriedFile) files;
} Manifest;

Bytes manifest_write(Arena *arena, const Manifest *manifest);
// Takes one manifest from the front of `rest`. Returns false if it is damaged, or of an unknown format.
bool manifest_read(Arena *arena, Bytes *rest, Manifest *manifest);
