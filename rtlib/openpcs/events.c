// ETRC and PTRC (manual 1). Each structure mirrors its block in events.st.
#include "rtlib/service.h"

enum { EVENT_STOPPED = 6, EVENT_FAULT = 8, EVENT_DIV_ZERO = 9, EVENT_BAD_INDEX = 10 };
enum { ERROR_NO_EVENT_TASK = 1, ERROR_MODE = 4 };

typedef struct {
    bool in, q;
    uint8_t evc;
    _Alignas(8) int64_t ert_ns;
    uint32_t ccv;
    uint8_t error;
} EventControl;

static uint8_t event_code(void) {
    if (plc_event.trigger == PLC_TRIGGER_STARTUP) return plc_event.start;
    if (plc_event.trigger == PLC_TRIGGER_STOP) return EVENT_STOPPED;
    if (plc_event.fault == PLC_FAULT_DIV_ZERO) return EVENT_DIV_ZERO;
    return plc_event.fault == PLC_FAULT_BOUNDS ? EVENT_BAD_INDEX : EVENT_FAULT;
}

void plc_openpcs_ETRC(EventControl *block) {
    if (plc_event.trigger == PLC_TRIGGER_CYCLIC) {
        *block = (EventControl){.in = block->in, .error = ERROR_NO_EVENT_TASK};
        return;
    }
    plc_event.wants_another |= block->in;
    *block = (EventControl){.in = block->in,
                            .q = plc_event.wants_another,
                            .evc = event_code(),
                            .ert_ns = plc_clock[PLC_CLOCK_NOW_NS] - plc_event.began_ns,
                            .ccv = plc_event.cycle};
}

typedef struct {
    uint8_t mode, error;
} ProgramControl;

void plc_openpcs_PTRC(ProgramControl *block) {
    block->error = block->mode > PLC_START_HOT ? ERROR_MODE : 0;
    if (block->mode == 0)
        plc_request_stop_now();
    else if (!block->error)
        plc_request_restart((PlcStart)block->mode);
}
