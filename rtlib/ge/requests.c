// SVCREQ, on a controller without a GE backplane.
#include "rtlib/ge/system.h"

#include <string.h>

enum {
    NO_SWEEP_TIME = 0xFFFF,
    MAX_SWEEP_MS = 2550,
    MAX_WINDOW_MODE = 2,
    MAX_CHECKSUM_WORDS = 32,
    INPUT_BITS = 70,
    LST_SCN = 2
};

typedef struct {
    uint32_t number;
    uint16_t *block;
    uint32_t room;
    const PlcGeProgram *program;
    uint32_t written; // How many words of the block have been changed.
} Request;

static struct {
    bool has_constant_sweep, are_outputs_disabled;
    uint16_t sweep_ms, windows[2], checksum_words;
} settings;

static void start(PlcStart how UNUSED_PARAMETER) {
    bool is_90_70 = plc_ge_system.is_90_70;
    if (settings.has_constant_sweep) plc_set_cycle(0);
    settings.has_constant_sweep = settings.are_outputs_disabled = false;
    settings.sweep_ms = NO_SWEEP_TIME;
    settings.windows[0] = is_90_70 ? 10 : 0x0006;
    settings.windows[1] = is_90_70 ? 10 : 0x0232;
    settings.checksum_words = 8;
}

PLC_SERVICE(requests) = {.start = start};

static bool answer(Request *request, const uint16_t *words, uint32_t count) {
    memcpy(request->block, words, count * sizeof *words);
    request->written = count;
    return true;
}

#define ANSWER(request, ...) answer(request, (const uint16_t[]){__VA_ARGS__}, sizeof((uint16_t[]){__VA_ARGS__}) / 2)

static bool constant_sweep(Request *request) {
    enum { DISABLE, ENABLE, SET_TIME, READ };
    uint16_t action = request->block[0], time = request->block[1];
    if (action > READ || ((action == ENABLE || action == SET_TIME) && time > MAX_SWEEP_MS)) return false;
    if (action == ENABLE && !time) time = settings.sweep_ms;
    if (action == ENABLE && (!time || time == NO_SWEEP_TIME)) return false;
    if (action == ENABLE || action == SET_TIME) settings.sweep_ms = time;
    if (action == ENABLE || action == DISABLE) settings.has_constant_sweep = action;
    if (action != READ) plc_set_cycle(settings.has_constant_sweep ? settings.sweep_ms * PLC_NS_PER_MS : 0);
    return (action != READ && plc_ge_system.is_90_70) ||
           ANSWER(request, settings.has_constant_sweep, settings.sweep_ms);
}

static bool read_windows(Request *request) {
    return ANSWER(request, settings.windows[0], settings.windows[1], 0);
}

static bool set_window(Request *request) {
    if (!plc_ge_system.is_90_70 && request->block[0] >> 8 > MAX_WINDOW_MODE) return false;
    settings.windows[request->number - 3] = request->block[0];
    return true;
}

static bool checksum_words(Request *request) {
    if (request->block[0] == 0) return ANSWER(request, 0, settings.checksum_words);
    if (request->block[0] != 1 || request->block[1] > MAX_CHECKSUM_WORDS) return false;
    settings.checksum_words = request->block[1];
    return true;
}

// ---- The calendar. Each format holds the year, month, day, hour, minute, second and weekday.

enum { NUMERIC, PACKED_BCD, UNPACKED_BCD, ASCII, FIELD_COUNT = 7, CLOCK_HEADER_WORDS = 2 };

static const char ascii_layout[] = "00 00 00 00:00:00 00";

static void write_field(uint8_t *data, uint32_t format, size_t index, uint8_t value) {
    uint8_t tens = value / 10, units = value % 10;
    if (format == PACKED_BCD) {
        data[index] = (uint8_t)(tens << 4 | units);
    } else if (format == ASCII) {
        data[3 * index] += tens;
        data[3 * index + 1] += units;
    } else {
        data[2 * index] = format == NUMERIC ? value : tens;
        data[2 * index + 1] = format == NUMERIC ? 0 : units;
    }
}

// Negative if the field is not in that format.
static int32_t read_field(const uint8_t *data, uint32_t format, size_t index) {
    uint32_t tens, units;
    if (format == NUMERIC) return data[2 * index + 1] || data[2 * index] > 99 ? -1 : data[2 * index];
    if (format == PACKED_BCD) {
        tens = data[index] >> 4;
        units = data[index] & 15U;
    } else if (format == ASCII) {
        if (data[3 * index + 2] != (uint8_t)ascii_layout[3 * index + 2]) return -1;
        tens = data[3 * index] - (uint32_t)'0';
        units = data[3 * index + 1] - (uint32_t)'0';
    } else {
        tens = data[2 * index];
        units = data[2 * index + 1];
    }
    return tens > 9 || units > 9 ? -1 : (int32_t)(tens * 10 + units);
}

