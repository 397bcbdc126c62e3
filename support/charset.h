// Conversions between character sets, through iconv. Inside the compiler all text is UTF-8.
#pragma once
#include "support/arena.h"

// Bytes in an arena, with a NUL after them.
typedef struct {
    const char *bytes;
    size_t size;
} Bytes;

// What `charset_decode` puts in the place of a byte that it cannot decode.
#define CHARSET_REPLACEMENT "\xEF\xBF\xBD"

bool charset_exists(const char *charset);
// Returns the set that a file's content shows, or else `fallback`: NULL stands for UTF-8 where the content is valid
// as such, and for Windows-1252 where it is not.
const char *charset_detect(Bytes content, const char *fallback);
// Whether the content looks like what Logicmaster 90 prints: code page 437, with NULs as padding for the printer.
bool charset_is_ge_printout(Bytes content);
Bytes charset_decode(Arena *arena, Bytes content, const char *charset);
// Returns false where `charset` lacks a character of `text`.
bool charset_encode(Arena *arena, Bytes text, const char *charset, Bytes *encoded);
