// Ticks on the real clock, at absolute deadlines. A more urgent task pre-empts another the way an interrupt does: on
// the same stack, and to its end. So priorities hold on any port, without threads or privileges.
#pragma once
#include "rtlib/core.h"

extern uint64_t plc_tick_count;

// `observer` is told of each scan: how long after its time it began, and how long it took.
void plc_realtime_observe(void (*observer)(const PlcTask *task, int64_t late_ns, int64_t took_ns));

// Sleeps until the next tick is due and runs it, or returns earlier after serving the drivers. The first is due at
// once.
void plc_realtime_step(void);
