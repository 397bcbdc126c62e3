// Where each piece of an executable came from, as lld's map file tells it.
#pragma once
#include "support/charset.h"
#include "support/vec.h"

typedef struct {
    const char *file;    // An archive's member is `archive(member)`.
    const char *section; // In that file.
    const char *output;  // The section of the executable.
    uint64_t address, size;
    bool is_users; // It is from none of plcc's own files.
} LinkPiece;

typedef struct {
    VEC(LinkPiece) pieces;
    VEC(LinkPiece) code; // Those in .text, by address.
} LinkMap;

LinkMap link_map_read(Arena *arena, Bytes text, const char *runtime_folder);
// Returns NULL where there is none.
const LinkPiece *link_map_code_at(const LinkMap *map, uint64_t address);
