// What the runtime offers to a dialect's library, and to blocks written in C, beyond rtlib/abi.h.
// Everything here is for the thread that scans.
#pragma once
#include "rtlib/abi.h"

#include <stddef.h>

// ---- The controller

// Whether a scenario runs: the clock is virtual, and there is no field I/O.
bool plc_is_simulated(void);
// The `name` of the configuration file, or "".
const char *plc_controller_name(void);
// The settings of the configuration file's [settings] section; NULL where `key` has none.
const char *plc_setting(const char *key);
// Writes a line to the controller's standard error.
void plc_message(const char *text);

// Gives the running scan its whole time limit again.
void plc_watchdog_restart(void);
// The time since this tick began; 0 in a scenario.
int64_t plc_tick_elapsed_ns(void);
// Sets the length of the following ticks in real time; 0 brings back the one at the start. A scenario's tick stays.
void plc_set_cycle(int64_t cycle_ns);

typedef enum { PLC_START_COLD = 1, PLC_START_WARM, PLC_START_HOT } PlcStart;

// Each acts when the calling task's scan ends: no further task of this tick runs. In a STOP or ERROR task,
// plc_request_stop_now makes this cycle the last.
void plc_request_stop_now(void);
void plc_request_restart(PlcStart start);

// The STARTUP, STOP or ERROR tasks that are under way. They have one cycle a tick, and no other task runs meanwhile.
typedef struct {
    int64_t began_ns;   // The clock in the first cycle.
    uint32_t cycle;     // From 1.
    uint8_t trigger;    // A PlcTrigger; PLC_TRIGGER_CYCLIC while there is no event.
    uint8_t start;      // The PlcStart of the last start.
    uint8_t fault;      // The last PlcFault since then.
    bool wants_another; // False when a cycle begins. A task sets it to get one more.
} PlcEvent;

extern PlcEvent plc_event;

// Puts every forced value back in place, in the middle of a scan.
void plc_apply_forces(void);

// ---- Field I/O

// Brings those inputs up to date that lie in the `bit_count` bits of `area` from `first_bit`, in the middle of a scan.
void plc_refresh_inputs(const PlcArea *area, uint32_t first_bit, uint32_t bit_count);
// Sends those outputs at once.
void plc_flush_outputs(const PlcArea *area, uint32_t first_bit, uint32_t bit_count);
// Skips this tick's output scan and the next tick's input scan.
void plc_suspend_io(void);
// While outputs are disabled, the field has their safe values. A start enables them.
void plc_enable_outputs(bool enabled);

typedef enum {
    PLC_REQUEST_MESSAGE,   // GE's COMMREQ: `unit` is SYSID, `address` is TASK and `data` is the command block.
    PLC_REQUEST_BUS_READ,  // GE's VME functions: `unit` is the address modifier.
    PLC_REQUEST_BUS_WRITE, //
    PLC_REQUEST_BUS_AND,   // These three change the bus in one step, and leave its old value in `data`.
    PLC_REQUEST_BUS_OR,
    PLC_REQUEST_BUS_TEST_AND_SET,
} PlcRequestKind;

typedef struct {
    PlcRequestKind kind;
    uint32_t unit, address;
    uint8_t *data;
    uint32_t size;
} PlcRequest;

// Offers the request to each driver. False if none takes it, as always in a scenario.
bool plc_driver_request(PlcRequest *request);

// The area of that exact name, or NULL.
const PlcArea *plc_area_named(const char *name);
// Up to 64 bits, however the area is stored. They must lie inside it.
uint64_t plc_area_read(const PlcArea *area, uint32_t first_bit, uint32_t bit_count);
void plc_area_write(const PlcArea *area, uint32_t first_bit, uint32_t bit_count, uint64_t value);

// ---- Plugging in. What these macros define counts only if its C file is linked, which it is when the program uses a
// function or variable of that file.

// Any member may be left out.
typedef struct {
    void (*start)(PlcStart start); // At every start, after the data is initialised and before PLC_HOOK_STARTED.
    void (*stop)(void);            // On going to STOP, for whatever reason.
    void (*before_tick)(void);     // In RUN, before PLC_HOOK_BEFORE_TICK.
    void (*after_tick)(void);      // In RUN, after PLC_HOOK_AFTER_TICK.
    // Tells of a `force` or `release` in an area, and again of each force after a start. The runtime itself puts the
    // value in place: at once, and before and after each tick.
    void (*override)(const PlcArea *area, uint32_t first_bit, uint32_t bit_count, bool is_forced);
    // Memory of the library that no start clears. It is kept with the retentive data, under `store_name`.
    // PLC_STORE sets these three.
    const char *store_name;
    PlcRange store;
    const struct PlcStorageCalls *storage;
} PlcService;

extern const struct PlcStorageCalls plc_storage;

#define PLC_STORE(name, array) .store_name = (name), .store = {(array), sizeof(array)}, .storage = &plc_storage

#define PLC_REGISTERED(Type, list) __attribute__((used, section(list), aligned(_Alignof(Type)))) static const Type

// PLC_SERVICE(sockets) = {.stop = close_all};
#define PLC_SERVICE(name) PLC_REGISTERED(PlcService, "plc_services") name

typedef enum { PLC_PROBE_BOOL, PLC_PROBE_INTEGER, PLC_PROBE_BYTES } PlcProbeKind;

// A number is extended by its sign. A text is `length` characters at `text`, which its receiver does not keep.
typedef struct {
    int64_t number;
    const uint8_t *text;
    uint32_t length;
} PlcValue;

// One name of a simulated device in scenarios: `$serial2.rx` is member "rx" of unit 2 of the device "serial".
typedef struct {
    const char *device, *member;
    uint32_t unit_count;
    PlcProbeKind kind;
    PlcValue (*get)(uint32_t unit);             // NULL if it cannot be read.
    bool (*set)(uint32_t unit, PlcValue value); // NULL if it cannot be set. False refuses the value.
    void (*prepare)(void);                      // May be NULL. Called before a scenario starts the controller.
} PlcProbe;

// PLC_PROBES(serial_probes) = {{"serial", "rx", 4, PLC_PROBE_BYTES, .get = get_rx, .set = set_rx}, ...};
// An image without the scenario code drops them, and the functions that only they use.
#define PLC_PROBES(name) PLC_REGISTERED(PlcProbe, "plc_probes")(name)[]
