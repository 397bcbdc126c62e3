// The bytes of a retain file. docs/retain.md defines them; every later release has to read them.
#pragma once
#include "rtlib/host.h"
#include "rtlib/retain/items.h"

// The same for every image of one program.
size_t plc_retain_file_size(const PlcRetainList *list);
void plc_retain_encode(const PlcRetainList *list, uint8_t *snapshot, int64_t clock_ns, uint8_t *file);
// Whether two files hold the same values, whenever they were saved.
bool plc_retain_is_same(PlcBytes a, PlcBytes b);

// Gives the reason why this is no whole retain file, or NULL and the clock at which it was saved.
const char *plc_retain_check(PlcBytes file, int64_t *clock_ns);
// Puts the values of a checked file into the program's memory. Calls `lose` for each record that has no place there,
// wholly or in part.
void plc_retain_decode(const PlcRetainList *list, PlcBytes file, void (*lose)(PlcWord name, const char *why));
