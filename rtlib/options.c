#include "rtlib/options.h"

#include "rtlib/console/words.h"
#include "rtlib/driver.h"
#include "rtlib/writer.h"

#include <string.h>

const char plc_usage[] = "This program is a controller. It runs in real time unless told otherwise.\n"
                         "\n"
                         "  --cycle 10ms           the length of a tick\n"
                         "  --watchdog 500ms       the longest that a scan may take\n"
                         "  --scans N              stop after N ticks\n"
                         "  --retain FILE          keep retentive data in FILE\n"
                         "  --retain-age 100ms     how old the saved data may get\n"
                         "  --priority 49          the real-time priority of the scan\n"
                         "  --config FILE          set up I/O drivers\n"
                         "  --modbus ADDRESS:PORT  serve Modbus TCP there\n"
                         "  --control SOCKET       let --attach in through SOCKET\n"
                         "  --trace FILE.vcd       record every variable\n"
                         "  --stats                print scan times and lateness at the end\n"
                         "\n"
                         "  --scenario FILE        run FILE on a virtual clock, without field I/O\n"
                         "  --attach SOCKET        send commands from standard input to a running controller\n";

typedef enum { FLAG, TEXT, DURATION, COUNT, PRIORITY } Kind;
enum { REAL_TIME = 1, SCENARIO = 2, ATTACH = 4, FILE_TOO = 8 };

typedef struct {
    const char *name;
    size_t offset;
    Kind kind;
    unsigned modes;
} Option;

static const Option table[] = {
    {"--cycle", offsetof(PlcOptions, cycle_ns), DURATION, REAL_TIME | SCENARIO | FILE_TOO},
    {"--watchdog", offsetof(PlcOptions, watchdog_ns), DURATION, REAL_TIME | SCENARIO | FILE_TOO},
    {"--scans", offsetof(PlcOptions, scans), COUNT, REAL_TIME},
    {"--retain", offsetof(PlcOptions, retain), TEXT, REAL_TIME | SCENARIO | FILE_TOO},
    {"--retain-age", offsetof(PlcOptions, retain_age_ns), DURATION, REAL_TIME | FILE_TOO},
    {"--priority", offsetof(PlcOptions, priority), PRIORITY, REAL_TIME | FILE_TOO},
    {"--config", offsetof(PlcOptions, config), TEXT, REAL_TIME},
    {"--modbus", offsetof(PlcOptions, modbus), TEXT, REAL_TIME},
    {"--control", offsetof(PlcOptions, control), TEXT, REAL_TIME | FILE_TOO},
    {"--trace", offsetof(PlcOptions, trace), TEXT, REAL_TIME | SCENARIO},
    {"--stats", offsetof(PlcOptions, wants_stats), FLAG, REAL_TIME},
    {"--scenario", offsetof(PlcOptions, scenario), TEXT, SCENARIO},
    {"--attach", offsetof(PlcOptions, attach), TEXT, ATTACH},
    {"--help", offsetof(PlcOptions, wants_help), FLAG, REAL_TIME | SCENARIO | ATTACH},
};

enum { OPTION_COUNT = sizeof table / sizeof *table };

static const char *store(PlcOptions *options, const Option *option, const char *value) {
    void *field = (char *)options + option->offset;
    if (option->kind == FLAG) {
        *(bool *)field = true;
        return value ? "it takes no value" : NULL;
    }
    if (!value || !*value) return "it needs a value";
    if (option->kind == DURATION) return plc_word_to_period(plc_word(value), field);
    if (option->kind == TEXT) {
        *(const char **)field = value;
        return NULL;
    }
    if (option->kind == PRIORITY) return plc_word_to_number(plc_word(value), 1, 99, field);
    options->has_scans = true;
    return plc_word_to_number(plc_word(value), 0, INT64_MAX, field);
}

const char *plc_options_configure(PlcOptions *options, const char *key, const char *value) {
    for (const Option *option = table; option != table + OPTION_COUNT; option++)
        if (option->modes & FILE_TOO && strcmp(option->name + 2, key) == 0) return store(options, option, value);
    return plc_unknown_key(key);
}

void plc_options_complete(PlcOptions *options, const PlcOptions *defaults) {
    static const char unset[sizeof(int64_t)];
    for (const Option *option = table; option != table + OPTION_COUNT; option++) {
        size_t size = option->kind == TEXT ? sizeof(char *) : sizeof(int64_t);
        char *field = (char *)options + option->offset;
        if (option->modes & FILE_TOO && memcmp(field, unset, size) == 0)
            memcpy(field, (const char *)defaults + option->offset, size);
    }
}

const char *plc_options_parse(PlcOptions *options, int count, char **arguments) {
    bool is_given[OPTION_COUNT] = {0};
    for (int i = 0; i < count; i++) {
        size_t length = strcspn(arguments[i], "="), row = 0;
        while (row < OPTION_COUNT && !plc_word_is((PlcWord){arguments[i], length}, table[row].name)) row++;
        if (row == OPTION_COUNT) return plc_reason("unknown option '%s'; --help lists them", arguments[i]);
        const char *value = arguments[i][length] ? arguments[i] + length + 1 : NULL;
        if (!value && table[row].kind != FLAG && i + 1 < count) value = arguments[++i];
        const char *reason = store(options, &table[row], value);
        if (reason) return plc_reason("%s: %s", table[row].name, reason);
        is_given[row] = true;
    }
    unsigned mode = options->attach ? ATTACH : options->scenario ? SCENARIO : REAL_TIME;
    for (size_t row = 0; row < OPTION_COUNT; row++)
        if (is_given[row] && !(table[row].modes & mode))
            return plc_reason("%s does not go with %s", table[row].name, mode == ATTACH ? "--attach" : "--scenario");
    return NULL;
}
