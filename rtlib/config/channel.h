// Turns the names and addresses of a configuration file into channels.
#pragma once
#include "rtlib/console/place.h"
#include "rtlib/driver.h"

// Fills in the memory, width and count that a name, an address or a range stands for. Gives the reason why not, or
// NULL.
const char *plc_channel_describe(PlcChannel *channel, PlcPlace *first, const char *text);

// Notes what an output is in STOP. Gives the reason why it cannot, or NULL.
const char *plc_safe_value_add(const char *name, const char *literal);
// Gives the channels their safe images. False if there is no memory.
bool plc_safe_values_apply(void);
