// Which of a program's addresses a Modbus server shows, unless its configuration says otherwise.
#pragma once
#include "ir/ir.h"

// Fills the module's windows from its address forms.
void modbus_add_windows(IrModule *module);
