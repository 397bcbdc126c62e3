// Gives the controller of Inputs/plant.st what it reads from outside. The input's first letter says what follows: a
// scenario, a configuration, a retain file or a Modbus RTU frame. No device is opened.
#include "drivers/linux/drivers.h"
#include "drivers/modbus/protocol.h"
#include "rtlib/checksum.h"
#include "rtlib/config/config.h"
#include "rtlib/console/command.h"
#include "rtlib/console/subject.h"
#include "rtlib/core.h"
#include "rtlib/retain/format.h"
#include "rtlib/session.h"
#include "test/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

// The linker puts this in the place of plc_session_simulate, since a scenario may ask for years.
void __wrap_plc_session_simulate(uint64_t tick_count) { // NOLINT(readability-identifier-naming)
    plc_simulate(tick_count < 3 ? tick_count : 3, NULL);
}

static void run_scenario(PlcBytes content) {
    PlcLines lines;
    if (plc_lines_decode(&lines, content)) return;
    PlcConsole console = {.output = &plc_output, .errors = &plc_errors, .file = "input"};
    for (PlcWord line; plc_lines_next(&lines, &line);)
        if (!plc_command_run(&console, line)) return;
}

static void read_configuration(PlcBytes content) {
    static const PlcDriver *const drivers[] = {
        &plc_modbus_tcp_server, &plc_modbus_rtu_server, &plc_modbus_tcp_client, &plc_modbus_rtu_client, &plc_gpio, NULL,
    };
    PlcLines lines;
    if (!plc_lines_decode(&lines, content)) plc_config_parse(&(PlcOptions){.config = "input"}, drivers, lines);
}

static void report_loss(PlcWord name, const char *why) {
    plc_log("%.*s: %s", PLC_WORD_ARGS(name), why);
}

// The length and checksum are put right, or no changed file would get past them.
static void restore(PlcBytes file) {
    enum { SIZE_OFFSET = 12 };
    static PlcRetainList list;
    if (!list.count && !plc_retain_list(&list)) abort();
    uint32_t size = (uint32_t)file.size, crc;
    if (size >= SIZE_OFFSET + sizeof size) {
        memcpy(file.bytes + SIZE_OFFSET, &size, sizeof size);
        crc = plc_crc32(0, file.bytes, size - sizeof crc);
        memcpy(file.bytes + size - sizeof crc, &crc, sizeof crc);
    }
    int64_t clock_ns;
    if (!plc_retain_check(file, &clock_ns)) plc_retain_decode(&list, file, report_loss);
}

static void serve(PlcBytes request) {
    enum { UNIT = 1 };
    uint8_t frame[PLC_MODBUS_MAX_RTU_FRAME];
    if (request.size + 2 > sizeof frame) return;
    memcpy(frame, request.bytes, request.size);
    size_t size = plc_rtu_find_frame(frame, plc_rtu_seal(frame, request.size), UNIT);
    if (size) plc_rtu_serve(&(PlcModbusMap){plc_program.windows, plc_program.window_count, false}, UNIT, frame, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) { // NOLINT(readability-identifier-naming)
    if (size < 2) return 0;
    if (!plc_core.is_simulated) plc_subjects_prepare();
    plc_core.is_simulated = true;
    plc_set_clock(0);
    plc_clock[PLC_CLOCK_TICK_NS] = plc_program.tick_ns;
    plc_set_calendar(plc_clock[PLC_CLOCK_CALENDAR_US] = PLC_DEFAULT_CALENDAR_US);
    plc_start(PLC_START_COLD, NULL);
    PlcBytes content = {malloc(size - 1), size - 1};
    if (!content.bytes) abort();
    memcpy(content.bytes, data + 1, content.size);
    switch (data[0]) {
    case 's': run_scenario(content); break;
    case 'c': read_configuration(content); break;
    case 'r': restore(content); break;
    default: serve(content);
    }
    free(content.bytes);
    return 0;
}
