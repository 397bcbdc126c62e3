// A mutator for source text. Changed bytes rarely get past a parser, so it mostly exchanges whole words and lines.
#include "support/base.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(readability-identifier-naming)
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
// NOLINTEND(readability-identifier-naming)

// What takes the place of a word, or follows one. A | ends each.
static const char replacements[] =
    "0|1|-1|64|65536|2147483648|18446744073709551615|1.5|1E400|TRUE|NULL|THIS|THIS^|SUPER^|''|'a'|\"w\"|T#1s|LT#1ns|"
    "D#2024-02-29|TOD#1:2:3|DT#2024-02-29-1:2:3|%IX0.1|%QW1|%MD9|%I*|EN|ENO|[1, 2]|[3(0)]|(a := 1)|BOOL|BIT|SINT|UINT|"
    "LINT|ULINT|BYTE|LWORD|REAL|LREAL|TIME|LTIME|DATE|TOD|DT|CHAR|WCHAR|STRING|WSTRING|STRING[1]|TON|CTU|ANY|ANY_NUM|"
    "POINTER|POINTER TO INT|REFERENCE TO INT|REF_TO INT|ARRAY[0..1] OF INT|ARRAY[*] OF INT|INT(1..5)|(red, green)|"
    "STRUCT m : INT; END_STRUCT|VAR|VAR_INPUT|VAR_OUTPUT|VAR_IN_OUT|VAR_TEMP|VAR_EXTERNAL|VAR_GLOBAL|VAR_STAT|VAR_INST|"
    "VAR CONSTANT|VAR RETAIN|ADR|REF|SIZEOF|SEL|MUX|MIN|LIMIT|ABS|SHL|MOVE|LEN|CONCAT|TRUNC|EXPT|TO_STRING|TO_INT|"
    "UPPER_BOUND|__ISVALIDREF|LD|ST|CAL|JMPC|RET|S|EQ|";
static const char suffixes[] =
    "^|[0]|[1, 1]|.0|.%B1|.Q|()|(1)|(EN := TRUE)| + 1| * 1.5| ** 2| AND 1| = 0| := 1| AT %MW0|"
    " AT %IX0.0| R_EDGE| CONSTANT| ABSTRACT|";
static const char *const functions[] = {"ADR",    "REF", "SIZEOF", "ABS",       "NOT",    "-",     "MOVE",
                                        "TO_INT", "LEN", "SQRT",   "TO_STRING", "TO_BCD", "TRUNC", "&"};

typedef struct {
    const char *start;
    size_t size;
} Piece;

static int is_in_word(int character) {
    return isalnum(character) || (character && strchr("_#%'", character));
}

static int is_in_line(int character) {
    return character != '\n';
}

static int is_in_item(int character) {
    return character != '|';
}

// A run of characters that `belongs` accepts; it is empty only at the end of the text.
static Piece some_piece(const char *text, size_t size, int (*belongs)(int), unsigned *seed) {
    size_t begin = (size_t)rand_r(seed) % size;
    while (begin < size && !belongs((unsigned char)text[begin])) begin++;
    size_t end = begin;
    while (begin && belongs((unsigned char)text[begin - 1])) begin--;
    while (end < size && belongs((unsigned char)text[end])) end++;
    return (Piece){text + begin, end - begin};
}

static size_t replace(char *text, size_t size, size_t room, Piece old, Piece new) {
    char copy[256];
    if (new.size > sizeof copy || size - old.size + new.size > room) return size;
    size_t at = (size_t)(old.start - text);
    memcpy(copy, new.start, new.size);
    memmove(text + at + new.size, text + at + old.size, size - at - old.size);
    memcpy(text + at, copy, new.size);
    return size - old.size + new.size;
}

static size_t enclose(char *text, size_t size, size_t room, Piece word, const char *function) {
    size = replace(text, size, room, (Piece){word.start + word.size, 0}, (Piece){")", 1});
    size = replace(text, size, room, (Piece){word.start, 0}, (Piece){"(", 1});
    return replace(text, size, room, (Piece){word.start, 0}, (Piece){function, strlen(function)});
}

// NOLINTNEXTLINE(readability-identifier-naming)
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    char *text = (char *)data;
    if (!size) return LLVMFuzzerMutate(data, size, room);
    Piece word = some_piece(text, size, is_in_word, &seed), line = some_piece(text, size, is_in_line, &seed);
    switch (rand_r(&seed) % 10) {
    case 0:
    case 1:
    case 2: return replace(text, size, room, word, some_piece(text, size, is_in_word, &seed));
    case 3:
    case 4:
        return replace(text, size, room, word, some_piece(replacements, sizeof replacements - 1, is_in_item, &seed));
    case 5:
        return replace(text, size, room, (Piece){word.start + word.size, 0},
                       some_piece(suffixes, sizeof suffixes - 1, is_in_item, &seed));
    case 6: return enclose(text, size, room, word, functions[(size_t)rand_r(&seed) % COUNT_OF(functions)]);
    case 7: return replace(text, size, room, line, some_piece(text, size, is_in_line, &seed));
    default: return LLVMFuzzerMutate(data, size, room);
    }
}
