// A pulse generator (manual 8) as a state machine with a clock of its own, and the devices that move that clock.
#pragma once
#include "rtlib/service.h"

enum { PLC_PULSE_CHANNELS = 4, PLC_PULSE_RECORDS = 256 };
enum { PLC_PULSE_ERROR_HARDWARE = 1, PLC_PULSE_ERROR_PERIOD = 16 };

// PTO_RECORD: `count` periods, the first of `period` units and each `delta` longer than the one before.
typedef struct {
    uint16_t period;
    int16_t delta;
    uint32_t count;
} PlcPulseRecord;

typedef enum { PLC_PULSE_IDLE, PLC_PULSE_TRAIN, PLC_PULSE_PWM } PlcPulseActivity;

typedef struct {
    int64_t now_ns;
    int64_t began_ns, period_ns, high_ns; // Of the period under way.
    int64_t next_high_ns;                 // Of a PWM's next period.
    int64_t unit_ns;
    uint64_t periods_begun;
    uint32_t orders; // Changes whenever the signal leaves the course that it was on.
    PlcPulseActivity activity;
    uint8_t error; // Why it stopped by itself.

    PlcPulseRecord queue[PLC_PULSE_RECORDS]; // A ring. The first is running.
    uint32_t first, queued;
    uint32_t begun_of_first;
} PlcGenerator;

void plc_generator_halt(PlcGenerator *generator, uint8_t error);
// The queue has room. An idle generator starts at once.
void plc_generator_append(PlcGenerator *generator, PlcPulseRecord record, int64_t unit_ns);
// A new period starts at once; a new width alone waits for the next period.
void plc_generator_modulate(PlcGenerator *generator, int64_t period_ns, int64_t high_ns);
void plc_generator_advance(PlcGenerator *generator, int64_t now_ns);
bool plc_generator_level(const PlcGenerator *generator);

// `channel` is below PLC_PULSE_CHANNELS.
typedef struct {
    // The channel's generator, up to date, for the scan alone until it is released. NULL where there is none.
    PlcGenerator *(*acquire)(uint32_t channel);
    void (*release)(uint32_t channel);
    void (*reset)(uint32_t channel);  // At a cold or warm start.
    void (*settle)(uint32_t channel); // Gives a halt the time to reach the output. Not called in a scan.
} PlcPulseDevice;

extern const PlcPulseDevice plc_simulated_pulses;
// Each port layer defines this; it is NULL where there is no driver.
extern const PlcPulseDevice *const plc_hardware_pulses;
