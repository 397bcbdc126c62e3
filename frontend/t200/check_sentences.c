#include "frontend/t200/check.h"

#include "rtlib/t200/system.h"

enum { FAST_TIMER_COUNT = 64 }; // Only these have the 10 ms base.

typedef enum {
    BETWEEN_SENTENCES,
    IN_QUERIES,
    IN_ASSIGNMENTS,
    IN_SPOILT_SENTENCE, // After an error, from which more would only follow.
} Phase;

typedef struct {
    const T200Instruction *opening;
    T200Width outer; // Of the result before it.
} Bracket;

// The first assignment of each sort to one bit.
typedef struct {
    const T200Instruction *plain, *latching;
} Assignments;

typedef struct {
    T200Program *program;
    Arena *arena;
    Diagnostics *diag;
    Phase phase;
    Span sentence;
    T200Width width; // Of the result so far.
    Bracket brackets[T200_MAX_BRACKETS];
    unsigned depth;
    Assignments *assignments[T200_MEMORY_COUNT]; // By bit.
} Checker;

PRINTF_LIKE(3) static void spoil(Checker *checker, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (checker->phase != IN_SPOILT_SENTENCE) diag_verror(checker->diag, span, format, arguments);
    va_end(arguments);
    checker->phase = IN_SPOILT_SENTENCE;
}

static const char *describe(const Checker *checker, const T200Operand *operand) {
    return t200_describe(checker->program, operand);
}

static const char *form_of(const Checker *checker, const T200Instruction *instruction) {
    return arena_format(checker->arena, "%s%s%s", instruction->verb->spelling, instruction->opens_bracket ? "(" : "",
                        t200_modifier_spelling(instruction->modifier));
}

static bool check_range(Checker *checker, const T200Operand *operand) {
    const char *problem = t200_operand_problem(checker->arena, operand);
    if (problem)
        diag_error(checker->diag, operand->span, "%s is out of range: %s", describe(checker, operand), problem);
    return !problem;
}

// ---- Presets

static void check_time_base(Checker *checker, const T200Operand *timer, const T200Operand *base) {
    if (!check_range(checker, base)) return;
    uint32_t number = t200_timer_number(timer);
    const T200Operand **first = &checker->program->time_bases[number];
    if (base->value == 1 && number >= FAST_TIMER_COUNT) {
        diag_error(checker->diag, base->span, "%s cannot count in 10 ms: #E1 is for T 00,00 to T 03,15",
                   describe(checker, timer));
    } else if (!*first) {
        *first = base;
    } else if ((*first)->value != base->value) {
        diag_error(checker->diag, base->span, "%s has the time base #E%d already, and a timer has only one",
                   describe(checker, timer), (int)(*first)->value);
        diag_note(checker->diag, (*first)->span, "it is given here");
    }
}

static void check_preset(Checker *checker, const T200Instruction *instruction) {
    bool is_timer = instruction->operand.kind == T200_T;
    const T200Operand *value = &instruction->preset->value;
    if (is_timer) check_time_base(checker, &instruction->operand, &instruction->preset->time_base);
    if (!check_range(checker, value)) return;
    if (t200_width(value) != T200_WORD)
        diag_error(checker->diag, value->span, "a preset is a word, but %s is a %s", describe(checker, value),
                   t200_width_name(t200_width(value)));
    else if (is_timer && value->kind == T200_COUNTER_CONSTANT)
        diag_error(checker->diag, value->span, "#Z is only a counter's preset; a timer takes #W");
    else if (is_timer && t200_is_constant(value) && (value->value < 0 || value->value > INT16_MAX))
        diag_error(checker->diag, value->span, "a timer's preset is 0 to 32767");
    else if (t200_is_constant(value) && value->value < 0)
        diag_error(checker->diag, value->span, "a counter's preset is not negative; these bits are #Z %u",
                   (uint16_t)value->value);
}

// ---- What is assigned to

static void warn_of_conflicts(Checker *checker, const T200Instruction *instruction) {
    const T200Operand *target = &instruction->operand;
    T200Location location = t200_locate(target);
    bool is_latching = instruction->modifier == T200_SET || instruction->modifier == T200_RESET;
    if (t200_width(target) != T200_BIT || target->kind == T200_S || location.memory == T200_SPECIAL_FLAGS) return;
    if (is_latching && (target->kind == T200_T || target->kind == T200_Z)) return;

    const T200Memory *memory = &t200_memories[location.memory];
    Assignments **all = &checker->assignments[location.memory];
    if (!*all) *all = ARENA_ARRAY(checker->arena, Assignments, (size_t)(memory->last_group + 1) * memory->group_bits);
    Assignments *earlier = &(*all)[location.bit];
    const T200Instruction **alike = is_latching ? &earlier->latching : &earlier->plain;
    const T200Instruction *unlike = is_latching ? earlier->plain : earlier->latching;
    if (*alike && !is_latching) {
        diag_warning(checker->diag, WARNING_DOUBLE_ASSIGNMENT, instruction->span,
                     "%s is assigned more than once; join the conditions with '/'", describe(checker, target));
        diag_note(checker->diag, (*alike)->span, "the first assignment is here");
    }
    if (unlike) {
        diag_warning(checker->diag, WARNING_MIXED_ASSIGNMENT, instruction->span, "%s is both assigned and set or reset",
                     describe(checker, target));
        diag_note(checker->diag, unlike->span, "'%s' is here", form_of(checker, unlike));
    }
    if (!*alike) *alike = instruction;
}

