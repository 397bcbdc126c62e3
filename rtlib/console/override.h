// Values that are put in place again and again: the levels of inputs, and forces. Both outlast a restart.
// A function that gives a text has failed, for that reason; NULL is success.
#pragma once
#include "rtlib/console/place.h"

// An input keeps the value; anything else is written once.
const char *plc_override_set(PlcPlace place, PlcValue value);
const char *plc_override_force(PlcPlace place, PlcValue value);
// Ends the forces on the place and on any part of it.
void plc_override_release(PlcPlace place);
