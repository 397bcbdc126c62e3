// The hardware counters under CNT_FUD.
#pragma once
#include "rtlib/service.h"

enum { PLC_COUNTER_CHANNELS = 4 };

typedef enum { PLC_EDGE_RISING, PLC_EDGE_FALLING, PLC_EDGE_BOTH } PlcEdges;

// No function waits. `channel` is below PLC_COUNTER_CHANNELS.
typedef struct {
    void (*reset)(uint32_t channel); // At a cold or warm start, for a channel that exists.
    bool (*exists)(uint32_t channel);
    // Counts these edges upward; if `is_steered`, downward while the control input is low. False if it cannot.
    bool (*select)(uint32_t channel, PlcEdges edges, bool is_steered);
    // The steps since the last call, modulo 2^32. False when the hardware fails.
    bool (*take)(uint32_t channel, uint32_t *steps);
} PlcCounterDevice;

extern const PlcCounterDevice plc_simulated_counters;
// Each port layer defines this; it is NULL where there is no driver.
extern const PlcCounterDevice *const plc_hardware_counters;
