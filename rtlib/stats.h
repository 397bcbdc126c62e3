// Scan times and lateness, for --stats.
#pragma once
#include <stdbool.h>

// False if there is no memory.
bool plc_stats_start(void);
void plc_stats_print(void);
