// The sentence, line and word numbers that the programming software shows beside each instruction.
#include "frontend/t200/lower.h"

// The table of operators has the sizes for words. Bits differ (manual 3.1.2 to 3.1.4).
static unsigned words_of_operation(const T200Instruction *instruction) {
    T200ClassKind kind = instruction->operand.kind;
    if (t200_is_assignment(instruction) && kind == T200_S) return 6;
    if (t200_is_assignment(instruction) && (kind == T200_T || kind == T200_Z)) return 4;
    if (!t200_is_assignment(instruction) && t200_width(&instruction->operand) == T200_BIT)
        return instruction->opens_bracket ? 3 : 1;
    return instruction->verb->words[instruction->opens_bracket][instruction->modifier];
}

static unsigned words_of(const T200Instruction *instruction) {
    if (instruction->kind == T200_OPERATION) return words_of_operation(instruction);
    if (instruction->kind != T200_COMMAND) return instruction->kind == T200_CLOSE ? 2 : 1;
    if (instruction->command == T200_BLOCK_START && instruction->block->kind != T200_USER) return 2;
    bool assigns = t200_is_assignment(instruction);
    return t200_commands[instruction->command].words[assigns + (assigns && instruction->modifier == T200_NOT)];
}

typedef struct {
    IrModule *module;
    uint32_t sentence, line, word;
} Numbers;

static void add_line(Numbers *numbers, Span span, bool starts_sentence) {
    Arena *arena = numbers->module->arena;
    const char *sentence = starts_sentence ? arena_format(arena, "%05u", numbers->sentence++) : "";
    IrLineLabel label = {span, arena_format(arena, "%5s %05u %05u", sentence, numbers->line++, numbers->word)};
    VEC_PUSH(arena, numbers->module->line_labels, label);
}

void t200_label_lines(const T200Program *program) {
    Numbers numbers = {.module = program->compilation->module};
    numbers.module->label_heading = "SN    ZN    WN";
    VEC_EACH (instruction, program->instructions) {
        if (t200_starts_sentence(instruction) && numbers.sentence) numbers.line++; // An empty line ends each sentence.
        add_line(&numbers, instruction->span, t200_starts_sentence(instruction));
        numbers.word += words_of(instruction);
        if (instruction->kind == T200_COMMAND && instruction->block)
            add_line(&numbers, instruction->block->span, false);
        if (instruction->kind != T200_OPERATION || !instruction->preset) continue;
        if (instruction->operand.kind == T200_T) add_line(&numbers, instruction->preset->time_base.span, false);
        add_line(&numbers, instruction->preset->value.span, false);
    }
}
