// The drivers that every Linux controller has.
#pragma once
#include "rtlib/driver.h"

extern const PlcDriver plc_modbus_tcp_server, plc_modbus_rtu_server, plc_modbus_tcp_client, plc_modbus_rtu_client;
extern const PlcDriver plc_gpio;
