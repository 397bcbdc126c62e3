// What each port defines for the runtime's core, and what the core gives it to call. docs/porting.md has more.
// One thread scans. The port interrupts it, by a signal or an exception, to watch it and to pre-empt it.
#pragma once
#include "rtlib/service.h"

// ---- Every port defines these.

// Monotonic.
int64_t plc_port_now_ns(void);
// Now, or the latest earlier time from which the port can wake at whole ticks.
int64_t plc_port_first_deadline_ns(void);
// Local time since 1970 at the given reading of the monotonic clock.
int64_t plc_port_calendar_us(int64_t now_ns);
// Returns at that time, or earlier if there is something to serve.
void plc_port_sleep_until(int64_t deadline_ns);
// Has plc_preempt called once, at that time, on top of whatever the scan is doing. 0 cancels.
void plc_port_preempt_at(int64_t deadline_ns);

typedef enum { PLC_STREAM_OUTPUT = 1, PLC_STREAM_ERROR } PlcStream;

void plc_port_write(PlcStream stream, const char *text, size_t length);

// The port defines plc_storage, in a file that is linked only if there is retentive data. A port with files leaves it
// empty, since --retain serves there.
struct PlcStorageCalls {
    void (*start)(void); // Starts the controller: warm if the storage has an image of this program, or else cold.
    void (*save)(void);  // Between scans: stores the data if it has changed and it is time to.
};

// ---- The port calls these.

// Tells the watchdog that time has passed. If this gives true, the port has plc_watchdog_expire called.
bool plc_watchdog_sample(uint32_t elapsed_us);
// These three run like a function that the interrupted code has called. `code` is where that was.
_Noreturn void plc_watchdog_expire(uintptr_t code);
void plc_preempt(void);
// Only while plc_is_scanning.
_Noreturn void plc_crash(PlcFault fault, uintptr_t code);

// Whether a fault would now be the program's.
bool plc_is_scanning(void);
