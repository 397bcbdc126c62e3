#include "frontend/t200/operands.h"

#include "rtlib/abi.h"

#include <string.h>

const T200Memory t200_memories[T200_MEMORY_COUNT] = {
    [T200_INPUTS] = {"E", 0, 498, 32, .area_flags = PLC_AREA_INPUT | PLC_AREA_SPREAD},
    [T200_OUTPUTS] = {"A", 0, 498, 32, .area_flags = PLC_AREA_OUTPUT | PLC_AREA_SPREAD},
    [T200_INPUT_WORDS] = {"EW", 0, 498, 8 * 16, .area_flags = PLC_AREA_INPUT},
    [T200_OUTPUT_WORDS] = {"AW", 0, 498, 8 * 16, .area_flags = PLC_AREA_OUTPUT},
    [T200_FLAGS] = {"M", 0, 123, 16, .area_flags = PLC_AREA_SPREAD},
    [T200_SPECIAL_FLAGS] = {"M124", 124, 127, 16, .area_flags = PLC_AREA_SPREAD},
    [T200_WORDS] = {"MW", 0, 3135, .group_bits = 16 * 16},
    [T200_SPECIAL_WORDS] = {"MW4096", 4096, 4127, .group_bits = 16 * 16},
    [T200_OVERLAID_FLAGS] = {"MD_prime", 0, 383, 32, .is_overlaid = true},
    [T200_COUPLER] = {"coupler", 0, 2047, 16, .is_overlaid = true},
    [T200_STEPS] = {"S", 0, 255, 16, .area_flags = PLC_AREA_SPREAD},
    [T200_TIMER_BITS] = {"T", 0, 15, 16, .area_flags = PLC_AREA_SPREAD},
    [T200_TIMER_VALUES] = {"TI", 0, 15, .group_bits = 16 * 16},
    [T200_COUNTER_BITS] = {"Z", 0, 15, 16, .area_flags = PLC_AREA_SPREAD},
    [T200_COUNTER_VALUES] = {"ZI", 0, 15, .group_bits = 16 * 16},
};

const T200Class t200_classes[T200_CLASS_COUNT] = {
    [T200_E] = {"E", T200_BIT, 1, {T200_INPUTS}, .is_assignable = false},
    [T200_A] = {"A", T200_BIT, 1, {T200_OUTPUTS}, .is_assignable = true},
    [T200_EW] = {"EW", T200_WORD, 1, {T200_INPUT_WORDS}, .is_assignable = false},
    [T200_AW] = {"AW", T200_WORD, 1, {T200_OUTPUT_WORDS}, .is_assignable = true},
    [T200_ED] = {"ED", T200_DOUBLE_WORD, 1, {T200_INPUT_WORDS}, .is_assignable = false},
    [T200_AD] = {"AD", T200_DOUBLE_WORD, 1, {T200_OUTPUT_WORDS}, .is_assignable = true},
    [T200_M] = {"M", T200_BIT, 2, {T200_FLAGS, T200_SPECIAL_FLAGS}, .is_assignable = true},
    [T200_MW] = {"MW", T200_WORD, 2, {T200_WORDS, T200_SPECIAL_WORDS}, .is_assignable = true},
    [T200_MD] = {"MD", T200_DOUBLE_WORD, 1, {T200_WORDS}, .is_assignable = true},
    [T200_M_PRIME] = {"M'", T200_BIT, 1, {T200_OVERLAID_FLAGS}, .is_assignable = true},
    [T200_MW_PRIME] = {"MW'", T200_WORD, 1, {T200_OVERLAID_FLAGS}, .is_assignable = true},
    [T200_MD_PRIME] = {"MD'", T200_DOUBLE_WORD, 1, {T200_OVERLAID_FLAGS}, .is_assignable = true},
    [T200_E_PRIME] = {"E'", T200_BIT, 1, {T200_COUPLER}, .is_assignable = false},
    [T200_A_PRIME] = {"A'", T200_BIT, 1, {T200_COUPLER}, .is_assignable = true},
    [T200_EW_PRIME] = {"EW'", T200_WORD, 1, {T200_COUPLER}, .is_assignable = false},
    [T200_AW_PRIME] = {"AW'", T200_WORD, 1, {T200_COUPLER}, .is_assignable = true},
    [T200_S] = {"S", T200_BIT, 1, {T200_STEPS}, .is_assignable = true},
    [T200_T] = {"T", T200_BIT, 1, {T200_TIMER_BITS}, .is_assignable = true},
    [T200_TI] = {"TI", T200_WORD, 1, {T200_TIMER_VALUES}, .is_assignable = true},
    [T200_Z] = {"Z", T200_BIT, 1, {T200_COUNTER_BITS}, .is_assignable = true},
    [T200_ZI] = {"ZI", T200_WORD, 1, {T200_COUNTER_VALUES}, .is_assignable = true},
    [T200_BIT_CONSTANT] = {"#B", T200_BIT, .high = 1},
    [T200_WORD_CONSTANT] = {"#W", T200_WORD, .low = -INT16_MAX, .high = INT16_MAX},
    [T200_HEX_CONSTANT] = {"#H", T200_WORD, .high = UINT16_MAX},
    [T200_DOUBLE_CONSTANT] = {"#D", T200_DOUBLE_WORD, .low = -INT32_MAX, .high = INT32_MAX},
    [T200_COUNTER_CONSTANT] = {"#Z", T200_WORD, .high = UINT16_MAX},
    [T200_TIME_BASE] = {"#E", T200_WORD, .low = 1, .high = 3},
};

