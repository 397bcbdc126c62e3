// The settings of the configuration file that are no driver's.
#pragma once
#include "rtlib/service.h"

typedef struct PlcSetting {
    struct PlcSetting *next;
    const char *key, *value;
} PlcSetting;

extern PlcSetting *plc_settings;
extern const char *plc_configured_name;