// Returns NULL, or why the assignment cannot be made.
static const char *target_problem(const T200Instruction *instruction) {
    const T200Operand *target = &instruction->operand;
    if (t200_is_constant(target)) return "it is a constant";
    if (!t200_classes[target->kind].is_assignable) return "it is an input";
    T200Location location = t200_locate(target);
    if (location.memory == T200_SPECIAL_FLAGS && location.bit >= PLC_T200_FIRST_READ_ONLY &&
        location.bit <= PLC_T200_LAST_READ_ONLY)
        return "only the controller writes M 126,00 to M 126,07";
    if (target->kind == T200_S && instruction->modifier != T200_PLAIN) return "a step is entered with '=' alone";
    if (target->kind == T200_T && instruction->modifier == T200_RESET) return "a timer is reset by assigning 0 to it";
    if (t200_width(target) != T200_BIT && (instruction->modifier == T200_SET || instruction->modifier == T200_RESET))
        return "only a bit is set or reset";
    return NULL;
}

static void check_target(Checker *checker, const T200Instruction *instruction) {
    const char *problem = target_problem(instruction);
    if (problem) {
        diag_error(checker->diag, instruction->span, "cannot use '%s' on %s: %s", form_of(checker, instruction),
                   describe(checker, &instruction->operand), problem);
        checker->phase = IN_SPOILT_SENTENCE;
        return;
    }
    if (instruction->preset) check_preset(checker, instruction);
    warn_of_conflicts(checker, instruction);
}

// ---- Each instruction by itself

static void check_operation(Checker *checker, const T200Instruction *instruction) {
    const T200Operand *operand = &instruction->operand;
    T200Effect effect = instruction->verb->effect;
    bool needs_word = effect == T200_ARITHMETIC || effect == T200_COMPARES || instruction->modifier == T200_MINUS;
    if (!instruction->verb->words[instruction->opens_bracket][instruction->modifier])
        spoil(checker, instruction->span, "the T200 has no operator '%s'", form_of(checker, instruction));
    else if (operand->kind == T200_COUNTER_CONSTANT)
        spoil(checker, operand->span, "#Z is only a counter's preset; write #W or #H");
    else if (needs_word && t200_width(operand) == T200_BIT)
        spoil(checker, instruction->span, "'%s' takes a word, but %s is a bit", form_of(checker, instruction),
              describe(checker, operand));
    if (check_range(checker, operand) && effect == T200_ASSIGNS) check_target(checker, instruction);
}

bool t200_block_exists(const T200BlockName *block) {
    const T200BlockType *type = &t200_block_types[block->kind];
    return block->number >= type->first_number && block->number <= type->last_number;
}

static void check_block_name(Checker *checker, const T200Instruction *instruction) {
    const T200BlockName *block = instruction->block;
    const T200BlockType *type = &t200_block_types[block->kind];
    if (block->kind == T200_LIBRARY && !name_is(block->name, "ISCH")) {
        diag_error(checker->diag, block->span,
                   "the library block FB %s is not supported: its definition is not at hand, and only ISCH is known",
                   block->name->upper);
        checker->phase = IN_SPOILT_SENTENCE; // Its parameters follow.
    } else if (!t200_block_exists(block)) {
        diag_error(checker->diag, block->span, "%s takes a number from %02u to %02u", type->letters, type->first_number,
                   type->last_number);
    }
}

static void check_command(Checker *checker, const T200Instruction *instruction) {
    const T200Command *command = &t200_commands[instruction->command];
    bool is_negated = t200_is_assignment(instruction) && instruction->modifier == T200_NOT;
    if ((instruction->modifier != T200_PLAIN && !is_negated) ||
        !command->words[t200_is_assignment(instruction) + is_negated])
        spoil(checker, instruction->span, "the T200 has no command '%s%s'", form_of(checker, instruction),
              command->spelling);
    if (command->number_count && instruction->number >= command->number_count)
        diag_error(checker->diag, instruction->span, "%s takes a number from 0 to %u", command->spelling,
                   command->number_count - 1);
    if (instruction->block) check_block_name(checker, instruction);
}

// ---- Sentences

static void require_closed_brackets(Checker *checker) {
    if (checker->depth)
        spoil(checker, checker->brackets[checker->depth - 1].opening->span, "this bracket is never closed");
}

