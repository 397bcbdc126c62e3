// Linked into a controller, this cuts the power in step number $CUT_AT of its saving, and logs each step.
// A write is cut in the middle, and what has not been synchronised is lost.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PIECE = 200, CUT = 9 };

static int unsynchronised = -1;

static void step(const char *name) {
    static long count;
    syscall(SYS_write, STDERR_FILENO, name, strlen(name));
    const char *cut_at = getenv("CUT_AT");
    if (!cut_at || ++count != strtol(cut_at, NULL, 10)) return;
    if (unsynchronised >= 0 && count % 2) syscall(SYS_ftruncate, unsynchronised, 0);
    _exit(CUT);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved.
ssize_t write(int file, const void *bytes, size_t size) {
    if (file <= STDERR_FILENO) return syscall(SYS_write, file, bytes, size);
    if (unsynchronised < 0) unsynchronised = dup(file);
    step("write ");
    return syscall(SYS_write, file, bytes, size < PIECE ? size : PIECE);
}

int fsync(int file) {
    step("fsync ");
    unsynchronised = -1;
    return (int)syscall(SYS_fsync, file);
}

int rename(const char *from, const char *to) {
    step("rename ");
    return renameat(-100, from, -100, to);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
