// What the code of a GE program calls. The front end includes this too, for the constants.
//
// Registers are little-endian words at even addresses. A string of bits is packed, lowest bit first, unless it is
// spread, with a byte for each bit. Positions that functions return count from 1, and are 0 for none.
#pragma once
#include <stdbool.h>
#include <stdint.h>

// ---- strings.c

enum { PLC_GE_TO_SPREAD = 1, PLC_GE_FROM_SPREAD = 2 };
typedef enum { PLC_GE_AND, PLC_GE_OR, PLC_GE_XOR, PLC_GE_NOT } PlcGeLogic;
enum { PLC_GE_LESS = 1, PLC_GE_EQUAL = 2, PLC_GE_GREATER = 4 };
enum { PLC_GE_MAX_SORTED = 64 };

// The strings may overlap.
void plc_ge_copy_bits(uint8_t *to, uint32_t to_bit, const uint8_t *from, uint32_t from_bit, uint32_t count,
                      uint32_t spread);
void plc_ge_fill_bits(uint8_t *to, uint32_t to_bit, uint32_t pattern, uint32_t count, bool is_spread);
void plc_ge_combine(uint8_t *result, const uint8_t *other, uint32_t size, uint32_t logic);
// Exchanges the halves of each element.
void plc_ge_swap(uint8_t *string, uint32_t size, uint32_t half_size);
uint32_t plc_ge_first_set_bit(const uint8_t *string, uint32_t size);
// The first bit from index `start` on that differs and is not masked.
uint32_t plc_ge_first_difference(const uint8_t *first, const uint8_t *second, const uint8_t *mask, uint32_t start,
                                 uint32_t bit_count);
// The first element from index `start` on that has one of `relations` to `wanted`. `form` is the size of an element,
// negative if it is signed.
uint32_t plc_ge_search(const uint8_t *array, int32_t form, uint32_t start, uint32_t count, int32_t wanted,
                       uint32_t relations);
// Stable. `positions` gets the place that each value had.
void plc_ge_sort(uint16_t *values, uint16_t *positions, uint32_t count, bool is_signed);
uint32_t plc_ge_to_bcd(uint32_t number);
// Negative if a digit is above 9.
int32_t plc_ge_from_bcd(uint32_t digits);

// ---- sweep.c

enum { PLC_GE_SYSTEM_BITS = 32, PLC_GE_SY_FULL = 9, PLC_GE_IO_FULL = 10 };

// The time in RUN, in units of 100 us. It is never 0.
extern uint64_t plc_ge_run_time;
extern bool plc_ge_has_overrides;
// False in the sweep after I/O was suspended.
extern bool plc_ge_has_scanned_inputs;

void plc_ge_power_up(bool is_90_70);
// Returns whether the program is to run once more before it stops.
bool plc_ge_begin_last_sweep(void);
void plc_ge_suspend_io(void);

// ---- faults.c

#define PLC_GE_FAULT_AREA "fault tables"
enum { PLC_GE_ENTRY_WORDS = 21, PLC_GE_PLC_ENTRIES = 16, PLC_GE_IO_ENTRIES = 32, PLC_GE_TABLE_HEADER_WORDS = 5 };
enum {
    PLC_GE_FAULT_AREA_BYTES =
        2 * (2 * PLC_GE_TABLE_HEADER_WORDS + (PLC_GE_PLC_ENTRIES + PLC_GE_IO_ENTRIES) * PLC_GE_ENTRY_WORDS)
};

void plc_ge_report_bad_pointer(void);

// ---- io.c

enum { PLC_GE_OK = 1, PLC_GE_FAULT = 2 };
typedef enum {
    PLC_GE_BUS_READ,
    PLC_GE_BUS_WRITE,
    PLC_GE_BUS_AND,
    PLC_GE_BUS_OR,
    PLC_GE_BUS_TEST_AND_SET
} PlcGeBusAccess;

void plc_ge_read_inputs(bool is_analog, uint32_t first_bit, uint32_t bit_count);
void plc_ge_write_outputs(bool is_analog, uint32_t first_bit, uint32_t bit_count);
// Reads %I bits again, turning off those that have no source.
void plc_ge_rescan_inputs(uint32_t first_bit, uint32_t bit_count);
// The level at the terminal of the %I bit of that index, even while I/O is suspended.
bool plc_ge_input_level(uint32_t index);
// COMMREQ. `room` counts the words of `block` that exist. Returns PLC_GE_OK and PLC_GE_FAULT.
uint32_t plc_ge_communicate(uint16_t *block, uint32_t room, uint32_t unit, uint32_t task);
bool plc_ge_access_bus(uint32_t access, uint32_t modifier, uint32_t address, uint8_t *data, uint32_t size);

// ---- requests.c

enum { PLC_GE_MASK_INTERRUPT = 17, PLC_GE_LONGEST_REQUEST = 20, PLC_GE_WRITTEN_SHIFT = 1 };

typedef struct {
    char name[8];
    uint32_t block_count, size, checksum;
} PlcGeProgram;

// SVCREQ. Returns PLC_GE_OK, and from bit PLC_GE_WRITTEN_SHIFT up how many words of `block` it may have changed.
// Request 17 is only checked.
uint32_t plc_ge_request(uint32_t number, uint16_t *block, uint32_t room, const PlcGeProgram *program);

// The most words that a request's parameter block can have.
static inline uint32_t plc_ge_request_words(uint32_t number) {
    static const uint16_t words[] = {
        [1] = 2,
        [2] = 3,
        [3] = 1,
        [4] = 1,
        [6] = 2,
        [7] = 12,
        [9] = 1,
        [10] = 4,
        [11] = 4,
        [12] = 1,
        [14] = 1,
        [15] = 22,
        [16] = 3,
        [17] = 3,
        [18] = 1,
        [19] = 1,
        [20] = 21 + PLC_GE_IO_ENTRIES * PLC_GE_ENTRY_WORDS,
        [23] = 12,
        [29] = 3,
        [46] = 4,
        [48] = 4,
        [49] = 4,
    };
    return number < sizeof words / sizeof *words ? words[number] : 0;
}

// ---- recorder.c

enum { PLC_GE_RECORDER_WORDS = 78 };

// SER. Returns whether the recording is complete.
bool plc_ge_record(uint16_t *block, bool is_enabled, bool resets, bool triggers);

// ---- pid.c

enum { PLC_GE_PID_MANUAL = 1, PLC_GE_PID_UP = 2, PLC_GE_PID_DOWN = 4, PLC_GE_PID_ISA = 8 };
enum { PLC_GE_PID_WORDS = 40, PLC_GE_PID_CV_WORD = 16 };

// Returns ok. `*has_solved` is false after a start.
bool plc_ge_pid(int16_t *block, int16_t set_point, int16_t process, uint32_t inputs, bool *has_solved);
