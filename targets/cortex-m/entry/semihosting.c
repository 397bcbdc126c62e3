// A controller whose command line, files and output are those of a debugger or an emulator.
#include "rtlib/session.h"
#include "rtlib/writer.h"
#include "targets/cortex-m/board.h"

#include <string.h>

__asm__(".global plc_default_stack_size\n"
        ".set plc_default_stack_size, 256 * 1024");

enum { OPEN = 1, CLOSE, WRITE = 5, READ, LENGTH = 12, RENAME = 15, ERRNO = 19, COMMAND_LINE = 21, EXIT = 32 };
enum { MODE_READ = 1, MODE_WRITE_TEXT = 4, MODE_WRITE = 5, MODE_APPEND_TEXT = 8 };

static int call(int operation, const uintptr_t *block) {
    register int result __asm__("r0") = operation;
    register const uintptr_t *parameters __asm__("r1") = block;
    __asm__ volatile("bkpt 0xAB" : "+r"(result) : "r"(parameters) : "memory");
    return result;
}

#define CALL(operation, ...) call(operation, (uintptr_t[]){__VA_ARGS__})

static _Noreturn void leave(int status) {
    enum { APPLICATION_EXIT = 0x20026 };
    for (;;) CALL(EXIT, APPLICATION_EXIT, (uintptr_t)status);
}

void plc_cortex_give_up(void) {
    plc_message("controller: fault: crashed outside the program");
    leave(PLC_EXIT_FAULT);
}

void *plc_host_reserve(size_t size) {
    extern uint8_t plc_bss_end[], plc_ram_end[];
    static size_t used;
    size = (size | 7) + 1;
    if (!size || size > (size_t)(plc_ram_end - plc_bss_end) - used) return NULL;
    used += size;
    return memset(plc_bss_end + used - size, 0, size);
}

static const char *open_file(const char *path, unsigned mode, int *file) {
    enum { NO_ENTRY = 2 };
    *file = CALL(OPEN, (uintptr_t)path, mode, strlen(path));
    if (*file >= 0) return NULL;
    return call(ERRNO, NULL) == NO_ENTRY ? plc_host_no_such_file : "the host cannot open it";
}

const char *plc_host_read_file(const char *path, PlcBytes *content) {
    int file;
    const char *reason = open_file(path, MODE_READ, &file);
    if (reason) return reason;
    content->size = (size_t)CALL(LENGTH, (uintptr_t)file);
    content->bytes = plc_host_reserve(content->size);
    if (!content->bytes)
        reason = "it is too large";
    else if (CALL(READ, (uintptr_t)file, (uintptr_t)content->bytes, content->size))
        reason = "the host cannot read it";
    plc_host_close_file(file);
    return reason;
}

const char *plc_host_create_file(const char *path, int *file) {
    return open_file(path, MODE_WRITE, file);
}

const char *plc_host_write_file(int file, const void *bytes, size_t size) {
    return CALL(WRITE, (uintptr_t)file, (uintptr_t)bytes, size) ? "the host cannot write it" : NULL;
}

const char *plc_host_close_file(int file) {
    return CALL(CLOSE, (uintptr_t)file) ? "the host cannot close it" : NULL;
}

const char *plc_host_claim_file(const char **path) {
    (void)path; // Semihosting has no locks.
    return NULL;
}

const char *plc_host_replace_file(const char *path, const char *draft_path, PlcBytes content) {
    int file;
    const char *reason = plc_host_create_file(draft_path, &file);
    if (reason) return reason;
    reason = plc_host_write_file(file, content.bytes, content.size);
    const char *closing = plc_host_close_file(file);
    if (reason || closing) return reason ? reason : closing;
    return CALL(RENAME, (uintptr_t)draft_path, strlen(draft_path), (uintptr_t)path, strlen(path))
               ? "the host cannot rename it"
               : NULL;
}

bool plc_host_start_job(void (*job)(void), int64_t period_ns) {
    (void)job, (void)period_ns;
    return false;
}

void plc_host_end_jobs(void) {
}

static int console[PLC_STREAM_ERROR + 1];

void plc_port_write(PlcStream stream, const char *text, size_t length) {
    plc_host_write_file(console[stream], text, length);
}

void plc_host_start_watchdog(int64_t limit_ns) {
    (void)limit_ns; // The timer's period is short enough for any.
    plc_cortex_start_timer(plc_is_simulated() ? 0 : plc_clock[PLC_CLOCK_TICK_NS]);
}

int plc_host_run_controller(const PlcOptions *options) {
    static const int no_signals = 0;
    if (options->config || options->modbus || options->control) {
        plc_log("controller: error: --config, --modbus and --control need Linux");
        return PLC_EXIT_BAD_INPUT;
    }
    if (!plc_session_begin(options)) return PLC_EXIT_BAD_INPUT;
    plc_cortex_add_devices();
    plc_session_run(&no_signals);
    return plc_session_status();
}

int plc_host_attach(const char *path) {
    plc_log("%s: error: --attach needs Linux", path);
    return PLC_EXIT_BAD_INPUT;
}

// The host joins the arguments with blanks. Every one of ours is an option or follows one, so a value reaches up to
// the next option, and may hold blanks itself. What comes before the first option is the program's name.
static int split_command_line(char *line, char **arguments, int capacity) {
    int count = 0;
    char *option = line[0] == '-' ? line : strstr(line, " --");
    while (option && count + 2 <= capacity) {
        if (*option == ' ') option++;
        char *next = strstr(option, " --");
        if (next) *next++ = '\0';
        arguments[count++] = option;
        char *end = option + strcspn(option, " =");
        if (*end == ' ') {
            *end = '\0';
            arguments[count++] = end + 1;
        }
        option = next;
    }
    return count;
}

void plc_cortex_main(void) {
    static char line[4096], *arguments[64];
    open_file(":tt", MODE_WRITE_TEXT, &console[PLC_STREAM_OUTPUT]);
    open_file(":tt", MODE_APPEND_TEXT, &console[PLC_STREAM_ERROR]);
    if (CALL(COMMAND_LINE, (uintptr_t)line, sizeof line)) {
        plc_message("controller: error: the command line is too long");
        leave(PLC_EXIT_BAD_INPUT);
    }
    leave(plc_main(split_command_line(line, arguments, sizeof arguments / sizeof *arguments), arguments));
}