static void end_sentence(Checker *checker) {
    if (checker->phase == IN_QUERIES) {
        require_closed_brackets(checker);
        spoil(checker, checker->sentence, "this sentence has no assignment");
    }
    checker->phase = BETWEEN_SENTENCES;
    checker->depth = 0;
}

static void require_width(Checker *checker, const T200Instruction *instruction) {
    T200Width width = t200_width(&instruction->operand);
    if (width == checker->width) return;
    spoil(checker, instruction->span, "%s is a %s, but the result so far is a %s",
          describe(checker, &instruction->operand), t200_width_name(width), t200_width_name(checker->width));
}

static void open_bracket(Checker *checker, const T200Instruction *instruction) {
    unsigned on_words = t200_width(&instruction->operand) != T200_BIT;
    for (unsigned i = 0; i < checker->depth; i++)
        on_words += t200_width(&checker->brackets[i].opening->operand) != T200_BIT;
    if (checker->depth == T200_MAX_BRACKETS)
        spoil(checker, instruction->span, "more than %d brackets are open", T200_MAX_BRACKETS);
    else if (on_words > T200_MAX_WORD_BRACKETS)
        spoil(checker, instruction->span, "more than %d brackets are open on words", T200_MAX_WORD_BRACKETS);
    else
        checker->brackets[checker->depth++] = (Bracket){instruction, checker->width};
}

static void close_bracket(Checker *checker, Span span) {
    if (!checker->depth) {
        spoil(checker, span, "no bracket is open");
        return;
    }
    Bracket bracket = checker->brackets[--checker->depth];
    if (t200_starts_sentence(bracket.opening) || bracket.outer == checker->width) return;
    spoil(checker, span, "the bracket gives a %s, but the result before it is a %s", t200_width_name(checker->width),
          t200_width_name(bracket.outer));
    diag_note(checker->diag, bracket.opening->span, "it opens here");
}

static void follow_query(Checker *checker, const T200Instruction *instruction) {
    T200Effect effect = instruction->verb->effect;
    if (effect == T200_LOADS) {
        checker->phase = IN_QUERIES;
        checker->sentence = instruction->span;
    } else if (checker->phase != IN_QUERIES) {
        spoil(checker, instruction->span, "'%s' cannot %s; a sentence starts with '!'", form_of(checker, instruction),
              checker->phase == IN_ASSIGNMENTS ? "follow an assignment" : "come first");
    } else if (!instruction->opens_bracket || checker->width != T200_BIT || effect == T200_ARITHMETIC) {
        require_width(checker, instruction); // Otherwise a comparison in the bracket may yet give a bit.
    }
    if (instruction->opens_bracket) open_bracket(checker, instruction);
    checker->width = effect == T200_COMPARES ? T200_BIT : t200_width(&instruction->operand);
}

static void follow_assignment(Checker *checker, const T200Instruction *instruction) {
    if (instruction->is_double_minus && checker->phase != IN_ASSIGNMENTS)
        spoil(checker, instruction->span, "'--' stands for '=-' only directly after another assignment");
    if (checker->phase == BETWEEN_SENTENCES)
        spoil(checker, instruction->span, "nothing is queried before this assignment; a sentence starts with '!'");
    require_closed_brackets(checker);
    if (instruction->kind == T200_OPERATION)
        require_width(checker, instruction);
    else if (checker->width != T200_BIT)
        spoil(checker, instruction->span, "the condition of %s is a bit, but the result so far is a %s",
              t200_commands[instruction->command].spelling, t200_width_name(checker->width));
    if (checker->phase == IN_QUERIES) checker->phase = IN_ASSIGNMENTS;
}

static void check_instruction(Checker *checker, const T200Instruction *instruction) {
    if (t200_starts_sentence(instruction)) end_sentence(checker);
    if (instruction->kind == T200_OPERATION) check_operation(checker, instruction);
    if (instruction->kind == T200_COMMAND) check_command(checker, instruction);
    if (instruction->kind == T200_INVALID) checker->phase = IN_SPOILT_SENTENCE;
    if (checker->phase == IN_SPOILT_SENTENCE) return;

    if (instruction->kind == T200_STRAY)
        spoil(checker, instruction->span, "%s has no operator before it", describe(checker, &instruction->operand));
    else if (instruction->kind == T200_CLOSE)
        close_bracket(checker, instruction->span);
    else if (t200_is_assignment(instruction))
        follow_assignment(checker, instruction);
    else if (instruction->kind == T200_OPERATION)
        follow_query(checker, instruction);
}

void t200_check_sentences(T200Program *program) {
    Checker checker = {.program = program, .arena = program->compilation->arena, .diag = program->compilation->diag};
    VEC_EACH (instruction, program->instructions) check_instruction(&checker, instruction);
    end_sentence(&checker);
}