static bool set_calendar(const uint8_t *data, uint32_t format) {
    int32_t fields[FIELD_COUNT - 1];
    for (size_t i = 0; i < FIELD_COUNT - 1; i++) {
        fields[i] = read_field(data, format, i);
        if (fields[i] < 0) return false;
    }
    PlcDateTime time = {
        {fields[0] + (fields[0] >= 80 ? 1900 : 2000), fields[1], fields[2]}, fields[3], fields[4], fields[5]};
    if (!plc_date_time_is_valid(time)) return false;
    int64_t calendar_us = plc_seconds_from_date_time(time) * 1000000;
    plc_set_calendar(calendar_us);
    // A later request of this sweep reads the new time. The program's own code never reads this clock.
    plc_clock[PLC_CLOCK_CALENDAR_US] = calendar_us;
    return true;
}

static bool calendar(Request *request) {
    static const uint8_t words[] = {[NUMERIC] = 9, [PACKED_BCD] = 6, [UNPACKED_BCD] = 9, [ASCII] = 12};
    uint32_t action = request->block[0], format = request->block[1];
    bool is_known = format == PACKED_BCD || format == ASCII || (plc_ge_system.is_90_70 && format < ASCII);
    if (action > 1 || !is_known || request->room < words[format]) return false;
    uint8_t *data = (uint8_t *)(request->block + CLOCK_HEADER_WORDS);
    if (action) return set_calendar(data, format);

    PlcDateTime now = plc_ge_calendar();
    const int32_t fields[FIELD_COUNT] = {now.date.year % 100,
                                         now.date.month,
                                         now.date.day,
                                         now.hour,
                                         now.minute,
                                         now.second,
                                         plc_weekday(plc_days_from_date(now.date)) + 1};
    request->written = words[format];
    memset(data, 0, sizeof(uint16_t) * (words[format] - CLOCK_HEADER_WORDS));
    for (size_t i = 0; format == ASCII && ascii_layout[i]; i++) data[i] = (uint8_t)ascii_layout[i];
    for (size_t i = 0; i < FIELD_COUNT; i++) write_field(data, format, i, (uint8_t)fields[i]);
    return true;
}

// ---- The controller

static bool restart_watchdog(Request *request UNUSED_PARAMETER) {
    plc_watchdog_restart();
    return true;
}

static bool sweep_time(Request *request) {
    return ANSWER(request, (uint16_t)(plc_tick_elapsed_ns() / PLC_NS_PER_MS));
}

static bool read_name(Request *request) {
    const char *name = request->number == 10 ? request->program->name : plc_controller_name();
    ANSWER(request, 0, 0, 0, 0);
    uint8_t *letters = (uint8_t *)request->block;
    for (size_t i = 0; i < 7 && name[i]; i++)
        letters[i] = (uint8_t)(name[i] >= 'a' && name[i] <= 'z' ? name[i] - 'a' + 'A' : name[i]);
    return true;
}

static bool run_state(Request *request) {
    return ANSWER(request, settings.are_outputs_disabled ? 1 : 2);
}

static bool enable_outputs(Request *request) {
    if (request->block[0] != 1 && request->block[0] != 2) return false;
    settings.are_outputs_disabled = request->block[0] == 1;
    plc_enable_outputs(!settings.are_outputs_disabled);
    return true;
}

static bool shut_down(Request *request UNUSED_PARAMETER) {
    if (!plc_ge_system.is_shutting_down) plc_ge_log_shutdown();
    plc_ge_system.is_shutting_down = true;
    plc_ge_system.s[LST_SCN - 1] = false;
    plc_request_stop();
    return true;
}

static bool up_time(Request *request) {
    plc_ge_write_up_time(request->block);
    request->written = 3;
    return true;
}

static bool check_interrupt_mask(Request *request) {
    return request->block[0] <= 1 && (request->block[1] & 0xFF) == INPUT_BITS;
}

static bool override_state(Request *request) {
    return ANSWER(request, plc_ge_system.is_90_70 ? plc_ge_has_overrides : plc_ge_system.has_io_overrides);
}

static bool checksums(Request *request) {
    const PlcGeProgram *program = request->program;
    uint16_t low = (uint16_t)program->checksum, high = (uint16_t)(program->checksum >> 16);
    return ANSWER(request, 1, 1, (uint16_t)program->block_count, (uint16_t)program->size,
                  (uint16_t)(program->size >> 16), low ^ high, low, high, 0, 0, 0, 0);
}

static bool agree(Request *request UNUSED_PARAMETER) {
    return true;
}

// The runtime does not know how long the power was off.
static bool outage_time(Request *request) {
    return ANSWER(request, 0, 0, 0);
}

