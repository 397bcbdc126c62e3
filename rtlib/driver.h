// The interface of I/O drivers. docs/drivers.md shows how to write one.
//
// A driver never touches the program's memory during a scan. It has channels, each with an image of its own, which the
// runtime copies from or to that memory at the scan's boundaries. Every callback runs in the thread that scans, and
// only `configure`, `open` and `close` may block. One that gives a text has failed, for that reason; NULL is success.
#pragma once
#include "rtlib/bits.h"
#include "rtlib/service.h"

typedef enum { PLC_INPUT, PLC_OUTPUT } PlcDirection;

// `count` values of `width` bits each, which follow each other in the program's memory.
typedef struct PlcChannel {
    struct PlcChannel *next;
    PlcBits memory;
    uint8_t *image;      // The values, packed from the lowest bit of the first byte up.
    const uint8_t *safe; // An output's image in STOP; NULL for all zeros.
    uint32_t count;
    uint8_t width;
    uint8_t direction; // A PlcDirection.
} PlcChannel;

static inline uint32_t plc_channel_size(const PlcChannel *channel) {
    return (channel->count * channel->width + 7) / 8;
}

static inline uint64_t plc_channel_get(const PlcChannel *channel, uint32_t index) {
    return plc_bits_read(plc_packed_bits(channel->image), index * channel->width, channel->width);
}

static inline void plc_channel_set(PlcChannel *channel, uint32_t index, uint64_t value) {
    plc_bits_write(plc_packed_bits(channel->image), index * channel->width, channel->width, value);
}

// Any callback may be left out. Each section of the configuration file that names the driver is one device.
typedef struct {
    const char *name;
    size_t state_size; // Reserved for each device, zeroed, and passed as `state`.
    // For each `key = value` of the section. The key is in lower case. Both texts last.
    const char *(*configure)(void *state, const char *key, const char *value);
    const char *(*check)(void *state); // At the section's end, for what is missing.
    const char *(*open)(void *state);  // Once the whole file is found good. The output images are safe.
    // Before a scan: fills the images of the input channels. A failure is an IO fault.
    const char *(*read)(void *state);
    // After a scan: sends the images of the output channels. A failure is an IO fault.
    // On STOP or a fault it is called once more, with the safe values in the images.
    const char *(*write)(void *state);
    void (*make_safe)(void *state); // After that last `write`. It cannot fail, and may be repeated.
    // Between scans, in STOP too, while no task is under way: it may read and write the program's memory.
    void (*serve)(void *state);
    bool (*request)(void *state, PlcRequest *request); // See plc_driver_request.
    void (*close)(void *state); // At the end; waits a bounded time for the safe values to go out.
} PlcDriver;

// Makes a driver of the user's own known by its name: PLC_DRIVER(valves) = {.name = "valves", ...};
#define PLC_DRIVER(identifier) PLC_REGISTERED(PlcDriver, "plc_drivers") identifier

// For `configure`: makes a channel of a name or address, or of a range `FIRST .. LAST`.
const char *plc_channel_open(PlcChannel **result, PlcDirection direction, const char *text);
// For `configure`: the reason for refusing a key.
const char *plc_unknown_key(const char *key);
// For `read`: has the tasks of that interrupt run in this tick.
void plc_raise_interrupt(uint32_t number);

// For images without a configuration file, whose board sets up its devices in static memory.
typedef struct PlcDevice {
    struct PlcDevice *next;
    const PlcDriver *driver;
    void *state;
} PlcDevice;

void plc_device_add(PlcDevice *device);
void plc_channel_add(PlcChannel *channel);
