// CNT_FUD (manual 6). The structure mirrors the block in counter.st.
#include "rtlib/openpcs/counter.h"

enum { ERROR_HARDWARE = 1, ERROR_CHANNEL = 2, ERROR_MODE = 4 };

// Modes 1 to 12 are these four groups, each with the three kinds of edge.
enum { GROUP_UP, GROUP_DOWN, GROUP_HIGH_IS_DOWN, GROUP_HIGH_IS_UP, GROUP_COUNT, MODES_IN_GROUP = 3 };

typedef struct {
    uint32_t count;
    uint8_t mode;
    bool is_counting;
} Counter;

static Counter counters[PLC_COUNTER_CHANNELS];

static const PlcCounterDevice *device(void) {
    return plc_is_simulated() ? &plc_simulated_counters : plc_hardware_counters;
}

static bool exists(uint32_t channel) {
    return channel < PLC_COUNTER_CHANNELS && device() && device()->exists(channel);
}

static void start(PlcStart kind) {
    for (uint32_t channel = 0; kind != PLC_START_HOT && channel < PLC_COUNTER_CHANNELS; channel++) {
        counters[channel] = (Counter){0};
        if (exists(channel)) device()->reset(channel);
    }
}

PLC_SERVICE(counter_service) = {.start = start};

static int group_of(uint8_t mode) {
    return (mode - 1) / MODES_IN_GROUP;
}

// Adds what arrived under the old mode, then changes to the new one.
static uint8_t update(uint32_t channel, uint8_t mode) {
    if (!exists(channel)) return ERROR_CHANNEL;
    if (mode > GROUP_COUNT * MODES_IN_GROUP) return ERROR_MODE;
    Counter *counter = &counters[channel];
    uint32_t steps;
    if (!device()->take(channel, &steps)) return ERROR_HARDWARE;
    int group = group_of(counter->mode);
    if (counter->is_counting) counter->count += group == GROUP_DOWN || group == GROUP_HIGH_IS_DOWN ? -steps : steps;
    if (mode && mode != counter->mode &&
        !device()->select(channel, (mode - 1) % MODES_IN_GROUP, group_of(mode) >= GROUP_HIGH_IS_DOWN))
        return ERROR_MODE;
    counter->mode = mode;
    return 0;
}

typedef struct {
    uint8_t mode, channel;
    bool reset, load;
    int32_t pv;
    bool qu, qd;
    int32_t cv;
    uint8_t error;
} CounterBlock;

void plc_openpcs_CNT_FUD(CounterBlock *block) {
    block->qu = block->qd = false;
    block->cv = 0;
    block->error = update(block->channel, block->mode);
    if (block->error) return;
    Counter *counter = &counters[block->channel];
    counter->is_counting = block->mode && !block->reset;
    if (!counter->is_counting) {
        counter->count = 0;
        return;
    }
    if (block->load) counter->count = (uint32_t)block->pv;
    block->cv = (int32_t)counter->count;
    block->qu = block->cv >= block->pv;
    block->qd = block->cv <= 0;
}
