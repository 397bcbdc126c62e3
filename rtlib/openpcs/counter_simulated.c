// The counters of a scenario: $counter0 to $counter3.
#include "rtlib/openpcs/counter.h"

typedef struct {
    uint32_t steps;
    PlcEdges edges;
    bool is_steered;
    bool input, direction;
} Channel;

static Channel channels[PLC_COUNTER_CHANNELS];

static void reset(uint32_t channel) {
    channels[channel] = (Channel){0};
}

static bool exists(uint32_t channel) {
    return channel < PLC_COUNTER_CHANNELS;
}

static bool select_edges(uint32_t channel, PlcEdges edges, bool is_steered) {
    channels[channel].edges = edges;
    channels[channel].is_steered = is_steered;
    return true;
}

static bool take(uint32_t channel, uint32_t *steps) {
    *steps = channels[channel].steps;
    channels[channel].steps = 0;
    return true;
}

const PlcCounterDevice plc_simulated_counters = {reset, exists, select_edges, take};

static void arrive(Channel *channel, uint32_t rising, uint32_t falling) {
    uint32_t steps = (channel->edges != PLC_EDGE_FALLING) * rising + (channel->edges != PLC_EDGE_RISING) * falling;
    channel->steps += channel->is_steered && !channel->direction ? -steps : steps;
}

static bool set_pulses(uint32_t channel, PlcValue value) {
    if (value.number < 0) return false;
    arrive(&channels[channel], (uint32_t)value.number, (uint32_t)value.number);
    return true;
}

static PlcValue get_input(uint32_t channel) {
    return (PlcValue){.number = channels[channel].input};
}

static bool set_input(uint32_t channel, PlcValue value) {
    bool was = channels[channel].input, is = value.number;
    arrive(&channels[channel], is && !was, was && !is);
    channels[channel].input = is;
    return true;
}

static PlcValue get_direction(uint32_t channel) {
    return (PlcValue){.number = channels[channel].direction};
}

static bool set_direction(uint32_t channel, PlcValue value) {
    channels[channel].direction = value.number;
    return true;
}

PLC_PROBES(counter_probes) = {
    {"counter", "pulses", PLC_COUNTER_CHANNELS, PLC_PROBE_INTEGER, .set = set_pulses},
    {"counter", "input", PLC_COUNTER_CHANNELS, PLC_PROBE_BOOL, .get = get_input, .set = set_input},
    {"counter", "direction", PLC_COUNTER_CHANNELS, PLC_PROBE_BOOL, .get = get_direction, .set = set_direction},
};
