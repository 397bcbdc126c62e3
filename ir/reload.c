// LLVM keeps every bit that it has seen until its last use. Relay logic reads the same contacts all over, so the
// registers run out, and bytes go to the stack. That is no cheaper than their own memory, and on some x86 processors
// it makes a scan three times as slow. So this pass hands out the registers itself, first come, first served, and
// marks each load that gets none.
#include "ir/passes.h"
#include "ir/place.h"

enum {
    REGISTER_COUNT = 9, // The most with which test/bench/t200-relays spills nothing on x86-64.
    LONGEST_STAY = 128, // Time is counted in accesses to bits.
};

typedef struct {
    Arena *scratch;
    uint32_t **last_access; // By area id, then by bit.
    uint32_t now, function_start;
    uint8_t occupied[LONGEST_STAY]; // How many registers were taken at each of the latest times.
} Allocator;

static bool takes_register_since(Allocator *allocator, uint32_t since) {
    if (allocator->now - since >= LONGEST_STAY) return false;
    for (uint32_t time = since + 1; time < allocator->now; time++)
        if (allocator->occupied[time % LONGEST_STAY] == REGISTER_COUNT) return false;
    for (uint32_t time = since + 1; time < allocator->now; time++) allocator->occupied[time % LONGEST_STAY]++;
    return true;
}

static void note_access(Allocator *allocator, IrValue *access) {
    const IrPlace *place = access->place;
    if (place->kind != IR_PLACE_AREA || place->value || place->type->scalar != IR_BOOL) return;
    if (ir_place_storage(place) != PLC_STORAGE_BYTES) return;
    uint32_t **by_bit = &allocator->last_access[place->area->id];
    if (!*by_bit) *by_bit = ARENA_ARRAY(allocator->scratch, uint32_t, place->area->used_bits);
    uint32_t last = (*by_bit)[place->bit];
    (*by_bit)[place->bit] = ++allocator->now;
    allocator->occupied[allocator->now % LONGEST_STAY] = 0;
    if (access->op == IR_LOAD && last > allocator->function_start)
        access->is_reload = !takes_register_since(allocator, last);
}

void ir_mark_reloads(IrModule *module) {
    Arena *scratch = arena_new();
    Allocator allocator = {.scratch = scratch, .last_access = ARENA_ARRAY(scratch, uint32_t *, module->areas.count)};
    VEC_EACH (function, module->functions) {
        allocator.function_start = allocator.now;
        VEC_EACH (block, function->blocks)
            LIST_EACH (instruction, block->first)
                if (instruction->op == IR_LOAD || instruction->op == IR_STORE) note_access(&allocator, instruction);
    }
    arena_free(scratch);
}
