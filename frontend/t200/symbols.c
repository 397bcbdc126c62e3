// A listing's symbols. Its columns cannot be told apart by position, so the first word of a long text may pose as
// one. That is never an error; but no name may stand for an address unless it clearly means that one.
#include "frontend/t200/program.h"

typedef struct {
    T200Symbol *symbol;
    const Name *address;
    bool is_disputed;
} Claim;

static const Name *address_name(const T200Program *program, const T200Operand *operand) {
    const Compilation *compilation = program->compilation;
    return name_of(compilation->names, t200_address_spelling(compilation->arena, operand));
}

static void contest(Claim *claim, T200Symbol *symbol, const Name *address) {
    if (!claim->symbol || symbol->likelihood > claim->symbol->likelihood)
        *claim = (Claim){symbol, address, false};
    else if (symbol->likelihood == claim->symbol->likelihood && address != claim->address)
        claim->is_disputed = true;
}

void t200_resolve_symbols(T200Program *program) {
    Arena *arena = program->compilation->arena;
    Map claim_of_name = {0};
    VEC(Claim *) claims = {0};
    VEC_EACH (symbol, program->symbols) {
        const Name *name = name_of(program->compilation->names, symbol->spelling);
        Claim *claim = map_get(&claim_of_name, name);
        if (!claim) {
            claim = ARENA_NEW(arena, Claim);
            map_put(arena, &claim_of_name, name, claim);
            VEC_PUSH(arena, claims, claim);
        }
        contest(claim, symbol, address_name(program, &symbol->operand));
    }

    program->symbols.count = 0;
    VEC_EACH (claim, claims) {
        if (claim->is_disputed) continue;
        VEC_PUSH(arena, program->symbols, claim->symbol);
        const T200Symbol *rival = map_get(&program->symbol_of_address, claim->address);
        if (claim->symbol->likelihood > (rival ? rival->likelihood : 0))
            map_put(arena, &program->symbol_of_address, claim->address, claim->symbol);
    }
}

const char *t200_describe(const T200Program *program, const T200Operand *operand) {
    Arena *arena = program->compilation->arena;
    bool is_too_long = operand->line == UINT16_MAX || operand->number == UINT16_MAX || operand->channel == UINT16_MAX;
    if (t200_is_constant(operand) || is_too_long) return source_spelling(program->compilation->sources, operand->span);
    const char *address = t200_address_spelling(arena, operand);
    const T200Symbol *symbol = map_get(&program->symbol_of_address, address_name(program, operand));
    return symbol ? arena_format(arena, "%s (%s)", address, symbol->spelling) : address;
}
