#include "ir/passes.h"

typedef struct {
    Arena *arena;
    bool *is_reached;
    VEC(IrBlock *) reached;
} Search;

static void reach(IrBlock **target, void *context) {
    Search *search = context;
    IrBlock *block = *target;
    if (!block->is_placed || search->is_reached[block->id]) return; // The verifier reports one that is not placed.
    search->is_reached[block->id] = true;
    VEC_PUSH(search->arena, search->reached, block);
}

static void prune_function(Arena *scratch, IrFunction *function) {
    Search search = {.arena = scratch, .is_reached = ARENA_ARRAY(scratch, bool, function->blocks.count)};
    reach(&function->blocks.items[0], &search);
    VEC_EACH (block, search.reached)
        if (block->last && ir_op_info(block->last->op)->signature == IR_SIGNATURE_TERMINATOR)
            ir_each_successor(block->last, reach, &search);

    uint32_t kept = 0;
    VEC_EACH (block, function->blocks) {
        if (!search.is_reached[block->id]) continue;
        block->id = kept;
        function->blocks.items[kept++] = block;
    }
    function->blocks.count = kept;
}

void ir_prune(IrModule *module) {
    Arena *scratch = arena_new();
    VEC_EACH (function, module->functions)
        if (function->blocks.count) prune_function(scratch, function);
    arena_free(scratch);
}

void ir_trim_areas(IrModule *module) {
    VEC_EACH (area, module->areas)
        if (area->linkage != IR_IMPORTED) area->bits = (area->used_bits + 7) / 8 * 8;
}
