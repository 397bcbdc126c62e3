// What a command names: a variable, the controller's own state, or part of a simulated device.
#pragma once
#include "rtlib/console/place.h"

typedef struct {
    PlcPlace place;        // Of a probe, only the type.
    const PlcProbe *probe; // NULL for a variable.
    uint32_t unit;
} PlcSubject;

// Readies the simulated devices.
void plc_subjects_prepare(void);
// Gives the reason why `name` names nothing, or NULL.
const char *plc_subject_find(PlcWord name, PlcSubject *subject);
PlcValue plc_subject_load(const PlcSubject *subject);
