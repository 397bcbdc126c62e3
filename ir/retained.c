#include "ir/retained.h"

#include "support/map.h"

typedef struct {
    Arena *arena;
    IrExtentVec extents;
    Map is_mixed; // From IrType to one of `answers`.
    uint32_t layout;
} Search;

static const bool answers[] = {false, true};

// Whether some field within `type` says for itself whether it is retained, or lies elsewhere.
static bool is_mixed(Search *search, const IrType *type) {
    if (type->kind == IR_TYPE_ARRAY) return is_mixed(search, type->element);
    if (type->kind != IR_TYPE_STRUCT) return false;
    const bool *known = map_get(&search->is_mixed, type);
    if (known) return *known;
    bool answer = false;
    VEC_EACH (field, type->fields)
        answer = answer || field->alias || field->flags & (PLC_FIELD_RETAIN | PLC_FIELD_NON_RETAIN) ||
                 is_mixed(search, field->type);
    map_put(search->arena, &search->is_mixed, type, &answers[answer]);
    return answer;
}

// FNV-1a. Names count in any letter case.
static uint32_t mix(uint32_t hash, const char *name, uint64_t number) {
    for (; name && *name; name++) hash = (hash ^ ((uint8_t)*name | 0x20)) * 16777619;
    for (int shift = 0; shift < 64; shift += 8) hash = (hash ^ (uint8_t)(number >> shift)) * 16777619;
    return hash;
}

static uint32_t mix_type(uint32_t hash, const IrType *type) {
    hash = mix(mix(hash, NULL, type->size << 16 | type->scalar << 8 | type->notation), NULL, (uint64_t)type->low);
    VEC_EACH (enumerator, type->enumerators) hash = mix(hash, enumerator.name, (uint64_t)enumerator.value);
    VEC_EACH (field, type->fields) hash = mix_type(mix(hash, field->name, field->offset), field->type);
    return type->kind == IR_TYPE_ARRAY ? mix_type(hash, type->element) : hash;
}

static void add(Search *search, IrExtent extent) {
    IrExtent *last = search->extents.count ? &VEC_LAST(search->extents) : NULL;
    if (last && last->start == extent.start && last->offset + last->size == extent.offset)
        last->size += extent.size;
    else if (extent.size)
        VEC_PUSH(search->arena, search->extents, extent);
}

static uint32_t bytes_of(const IrPlace *place, const IrType *type) {
    return ir_place_storage(place) == PLC_STORAGE_SPREAD ? ir_scalar_bits(type->scalar) : (uint32_t)type->size;
}

static void visit(Search *search, const IrPlace *start, uint32_t offset, const IrType *type, bool is_retained,
                  uint32_t path) {
    if (!is_mixed(search, type)) {
        if (!is_retained) return;
        uint8_t lost_bits = ir_place_storage(start) == PLC_STORAGE_BIT ? (uint8_t) ~(1 << start->bit % 8) : 0;
        add(search, (IrExtent){start, offset, bytes_of(start, type), lost_bits});
        search->layout = mix_type(mix(search->layout, NULL, path), type);
    } else if (type->kind == IR_TYPE_ARRAY) {
        for (uint64_t at = 0; at < type->size; at += type->element->size)
            visit(search, start, offset + (uint32_t)at, type->element, is_retained, path);
    } else {
        VEC_EACH (field, type->fields) {
            bool keeps = field->flags & PLC_FIELD_RETAIN || (is_retained && !(field->flags & PLC_FIELD_NON_RETAIN));
            if (field->alias)
                visit(search, field->alias, 0, field->type, field->flags & PLC_FIELD_RETAIN, mix(path, field->name, 0));
            else
                visit(search, start, offset + field->offset, field->type, keeps, mix(path, field->name, 0));
        }
    }
}

IrExtentVec ir_retained_extents(const IrModule *module, uint32_t *layout) {
    Search search = {.arena = module->arena};
    VEC_EACH (range, module->retained) {
        if (range.first_bit >= range.area->bits) continue; // The area was trimmed.
        uint32_t room = range.area->bits - range.first_bit, bits = range.bit_count < room ? range.bit_count : room;
        const IrPlace *start =
            ARENA_MAKE(module->arena, IrPlace, .kind = IR_PLACE_AREA, .area = range.area, .bit = range.first_bit);
        add(&search, (IrExtent){start, 0, range.area->flags & PLC_AREA_SPREAD ? bits : bits / 8, 0});
        search.layout = mix(search.layout, range.area->name, (uint64_t)range.first_bit << 32 | bits);
    }
    VEC_EACH (symbol, module->symbols->fields)
        visit(&search, symbol->alias, 0, symbol->type, symbol->flags & PLC_FIELD_RETAIN, mix(0, symbol->name, 0));
    *layout = search.layout;
    return search.extents;
}
