// Both PID algorithms (GFK-0467 chapter 12, GFK-0265 chapter 11).
#include "rtlib/ge/system.h"

#include <string.h>

// The words of the block. The integral and the exact output are doubles of four words, so that no fraction is lost.
enum {
    ALGORITHM = 1,
    PERIOD,
    BAND_ABOVE,
    BAND_BELOW,
    PROPORTIONAL_GAIN,
    DERIVATIVE_GAIN,
    INTEGRAL_RATE,
    BIAS,
    UPPER_CLAMP,
    LOWER_CLAMP,
    SLEW_TIME,
    CONFIGURATION,
    MANUAL_COMMAND,
    CONTROL,
    SET_POINT,
    CONTROL_VALUE,
    PROCESS_VALUE,
    OUTPUT,
    INTEGRAL,
    CLOCK = 23,
    FORMER_PROCESS_VALUE = 26,
    EXACT_OUTPUT = 29,
    FORMER_ERROR = 33,
};
enum { REVERSES_ERROR = 1, INVERTS_OUTPUT = 2, DERIVES_PROCESS = 4, SUBTRACTS_BAND = 8, HOLDS_INTEGRAL = 16 };
enum { OVERRIDE = 1, MANUAL = 2, ENABLE = 4, RAISE = 8, LOWER = 16 };
enum { FULL_SCALE = 32000, TICKS_PER_PERIOD_UNIT = 100 };

_Static_assert((int)CONTROL_VALUE == (int)PLC_GE_PID_CV_WORD, "generated code reads CV there");

// A program may have left anything in these words.
static double load_double(const int16_t *words) {
    double value;
    memcpy(&value, words, sizeof value);
    return value > -1e18 && value < 1e18 ? value : 0;
}

static void store_double(int16_t *words, double value) {
    memcpy(words, &value, sizeof value);
}

static double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

static int16_t to_word(double value) {
    return (int16_t)clamp(value + (value < 0 ? -0.5 : 0.5), INT16_MIN, INT16_MAX);
}

static uint32_t configuration_of(const int16_t *block) {
    return (uint32_t)block[CONFIGURATION] & (plc_ge_system.is_90_70 ? SUBTRACTS_BAND - 1 : UINT16_MAX);
}

static int32_t error_of(const int16_t *block) {
    uint32_t configuration = configuration_of(block);
    int32_t error = (block[SET_POINT] - block[PROCESS_VALUE]) * (configuration & REVERSES_ERROR ? -1 : 1);
    if (error > block[BAND_BELOW] && error < block[BAND_ABOVE]) return 0;
    return configuration & SUBTRACTS_BAND && error ? error - block[error > 0 ? BAND_ABOVE : BAND_BELOW] : error;
}

static void solve(int16_t *block, double seconds, bool is_isa) {
    uint32_t configuration = configuration_of(block);
    int32_t error = error_of(block), former_error, polarity = configuration & INVERTS_OUTPUT ? -1 : 1;
    memcpy(&former_error, block + FORMER_ERROR, sizeof former_error);
    double change = (double)error - former_error;
    if (configuration & DERIVES_PROCESS)
        change = (block[FORMER_PROCESS_VALUE] - block[PROCESS_VALUE]) * (configuration & REVERSES_ERROR ? -1 : 1);

    double gain = block[PROPORTIONAL_GAIN] / 100.0, factor = is_isa ? gain : 1;
    double derivative = seconds > 0 ? factor * (block[DERIVATIVE_GAIN] / 100.0) * change / seconds : 0;
    double rest = gain * error + derivative + block[BIAS], former_integral = load_double(block + INTEGRAL);
    double integral = former_integral + factor * (block[INTEGRAL_RATE] / 1000.0) * error * seconds,
           wanted = rest + integral;

    bool is_manual = block[CONTROL] & MANUAL;
    if (is_manual) {
        block[MANUAL_COMMAND] =
            to_word(block[MANUAL_COMMAND] + !!(block[CONTROL] & RAISE) - !!(block[CONTROL] & LOWER));
        wanted = polarity * block[MANUAL_COMMAND];
    }
    double output = wanted;
    if (block[SLEW_TIME]) {
        double former = load_double(block + EXACT_OUTPUT), step = FULL_SCALE * seconds / (uint16_t)block[SLEW_TIME];
        output = clamp(output, former - step, former + step);
    }
    output = clamp(output, block[LOWER_CLAMP], block[UPPER_CLAMP]);
    if (is_manual || output != wanted)
        integral = !is_manual && configuration & HOLDS_INTEGRAL ? former_integral : output - rest;

    store_double(block + INTEGRAL, integral);
    store_double(block + EXACT_OUTPUT, output);
    memcpy(block + FORMER_ERROR, &error, sizeof error);
    block[FORMER_PROCESS_VALUE] = block[PROCESS_VALUE];
    block[OUTPUT] = to_word(output);
    block[CONTROL_VALUE] = to_word(polarity * output);
    if (!is_manual) block[MANUAL_COMMAND] = block[CONTROL_VALUE];
}

// With the override bit, an operator's panel sets the inputs in the block instead.
static void take_inputs(int16_t *block, int16_t set_point, int16_t process, uint32_t inputs) {
    bool is_overridden = block[CONTROL] & OVERRIDE;
    if (!is_overridden) {
        block[SET_POINT] = set_point;
        block[CONTROL] = (int16_t)(ENABLE | (inputs & PLC_GE_PID_MANUAL ? MANUAL : 0) |
                                   (inputs & PLC_GE_PID_UP ? RAISE : 0) | (inputs & PLC_GE_PID_DOWN ? LOWER : 0));
    }
    if (plc_ge_system.is_90_70) block[CONTROL] |= ENABLE;
    if (!is_overridden || plc_ge_system.is_90_70) block[PROCESS_VALUE] = process;
    block[ALGORITHM] = inputs & PLC_GE_PID_ISA ? 1 : 2;
}

bool plc_ge_pid(int16_t *block, int16_t set_point, int16_t process, uint32_t inputs, bool *has_solved) {
    bool is_90_70 = plc_ge_system.is_90_70;
    if (block[UPPER_CLAMP] <= block[LOWER_CLAMP] || (!is_90_70 && (block[BAND_ABOVE] < 0 || block[BAND_BELOW] > 0)))
        return false;
    take_inputs(block, set_point, process, inputs);

    uint16_t *clock = (uint16_t *)block + CLOCK;
    uint64_t now = plc_ge_system.up_time,
             last = ((uint64_t)clock[1] << 16 | clock[0]) * PLC_GE_TICKS_PER_SECOND + clock[2];
    uint64_t period = block[PERIOD] || is_90_70 ? (uint16_t)block[PERIOD] : 1;
    bool is_first = !*has_solved || last > now;
    if (!(block[CONTROL] & ENABLE) || (!is_first && now - last < period * TICKS_PER_PERIOD_UNIT)) return true;
    solve(block, is_first ? 0 : (double)(now - last) / PLC_GE_TICKS_PER_SECOND, inputs & PLC_GE_PID_ISA);
    plc_ge_write_up_time(clock);
    *has_solved = true;
    return true;
}
