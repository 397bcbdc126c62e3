// String operations, built from simpler instructions. A part of a string is a view and copies nothing; joining
// happens only when the pieces are stored.
#pragma once
#include "ir/builder.h"

// Characters that lie somewhere in memory.
typedef struct {
    IrValue *start;
    IrValue *length;     // A u32, in characters.
    uint32_t max_length; // What `length` cannot exceed.
    const IrType *character;
    const IrPlace *origin; // The string that holds them; NULL for a constant.
} IrText;

// Pieces that follow each other.
typedef VEC(IrText) IrRope;

IrText ir_text_constant(IrBuilder *builder, const IrType *character, Bytes content);
// The present content of a string. The view is good until that string is written.
IrText ir_text_of(IrBuilder *builder, const IrPlace *string);
// `skipped` + `length`, both u32, is at most the text's length.
IrText ir_text_slice(IrBuilder *builder, IrText text, IrValue *skipped, IrValue *length);
// Negative, zero or positive (an i32), by the characters' codes.
IrValue *ir_text_compare(IrBuilder *builder, IrText left, IrText right);
IrValue *ir_text_equal(IrBuilder *builder, IrText left, IrText right);
// The first position of `needle`, from 1, or 0 (a u32).
IrValue *ir_text_find(IrBuilder *builder, IrText haystack, IrText needle);

// Stores as much as fits. The pieces may lie in `string` itself.
// Only `room` characters (a u32) of the string's capacity exist; NULL stands for all.
void ir_string_store_within(IrBuilder *builder, const IrPlace *string, IrValue *room, const IrText *pieces,
                            uint32_t count);
// Copies the pieces to a new temporary, which nothing else writes.
IrText ir_text_join(IrBuilder *builder, const IrText *pieces, uint32_t count);
// The array of a string's characters.
const IrPlace *ir_string_characters(IrModule *module, const IrPlace *string);
void ir_string_set_length(IrBuilder *builder, const IrPlace *string, IrValue *length);
