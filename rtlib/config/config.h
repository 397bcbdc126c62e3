// The file of --config: the controller's own settings, and its devices. docs/configuration.md describes it.
#pragma once
#include "rtlib/console/lines.h"
#include "rtlib/driver.h"
#include "rtlib/options.h"

// Reads the file that `options` names, if any, and fills in what the command line has left open. `drivers` ends with
// NULL; the user's own are found besides. Opens nothing. False after reporting every mistake.
bool plc_config_read(PlcOptions *options, const PlcDriver *const *drivers);
bool plc_config_parse(PlcOptions *options, const PlcDriver *const *drivers, PlcLines lines);
// Adds a device with one setting, for the command-line option `option`. False after reporting a mistake.
bool plc_config_add(const char *option, const PlcDriver *driver, const char *key, const char *value);

// False after reporting which device could not be opened; the others are then closed again.
bool plc_config_open_devices(void);
// Gives the outputs their safe values first.
void plc_config_close_devices(void);
