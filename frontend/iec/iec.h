// The front end for IEC 61131-3 text: ST, IL and SFC, in all modes. docs/architecture.md tells how it works.
#pragma once
#include "frontend/frontend.h"

void iec_compile(Compilation *compilation);