static bool skip_io(Request *request UNUSED_PARAMETER) {
    plc_ge_suspend_io();
    return true;
}

static bool access_backplane(Request *request) {
    enum { NO_MODULE = -1, UNKNOWN_FUNCTION = -5 };
    uint16_t function = request->block[0];
    if (function >= 1 && function <= 3)
        ANSWER(request, function, (uint16_t)NO_MODULE, request->block[3]);
    else
        ANSWER(request, function, (uint16_t)UNKNOWN_FUNCTION);
    return false;
}

static bool refuse_automatic_restart(Request *request) {
    enum { NOT_CONFIGURED = -2 };
    ANSWER(request, (uint16_t)NOT_CONFIGURED);
    return false;
}

// ---- The fault tables

static bool clear_faults(Request *request) {
    return request->block[0] <= PLC_GE_IO_TABLE && (plc_ge_faults_clear(request->block[0]) || !plc_ge_system.is_90_70);
}

static bool last_fault(Request *request) {
    if (request->block[0] > PLC_GE_IO_TABLE) return false;
    const uint16_t *table = plc_ge_fault_table(request->block[0]);
    size_t count = table[PLC_GE_FAULT_COUNT_WORD];
    if (!count) return false;
    memcpy(request->block + 1, table + PLC_GE_TABLE_HEADER_WORDS + (count - 1) * PLC_GE_ENTRY_WORDS,
           PLC_GE_ENTRY_WORDS * sizeof *table);
    request->written = 1 + PLC_GE_ENTRY_WORDS;
    return true;
}

static bool all_faults(Request *request) {
    enum { HEADER = 15, COUNT_READ = 20, ENTRIES = 21 };
    if (request->block[0] > PLC_GE_IO_TABLE) return false;
    const uint16_t *table = plc_ge_fault_table(request->block[0]);
    uint32_t count = table[PLC_GE_FAULT_COUNT_WORD], words = count * PLC_GE_ENTRY_WORDS;
    if (request->room < ENTRIES + words) return false;
    memcpy(request->block + HEADER, table, PLC_GE_TABLE_HEADER_WORDS * sizeof *table);
    request->block[COUNT_READ] = (uint16_t)count;
    memcpy(request->block + ENTRIES, table + PLC_GE_TABLE_HEADER_WORDS, words * sizeof *table);
    request->written = ENTRIES + words;
    return true;
}

enum { ON_30 = 1, ON_70 = 2, ON_BOTH = ON_30 | ON_70 };

static const struct {
    uint8_t number, families;
    uint8_t least_words; // Where the block's length depends on its content.
    bool (*serve)(Request *request);
} services[] = {
    {1, ON_BOTH, .serve = constant_sweep},
    {2, ON_BOTH, .serve = read_windows},
    {3, ON_BOTH, .serve = set_window},
    {4, ON_BOTH, .serve = set_window},
    {6, ON_30, .serve = checksum_words},
    {7, ON_BOTH, CLOCK_HEADER_WORDS, calendar},
    {8, ON_BOTH, .serve = restart_watchdog},
    {9, ON_BOTH, .serve = sweep_time},
    {10, ON_BOTH, .serve = read_name},
    {11, ON_BOTH, .serve = read_name},
    {12, ON_BOTH, .serve = run_state},
    {13, ON_BOTH, .serve = shut_down},
    {14, ON_BOTH, .serve = clear_faults},
    {15, ON_BOTH, .serve = last_fault},
    {16, ON_BOTH, .serve = up_time},
    {17, ON_70, .serve = check_interrupt_mask},
    {18, ON_BOTH, .serve = override_state},
    {19, ON_70, .serve = enable_outputs},
    {20, ON_70, 1, all_faults},
    {23, ON_30, .serve = checksums},
    {26, ON_30, .serve = agree},
    {29, ON_30, .serve = outage_time},
    {30, ON_30, .serve = agree},
    {45, ON_30, .serve = skip_io},
    {46, ON_30, .serve = access_backplane},
    {48, ON_30, .serve = refuse_automatic_restart},
    {49, ON_30, .serve = refuse_automatic_restart},
};

uint32_t plc_ge_request(uint32_t number, uint16_t *block, uint32_t room, const PlcGeProgram *program) {
    for (size_t i = 0; i < sizeof services / sizeof *services; i++) {
        if (services[i].number != number || !(services[i].families & (plc_ge_system.is_90_70 ? ON_70 : ON_30)))
            continue;
        if (room < (services[i].least_words ? services[i].least_words : plc_ge_request_words(number))) break;
        Request request = {number, block, room, program, 0};
        bool is_ok = services[i].serve(&request);
        return request.written << PLC_GE_WRITTEN_SHIFT | (is_ok ? PLC_GE_OK : 0);
    }
    return 0;
}
