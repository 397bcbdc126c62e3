// The front end for the instruction list of the WinFACT Soft-SPS. docs/winfact.md describes the language.
#pragma once
#include "frontend/frontend.h"

void winfact_compile(Compilation *compilation);
