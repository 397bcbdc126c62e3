#include "rtlib/settings.h"

#include <strings.h>

PlcSetting *plc_settings;
const char *plc_configured_name;

const char *plc_controller_name(void) {
    return plc_configured_name ? plc_configured_name : "";
}

const char *plc_setting(const char *key) {
    for (const PlcSetting *setting = plc_settings; setting; setting = setting->next)
        if (strcasecmp(setting->key, key) == 0) return setting->value;
    return NULL;
}
