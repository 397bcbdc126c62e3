// The input and output scans: between the program's memory and the drivers' channels.
#pragma once
#include "rtlib/driver.h"

typedef struct {
    PlcDevice *devices;
    PlcChannel *channels;
    uint32_t image_size; // Of all channels.
    // The configured safe value of some output bits; NULL while all are zero.
    uint64_t (*safe_bits)(PlcBits bits, uint32_t count);
    bool is_suspended;     // See plc_suspend_io.
    bool is_safe;          // The outputs keep their safe values.
    volatile bool is_busy; // The runtime is at work for a task, which may not be pre-empted now.
} PlcIo;

extern PlcIo plc_io;

// These two fault where a driver fails.
void plc_io_read(void);
void plc_io_write(void);
void plc_io_make_safe(void);
void plc_io_serve(void);

// Around tasks that pre-empt another. `saved` has plc_io.image_size bytes. Afterwards the interrupted task finds its
// own inputs again, and only those outputs have been sent that the other tasks changed: its own are unfinished.
void plc_io_enter_preemption(uint8_t *saved);
void plc_io_leave_preemption(uint8_t *saved);
