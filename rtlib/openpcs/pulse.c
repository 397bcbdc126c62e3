// PTO_PWM and PTO_TAB (manual 8). Each structure mirrors its block in pulse.st.
#include "rtlib/openpcs/pulse.h"

enum { ERROR_CHANNEL = 2, ERROR_TIME_BASE = 8, ERROR_QUEUE_FULL = 32, ERROR_TABLE = 64 };
enum { MAX_APPENDED = 255 };

static const int64_t unit_ns[] = {800, 1000000};

static const PlcPulseDevice *device(void) {
    return plc_is_simulated() ? &plc_simulated_pulses : plc_hardware_pulses;
}

static PlcGenerator *acquire(uint32_t channel) {
    return channel < PLC_PULSE_CHANNELS && device() ? device()->acquire(channel) : NULL;
}

static void halt_all(void) {
    for (uint32_t channel = 0; channel < PLC_PULSE_CHANNELS; channel++) {
        PlcGenerator *generator = acquire(channel);
        if (!generator) continue;
        plc_generator_halt(generator, 0);
        device()->release(channel);
        device()->settle(channel);
    }
}

static void start(PlcStart kind) {
    if (kind == PLC_START_HOT || !device()) return;
    halt_all();
    for (uint32_t channel = 0; channel < PLC_PULSE_CHANNELS; channel++) device()->reset(channel);
}

PLC_SERVICE(pulse_service) = {.start = start, .stop = halt_all};

// The members that both blocks start with.
typedef struct {
    bool enable;
    uint8_t tb_idx, channel;
    bool ready, busy;
    uint8_t error;
    bool was_enabled;
    uint8_t time_base;
} Control;

// Returns whether the generator takes orders in this call. `generator` may be NULL.
static bool begin_call(Control *control, PlcGenerator *generator) {
    bool rises = control->enable && !control->was_enabled;
    control->was_enabled = control->enable;
    if (!control->enable || control->error == ERROR_QUEUE_FULL) control->error = 0;
    if (!control->enable && generator) plc_generator_halt(generator, 0);
    if (!control->enable || control->error) return false;
    if (rises) control->time_base = control->tb_idx;
    if (rises && generator) generator->error = 0;
    if (!generator)
        control->error = ERROR_CHANNEL;
    else if (control->time_base >= sizeof unit_ns / sizeof *unit_ns)
        control->error = ERROR_TIME_BASE;
    else
        control->error = generator->error;
    return generator && !control->error;
}

static void end_call(Control *control, PlcGenerator *generator) {
    if (control->enable && !control->error && generator) control->error = generator->error;
    bool is_sound = control->enable && generator && (!control->error || control->error == ERROR_QUEUE_FULL);
    control->ready &= is_sound;
    control->busy = is_sound && generator->activity != PLC_PULSE_IDLE;
    if (generator) device()->release(control->channel);
}

typedef struct {
    Control control;
    PlcPulseRecord record;
    uint16_t pt;
    bool pto_mode, append;
    bool was_pto_mode;
} DirectBlock;

static void append(DirectBlock *block, PlcGenerator *generator) {
    int64_t unit = unit_ns[block->control.time_base];
    block->control.ready = true;
    if (!block->pto_mode)
        plc_generator_modulate(generator, block->record.period * unit, block->pt * unit);
    else if (generator->queued < MAX_APPENDED)
        plc_generator_append(generator, block->record, unit);
    else
        block->control.error = ERROR_QUEUE_FULL;
}

void plc_openpcs_PTO_PWM(DirectBlock *block) {
    Control *control = &block->control;
    PlcGenerator *generator = acquire(control->channel);
    bool changes_mode = control->was_enabled && block->pto_mode != block->was_pto_mode;
    block->was_pto_mode = block->pto_mode;
    if (begin_call(control, generator)) {
        if (changes_mode) plc_generator_halt(generator, 0);
        control->ready &= !changes_mode;
        if (block->append) append(block, generator);
    }
    end_call(control, generator);
}

typedef struct {
    Control control;
    const PlcPulseRecord *table;
    uint16_t records;
} TableBlock;

static bool is_valid(const TableBlock *block) {
    if (block->records == 0 || block->records > PLC_PULSE_RECORDS) return false;
    for (uint32_t i = 0; i < block->records; i++)
        if (block->table[i].count == 0) return false;
    return true;
}

static void load_table(TableBlock *block, PlcGenerator *generator) {
    if (!is_valid(block)) {
        block->control.error = ERROR_TABLE;
        return;
    }
    plc_generator_halt(generator, 0);
    for (uint32_t i = 0; i < block->records && !generator->error; i++)
        plc_generator_append(generator, block->table[i], unit_ns[block->control.time_base]);
    block->control.ready = true;
}

void plc_openpcs_PTO_TAB(TableBlock *block) {
    PlcGenerator *generator = acquire(block->control.channel);
    bool was_enabled = block->control.was_enabled;
    if (begin_call(&block->control, generator) && !was_enabled) load_table(block, generator);
    end_call(&block->control, generator);
}
