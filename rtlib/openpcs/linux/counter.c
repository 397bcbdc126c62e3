// Counters on the kernel's Generic Counter interface. The settings counter0 to counter3 each name a count's folder
// in sysfs, such as /sys/bus/counter/devices/counter0/count0.
#include "rtlib/openpcs/counter.h"

#include "rtlib/openpcs/linux/device.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

enum { MAX_SIGNALS = 32 };

typedef struct {
    bool is_open, is_steered;
    int descriptor;
    uint64_t ceiling; // The count wraps to 0 after it.
    uint64_t last;
    char action[sizeof "signal31_action"]; // The attribute that chooses the edges of the counting input.
} Count;

static Count counts[PLC_COUNTER_CHANNELS];

static bool exists(uint32_t channel) {
    return plc_device_path("counter", channel);
}

static bool has_attribute(const char *folder, const char *name) {
    int descriptor = plc_attribute_open(folder, name, O_RDONLY);
    return descriptor >= 0 && close(descriptor) == 0;
}

static void read_ceiling(Count *count, const char *folder) {
    int descriptor = plc_attribute_open(folder, "ceiling", O_RDONLY);
    if (descriptor < 0 || !plc_attribute_read_number(descriptor, &count->ceiling) || !count->ceiling)
        count->ceiling = UINT32_MAX;
    if (descriptor >= 0) close(descriptor);
}

static void reset(uint32_t channel) {
    Count *count = &counts[channel];
    const char *folder = plc_device_path("counter", channel);
    if (count->is_open) return;
    count->descriptor = plc_attribute_open(folder, "count", O_RDONLY);
    count->is_open = count->descriptor >= 0;
    if (!count->is_open) {
        plc_device_report("counter", channel);
        return;
    }
    read_ceiling(count, folder);
    for (uint32_t signal = 0; signal < MAX_SIGNALS; signal++) {
        snprintf(count->action, sizeof count->action, "signal%u_action", signal);
        if (has_attribute(folder, count->action)) break;
    }
}

static bool select_edges(uint32_t channel, PlcEdges edges, bool is_steered) {
    static const char *const actions[] = {
        [PLC_EDGE_RISING] = "rising edge", [PLC_EDGE_FALLING] = "falling edge", [PLC_EDGE_BOTH] = "both edges"};
    Count *count = &counts[channel];
    const char *folder = plc_device_path("counter", channel);
    if (!plc_attribute_ensure(folder, "function", is_steered ? "pulse-direction" : "increase")) return false;
    if (!plc_attribute_ensure(folder, count->action, actions[edges])) {
        plc_attribute_ensure(folder, "function", count->is_steered ? "pulse-direction" : "increase");
        return false;
    }
    count->is_steered = is_steered;
    return !has_attribute(folder, "enable") || plc_attribute_ensure(folder, "enable", "1");
}

// A steered count is taken to have gone the shorter way round.
static bool take(uint32_t channel, uint32_t *steps) {
    Count *count = &counts[channel];
    uint64_t now;
    if (!count->is_open || !plc_attribute_read_number(count->descriptor, &now)) return false;
    uint64_t forward = now - count->last + (now < count->last ? count->ceiling + 1 : 0);
    *steps = (uint32_t)(count->is_steered && forward > count->ceiling / 2 ? forward - count->ceiling - 1 : forward);
    count->last = now;
    return true;
}

const PlcCounterDevice *const plc_hardware_counters = &(const PlcCounterDevice){reset, exists, select_edges, take};
