// Machine code to text, through LLVM.
#pragma once
#include "backend/backend.h"
#include "backend/image/elf.h"

typedef struct {
    uint64_t address;
    Bytes bytes;
    const char *mnemonic, *operands; // Good until the next instruction.
    bool is_data;                    // A constant that lies among the code.
    bool is_unknown;
    bool has_target; // A direct jump or call.
    uint64_t target;
} Instruction;

typedef struct Disassembler Disassembler;

Disassembler *disassembler_new(const Elf *elf, const BackendOptions *options);
void disassembler_free(Disassembler *disassembler);
// Start with a zeroed instruction. Returns false after the function's last one.
bool disassembler_next(Disassembler *disassembler, const ElfSymbol *function, Instruction *instruction);
