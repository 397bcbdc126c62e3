// Host names (manual 3.6 and 3.7). A scenario knows only localhost, and asks no resolver.
#include "rtlib/openpcs/network.h"

#include <string.h>

static const char local_name[] = "localhost";

static bool resolves(void) {
    return plc_resolver && !plc_is_simulated();
}

uint32_t plc_openpcs_LAN_GET_HOST_BY_NAME(const char *name) {
    if (strcasecmp(name, local_name) == 0) return PLC_LOOPBACK;
    if (!*name || !resolves()) return 0;
    uint32_t address = plc_openpcs_LAN_ASCII_TO_INET(name);
    return address ? address : plc_resolver->address_of(name);
}

void plc_openpcs_LAN_GET_HOST_BY_ADDR(char *result, uint32_t address) {
    *result = '\0';
    if (address == PLC_LOOPBACK)
        memcpy(result, local_name, sizeof local_name);
    else if (address && resolves())
        plc_resolver->name_of(address, result);
}
