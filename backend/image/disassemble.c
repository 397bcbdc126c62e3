#include "backend/image/disassemble.h"

#include <llvm-c/Disassembler.h>
#include <llvm-c/Target.h>
#include <string.h>

struct Disassembler {
    const Elf *elf;
    LLVMDisasmContextRef contexts[2]; // The second is for Thumb code on a target that also has ARM code.
    Instruction *current;
    char text[256];
};

static const char *note_target(void *context, uint64_t value, uint64_t *kind, uint64_t from UNUSED, const char **name) {
    Instruction *instruction = ((Disassembler *)context)->current;
    if (*kind == LLVMDisassembler_ReferenceType_In_Branch) {
        instruction->has_target = true;
        instruction->target = ((Disassembler *)context)->elf->is_64_bit ? value : (uint32_t)value;
    }
    *kind = LLVMDisassembler_ReferenceType_InOut_None;
    *name = NULL;
    return NULL;
}

Disassembler *disassembler_new(const Elf *elf, const BackendOptions *options) {
    backend_initialise();
    LLVMInitializeX86Disassembler();
    LLVMInitializeARMDisassembler();
    LLVMInitializeAArch64Disassembler();
    Disassembler *disassembler = ARENA_MAKE(elf->arena, Disassembler, .elf = elf);
    const char *triple = options->target->triple;
    for (size_t i = 0; i < COUNT_OF(disassembler->contexts); i++) {
        if (i && strncmp(triple, "arm", 3) == 0) triple = arena_format(elf->arena, "thumb%s", triple + 3);
        disassembler->contexts[i] = LLVMCreateDisasmCPUFeatures(triple, options->cpu, options->target->features,
                                                                disassembler, 0, NULL, note_target);
        if (!disassembler->contexts[i]) internal_error("no disassembler for %s", triple);
    }
    return disassembler;
}

void disassembler_free(Disassembler *disassembler) {
    for (size_t i = 0; i < COUNT_OF(disassembler->contexts); i++) LLVMDisasmDispose(disassembler->contexts[i]);
}

// Whether `address` holds data. Lowers `*end` to where that changes.
static bool is_data(const Elf *elf, uint64_t address, uint64_t *end) {
    uint32_t low = 0, high = elf->mappings.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (elf->mappings.items[middle]->address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    if (low < elf->mappings.count && elf->mappings.items[low]->address < *end) *end = elf->mappings.items[low]->address;
    return low && elf->mappings.items[low - 1]->name[1] == 'd';
}

// For data, and for what LLVM does not decode. That includes one valid store, with which libgcc's division starts.
static void describe_bytes(Disassembler *disassembler, bool is_thumb, uint64_t room) {
    enum { FIRST_LONG_THUMB = 0xE800, STRD_PUSH = 0xE96D };
    Instruction *instruction = disassembler->current;
    size_t size = room >= 4 && instruction->address % 4 == 0 ? 4 : 1;
    if (is_thumb && !instruction->is_data && room >= 2)
        size = room >= 4 && elf_number(instruction->bytes.bytes, 2) >= FIRST_LONG_THUMB ? 4 : 2;
    unsigned value = (unsigned)elf_number(instruction->bytes.bytes, instruction->bytes.size = size);
    if (is_thumb && !instruction->is_data && size == 4 && (value & 0xFFFF) == STRD_PUSH) {
        snprintf(disassembler->text, sizeof disassembler->text, "strd r%u, r%u, [sp, #-%u]!", value >> 28,
                 value >> 24 & 15, (value >> 16 & 255) * 4);
        return;
    }
    instruction->is_unknown = !instruction->is_data;
    snprintf(disassembler->text, sizeof disassembler->text, "%s 0x%0*x",
             size == 4   ? ".word"
             : size == 2 ? ".short"
                         : ".byte",
             (int)size * 2, value);
}

bool disassembler_next(Disassembler *disassembler, const ElfSymbol *function, Instruction *instruction) {
    const Elf *elf = disassembler->elf;
    const ElfSection *section = &elf->sections.items[function->section];
    uint64_t address = instruction->bytes.size ? instruction->address + instruction->bytes.size : function->address;
    uint64_t end = function->address + function->size;
    if (address >= end) return false;
    *instruction = (Instruction){
        address, {section->content.bytes + (address - section->address), 0}, .is_data = is_data(elf, address, &end)};
    disassembler->current = instruction;
    char *text = disassembler->text;
    if (!instruction->is_data)
        instruction->bytes.size =
            LLVMDisasmInstruction(disassembler->contexts[function->is_thumb], (uint8_t *)instruction->bytes.bytes,
                                  end - address, address, text, sizeof disassembler->text);
    if (!instruction->bytes.size) describe_bytes(disassembler, function->is_thumb, end - address);
    for (char *at = text; (at = strpbrk(at, "\t\n"));) *at = ' ';
    instruction->mnemonic = text += strspn(text, " ");
    text += strcspn(text, " ");
    if (*text) *text++ = '\0';
    instruction->operands = text;
    return true;
}
