// What every file of the compiler needs.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define UNUSED __attribute__((unused))

// Holds every LINT and every ULINT.
typedef __int128 WideInt;

// Reports a fault of plcc itself, never of its input, and exits.
_Noreturn void internal_error(const char *format, ...) PRINTF_LIKE(1);