// The central rack, its five extensions, and ten stations on each of four remote lines.
const T200Rack t200_racks[T200_RACK_COUNT] = {
    {0, 0, 0, 7},   {0, 0, 10, 59}, {1, 4, 0, 8},   {1, 4, 10, 18}, {1, 4, 20, 28}, {1, 4, 30, 38},
    {1, 4, 40, 48}, {1, 4, 50, 58}, {1, 4, 60, 68}, {1, 4, 70, 78}, {1, 4, 80, 88}, {1, 4, 90, 98},
};

static const T200Memory *first_memory(T200ClassKind kind) {
    return &t200_memories[t200_classes[kind].memories[0]];
}

bool t200_class_named(Bytes letters, T200ClassKind *kind) {
    for (*kind = 0; *kind < T200_CLASS_COUNT; ++*kind) {
        const char *known = t200_classes[*kind].letters;
        if (strlen(known) == letters.size && strncasecmp(known, letters.bytes, letters.size) == 0) return true;
    }
    return false;
}

bool t200_class_is_io(T200ClassKind kind) {
    return t200_classes[kind].memory_count && first_memory(kind)->area_flags & (PLC_AREA_INPUT | PLC_AREA_OUTPUT);
}

uint32_t t200_channel_bits(T200ClassKind kind) {
    return t200_classes[kind].width == T200_BIT ? 1 : 16;
}

uint32_t t200_last_channel(T200ClassKind kind) {
    uint32_t channels = first_memory(kind)->group_bits / t200_channel_bits(kind);
    return channels - (t200_classes[kind].width == T200_DOUBLE_WORD ? 2 : 1);
}

const char *t200_width_name(T200Width width) {
    static const char *const names[] = {"bit", "word", "double word"};
    return names[width];
}

static const char *rack_problem(const T200Operand *operand) {
    for (const T200Rack *rack = t200_racks; rack < t200_racks + T200_RACK_COUNT; rack++)
        if (operand->line >= rack->first_line && operand->line <= rack->last_line &&
            operand->number >= rack->first_slot && operand->number <= rack->last_slot)
            return NULL;
    if (operand->line > t200_racks[T200_RACK_COUNT - 1].last_line) return "the I/O lines are 0 to 4";
    return operand->line ? "a remote line has the slots 00 to 08, 10 to 18, and so on to 98"
                         : "the central slots are 00 to 07 and 10 to 59";
}

static const char *group_problem(Arena *arena, const T200Operand *operand) {
    const T200Class *class = &t200_classes[operand->kind];
    const T200Memory *first = first_memory(operand->kind);
    const T200Memory *last = &t200_memories[class->memories[class->memory_count - 1]];
    if (operand->number <= first->last_group) return NULL;
    if (operand->number >= last->first_group && operand->number <= last->last_group) return NULL;
    if (last->first_group > first->last_group + 1)
        return arena_format(arena, "before the comma, %s has 0 to %u and %u to %u", class->letters, first->last_group,
                            last->first_group, last->last_group);
    return arena_format(arena, "before the comma, %s has 0 to %u", class->letters, last->last_group);
}

const char *t200_operand_problem(Arena *arena, const T200Operand *operand) {
    const T200Class *class = &t200_classes[operand->kind];
    if (t200_is_constant(operand)) {
        if (operand->value >= class->low && operand->value <= class->high) return NULL;
        if (operand->kind == T200_HEX_CONSTANT) return "#H takes 0000 to FFFF";
        return arena_format(arena, "%s takes %lld to %lld", class->letters, (long long)class->low,
                            (long long)class->high);
    }
    const char *problem = t200_class_is_io(operand->kind) ? rack_problem(operand) : group_problem(arena, operand);
    if (problem) return problem;
    uint32_t last_channel = t200_last_channel(operand->kind);
    if (operand->channel > last_channel)
        return arena_format(arena, "after the comma, %s has %s%02u", class->letters, last_channel ? "00 to " : "only ",
                            last_channel);
    if (class->width == T200_DOUBLE_WORD && operand->channel % 2)
        return "a double word has an even number after the comma";
    return NULL;
}

const char *t200_address_spelling(Arena *arena, const T200Operand *operand) {
    const char *letters = t200_classes[operand->kind].letters;
    if (t200_class_is_io(operand->kind))
        return arena_format(arena, "%s %u.%02u,%02u", letters, operand->line, operand->number, operand->channel);
    int digits = first_memory(operand->kind)->last_group < 100 ? 2 : 3;
    return arena_format(arena, "%s %0*u,%02u", letters, digits, operand->number, operand->channel);
}

T200Location t200_locate(const T200Operand *operand) {
    uint32_t group = operand->line * T200_SLOTS_PER_LINE + operand->number;
    T200MemoryKind kind = t200_classes[operand->kind].memories[group > first_memory(operand->kind)->last_group];
    const T200Memory *memory = &t200_memories[kind];
    return (T200Location){kind, (group - memory->first_group) * memory->group_bits +
                                    operand->channel * t200_channel_bits(operand->kind)};
}

uint32_t t200_timer_number(const T200Operand *operand) {
    return t200_locate(operand).bit / t200_channel_bits(operand->kind);
}
