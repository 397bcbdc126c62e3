// The bare-metal port drives none of these devices, so their blocks give the manual's error codes. A board that has
// one defines the symbol in an object of its own.
#include "rtlib/openpcs/counter.h"
#include "rtlib/openpcs/network.h"
#include "rtlib/openpcs/pulse.h"
#include "rtlib/openpcs/serial.h"

#define ABSENT __attribute__((weak))

ABSENT const PlcSerialDevice *const plc_hardware_serial = NULL;
ABSENT const PlcCounterDevice *const plc_hardware_counters = NULL;
ABSENT const PlcPulseDevice *const plc_hardware_pulses = NULL;
ABSENT const PlcNetwork *const plc_network = NULL;
ABSENT const PlcResolver *const plc_resolver = NULL;
