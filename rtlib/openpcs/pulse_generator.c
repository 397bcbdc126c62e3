#include "rtlib/openpcs/pulse.h"

void plc_generator_halt(PlcGenerator *generator, uint8_t error) {
    generator->orders += generator->activity != PLC_PULSE_IDLE;
    generator->activity = PLC_PULSE_IDLE;
    generator->error = error;
    generator->queued = generator->begun_of_first = 0;
}

// Begins the train's next period at `began_ns`, or ends the train.
static void begin_pulse(PlcGenerator *generator) {
    while (generator->queued && generator->begun_of_first == generator->queue[generator->first].count) {
        generator->first = (generator->first + 1) % PLC_PULSE_RECORDS;
        generator->queued--;
        generator->begun_of_first = 0;
    }
    PlcPulseRecord record = generator->queue[generator->first];
    int64_t period = record.period + (int64_t)generator->begun_of_first * record.delta;
    if (!generator->queued || period < 0 || period > UINT16_MAX) {
        plc_generator_halt(generator, generator->queued ? PLC_PULSE_ERROR_PERIOD : 0);
        return;
    }
    generator->period_ns = period * generator->unit_ns;
    generator->high_ns = generator->period_ns / 2;
    generator->begun_of_first++;
    generator->periods_begun++;
}

// Passes over equal periods in one step, up to the one under way or the record's last.
static void skip_equal_pulses(PlcGenerator *generator) {
    PlcPulseRecord record = generator->queue[generator->first];
    if (record.delta) return;
    int64_t left = record.count - generator->begun_of_first;
    int64_t over = generator->period_ns ? (generator->now_ns - generator->began_ns) / generator->period_ns : left;
    int64_t skipped = over < left ? over : left;
    generator->began_ns += skipped * generator->period_ns;
    generator->begun_of_first += (uint32_t)skipped;
    generator->periods_begun += (uint64_t)skipped;
}

static bool period_is_over(const PlcGenerator *generator) {
    return generator->now_ns - generator->began_ns >= generator->period_ns;
}

void plc_generator_advance(PlcGenerator *generator, int64_t now_ns) {
    generator->now_ns = now_ns;
    if (generator->activity == PLC_PULSE_PWM && period_is_over(generator)) {
        int64_t periods = (now_ns - generator->began_ns) / generator->period_ns;
        generator->began_ns += periods * generator->period_ns;
        generator->periods_begun += (uint64_t)periods;
        generator->high_ns = generator->next_high_ns;
    }
    while (generator->activity == PLC_PULSE_TRAIN && period_is_over(generator)) {
        skip_equal_pulses(generator);
        if (!period_is_over(generator)) break;
        generator->began_ns += generator->period_ns;
        begin_pulse(generator);
    }
}

void plc_generator_append(PlcGenerator *generator, PlcPulseRecord record, int64_t unit_ns) {
    generator->queue[(generator->first + generator->queued++) % PLC_PULSE_RECORDS] = record;
    if (generator->activity == PLC_PULSE_TRAIN) return;
    generator->activity = PLC_PULSE_TRAIN;
    generator->orders++;
    generator->unit_ns = unit_ns;
    generator->began_ns = generator->now_ns;
    begin_pulse(generator);
    plc_generator_advance(generator, generator->now_ns);
}

void plc_generator_modulate(PlcGenerator *generator, int64_t period_ns, int64_t high_ns) {
    generator->orders += generator->next_high_ns != high_ns;
    generator->next_high_ns = high_ns;
    if (generator->activity == PLC_PULSE_PWM && generator->period_ns == period_ns) return;
    plc_generator_halt(generator, period_ns ? 0 : PLC_PULSE_ERROR_PERIOD);
    if (!period_ns) return;
    generator->activity = PLC_PULSE_PWM;
    generator->orders++;
    generator->began_ns = generator->now_ns;
    generator->period_ns = period_ns;
    generator->high_ns = high_ns;
    generator->periods_begun++;
}

bool plc_generator_level(const PlcGenerator *generator) {
    return generator->activity != PLC_PULSE_IDLE && generator->now_ns - generator->began_ns < generator->high_ns;
}
