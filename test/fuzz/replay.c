// Gives each named file to a fuzz target, in a build that has no libFuzzer.
#include "support/file.h"
#include "test/fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments) {
    Arena *arena = arena_new();
    for (int i = 1; i < count; i++) {
        Bytes content;
        if (!file_read(arena, arguments[i], SIZE_MAX / 2, &content)) internal_error("cannot read '%s'", arguments[i]);
        fprintf(stderr, "%s\n", arguments[i]);
        LLVMFuzzerTestOneInput((const uint8_t *)content.bytes, content.size);
    }
    arena_free(arena);
    printf("replayed %d\n", count - 1);
    return EXIT_SUCCESS;
}
