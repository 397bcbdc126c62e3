// An executable in the forms that flash programmers take.
#pragma once
#include "backend/image/elf.h"

// From the lowest address on, with gaps as erased flash. Returns NULL, or why there can be no such file.
const char *flash_binary(const Elf *elf, Bytes *image);
Bytes flash_intel_hex(const Elf *elf);
