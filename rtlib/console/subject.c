#include "rtlib/console/subject.h"

#include "rtlib/core.h"
#include "rtlib/writer.h"

extern const PlcProbe __start_plc_probes[] __attribute__((weak)), __stop_plc_probes[] __attribute__((weak));

#define ENUMERATION(type_name, enumerators)                                                                            \
    {                                                                                                                  \
        .low = 1, .name = (type_name), .members = (enumerators), .count = sizeof(enumerators) / sizeof *(enumerators), \
        .size = 1, .kind = PLC_KIND_UNSIGNED, .notation = PLC_NOTATION_ENUMERATOR                                      \
    }
#define FAULT_NAME(name, text) {PLC_FAULT_##name, #name},

static const PlcEnumerator states[] = {{false, "STOP"}, {true, "RUN"}}, faults[] = {PLC_FAULTS(FAULT_NAME)};

static PlcValue get_state(uint32_t unit) {
    (void)unit;
    return (PlcValue){.number = plc_core.is_running};
}

static PlcValue get_fault(uint32_t unit) {
    (void)unit;
    return (PlcValue){.number = plc_event.fault};
}

static const struct {
    PlcProbe probe;
    PlcType type;
} own_probes[] = {
    {{.device = "$state", .get = get_state}, ENUMERATION("$state", states)},
    {{.device = "$fault", .get = get_fault}, ENUMERATION("$fault", faults)},
};

static const PlcType byte_type = {.size = 1, .kind = PLC_KIND_UNSIGNED, .notation = PLC_NOTATION_CP1252};
static const PlcType integer_type = {.low = 1, .name = "LINT", .size = 8, .kind = PLC_KIND_SIGNED};
static const PlcType bytes_type = {.name = "STRING", .element = &byte_type, .kind = PLC_KIND_COUNTED_STRING};
static const PlcType *const probe_types[] = {
    [PLC_PROBE_BOOL] = &plc_type_bool, [PLC_PROBE_INTEGER] = &integer_type, [PLC_PROBE_BYTES] = &bytes_type};

void plc_subjects_prepare(void) {
    for (const PlcProbe *probe = __start_plc_probes; probe != __stop_plc_probes; probe++)
        if (probe->prepare) probe->prepare();
}

const char *plc_subject_find(PlcWord name, PlcSubject *subject) {
    *subject = (PlcSubject){0};
    if (!name.length) return "expected a name";
    PlcWord device = name;
    if (!plc_word_take(&device, "$")) return plc_place_find(name, &subject->place);
    for (size_t i = 0; i < sizeof own_probes / sizeof *own_probes; i++) {
        *subject = (PlcSubject){.place.type = &own_probes[i].type, .probe = &own_probes[i].probe};
        if (plc_word_is(name, subject->probe->device)) return NULL;
    }
    for (const PlcProbe *probe = __start_plc_probes; plc_core.is_simulated && probe != __stop_plc_probes; probe++) {
        PlcWord rest = device;
        uint64_t unit;
        if (!plc_word_take(&rest, probe->device) || !plc_word_take_digits(&rest, 10, &unit) ||
            unit >= probe->unit_count || !plc_word_take(&rest, ".") || !plc_word_is(rest, probe->member))
            continue;
        *subject = (PlcSubject){.place.type = probe_types[probe->kind], .probe = probe, .unit = (uint32_t)unit};
        return NULL;
    }
    *subject = (PlcSubject){0};
    if (!plc_place_find(name, &subject->place)) return NULL; // A nickname may begin with a dollar sign.
    return plc_reason("'%.*s' is no simulated device that this program uses", PLC_WORD_ARGS(name));
}

PlcValue plc_subject_load(const PlcSubject *subject) {
    return subject->probe ? subject->probe->get(subject->unit) : plc_place_load(subject->place);
}
