#pragma once
#include "rtlib/options.h"

// Runs `options->scenario` on the virtual clock. Gives the exit status.
int plc_scenario_run(const PlcOptions *options);
