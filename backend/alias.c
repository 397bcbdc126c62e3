// Tells LLVM what cannot overlap, as type-based alias tags. Two tags may overlap only if one descends from the other.
//
//   root - each area whose address is never taken
//        - each size of scalar (reached through a bare pointer) - each field or global of that size
//                                                               - all strings' lengths; all their characters
#include "backend/emitter.h"

#include <string.h>

enum { MAX_SCALAR_SIZE = 8 };

typedef struct {
    LLVMMetadataRef node;
    LLVMValueRef tag;
} Tag;

struct AliasTags {
    unsigned kind;
    uint32_t count;
    Tag root, sizes[MAX_SCALAR_SIZE + 1], text[MAX_SCALAR_SIZE + 1], length;
    Map owners;          // From an IrField, IrVariable or IrArea.
    bool *is_pointed_to; // By area id.
};

static Tag new_tag(Emitter *emitter, const Tag *parent) {
    LLVMContextRef context = emitter->context;
    const char *name = arena_format(emitter->arena, "%u", emitter->alias_tags->count++);
    LLVMMetadataRef zero = LLVMValueAsMetadata(emit_integer(emitter, IR_I64, 0));
    LLVMMetadataRef parts[] = {LLVMMDStringInContext2(context, name, strlen(name)), parent ? parent->node : NULL, zero};
    LLVMMetadataRef node = LLVMMDNodeInContext2(context, parts, parent ? 3 : 1);
    return (Tag){node,
                 LLVMMetadataAsValue(context, LLVMMDNodeInContext2(context, (LLVMMetadataRef[]){node, node, zero}, 3))};
}

static void find_areas_pointed_to(const IrModule *ir, bool *is_pointed_to) {
    VEC_EACH (area, ir->areas) is_pointed_to[area->id] = area->linkage != IR_PRIVATE;
    VEC_EACH (function, ir->functions) {
        VEC_EACH (block, function->blocks) {
            LIST_EACH (instruction, block->first) {
                const IrPlace *root = instruction->op == IR_ADDRESS ? ir_place_root(instruction->place) : NULL;
                if (root && root->kind == IR_PLACE_AREA) is_pointed_to[root->area->id] = true;
            }
        }
    }
}

void emit_alias_start(Emitter *emitter) {
    if (emitter->ir->aliases_freely || !emitter->options->has_checks || emitter->options->optimisation == OPTIMISE_NONE)
        return;
    struct AliasTags *tags = emitter->alias_tags = ARENA_NEW(emitter->arena, struct AliasTags);
    tags->kind = LLVMGetMDKindIDInContext(emitter->context, "tbaa", sizeof "tbaa" - 1);
    tags->root = new_tag(emitter, NULL);
    for (unsigned size = 1; size <= MAX_SCALAR_SIZE; size *= 2) {
        tags->sizes[size] = new_tag(emitter, &tags->root);
        tags->text[size] = new_tag(emitter, &tags->sizes[size]);
    }
    tags->length = new_tag(emitter, &tags->sizes[sizeof(uint16_t)]);
    tags->is_pointed_to = ARENA_ARRAY(emitter->arena, bool, emitter->ir->areas.count);
    find_areas_pointed_to(emitter->ir, tags->is_pointed_to);
}

static LLVMValueRef tag_of(Emitter *emitter, const void *owner, const Tag *parent) {
    LLVMValueRef tag = map_get(&emitter->alias_tags->owners, owner);
    if (!tag) {
        tag = new_tag(emitter, parent).tag;
        map_put(emitter->arena, &emitter->alias_tags->owners, owner, tag);
    }
    return tag;
}

static LLVMValueRef tag_for(Emitter *emitter, const IrPlace *place) {
    struct AliasTags *tags = emitter->alias_tags;
    const IrPlace *root = ir_place_root(place);
    if (root->kind == IR_PLACE_AREA)
        return tags->is_pointed_to[root->area->id] ? NULL : tag_of(emitter, root->area, &tags->root);
    uint64_t size = place->type->size;
    const IrPlace *owner = place;
    while (owner->kind == IR_PLACE_ELEMENT) owner = owner->base;
    if (owner->kind == IR_PLACE_FIELD && owner->base->type->kind == IR_TYPE_STRING)
        return owner == place ? tags->length.tag : tags->text[size].tag;
    if (owner->kind == IR_PLACE_FIELD) return tag_of(emitter, owner->field, &tags->sizes[size]);
    if (owner->kind == IR_PLACE_POINTEE) return tags->sizes[size].tag;
    return tag_of(emitter, owner->variable, &tags->sizes[size]);
}

void emit_alias_tag(Emitter *emitter, LLVMValueRef access, const IrPlace *place) {
    LLVMValueRef tag = emitter->alias_tags ? tag_for(emitter, place) : NULL;
    if (tag) LLVMSetMetadata(access, emitter->alias_tags->kind, tag);
}

void emit_text_alias_tag(Emitter *emitter, LLVMValueRef access, uint32_t character_size) {
    struct AliasTags *tags = emitter->alias_tags;
    if (tags) LLVMSetMetadata(access, tags->kind, tags->text[character_size].tag);
}
