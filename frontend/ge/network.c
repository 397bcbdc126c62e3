// Turns a drawing's items into a rung's elements. Of those whose inputs are all known, the one on the highest line runs
// next, and of those the leftmost. Jumps and MCRs come last.
#include "frontend/ge/drawing.h"
#include "frontend/ge/operands.h"

#include <stdlib.h>
#include <string.h>

static bool is_known(GeSignal *signal) {
    if (!signal || signal->is_known) return true;
    while (signal->known_sources < signal->sources.count && is_known(signal->sources.items[signal->known_sources]))
        signal->known_sources++;
    return signal->sources.count && signal->known_sources == signal->sources.count;
}

static const GeParameter *parameters_of(const GeItem *item) {
    return item->opcode.instruction->parameters;
}

static bool is_output(GeMode mode) {
    return mode == GE_WRITES || mode == GE_FLOW_OUT;
}

static bool is_ready(const GeItem *item) {
    for (uint32_t i = 0; parameters_of(item)[i].name; i++)
        if (!is_output(parameters_of(item)[i].mode) && !is_known(item->pins[i].signal)) return false;
    return is_known(item->enable.signal);
}

static void set_flow(GeSignal *signal, uint32_t flow) {
    signal->value = (GeOperand){.kind = GE_OPERAND_FLOW, .index = flow};
    signal->is_known = true;
}

// A node is the OR of all that arrives at it.
static const GeOperand *value_of(GeDrawing *drawing, GeSignal *signal, Span span) {
    if (signal->is_known) return &signal->value;
    signal->value = *value_of(drawing, signal->sources.items[0], span);
    for (uint32_t i = 1; i < signal->sources.count; i++) {
        uint32_t other = value_of(drawing, signal->sources.items[i], span)->index;
        GeElement *join = ge_element_add(drawing->program, drawing->rung, (GeOpcode){&ge_parallel_join, GE_OWN},
                                         signal->value.index, span);
        join->second_input = other;
        signal->value.index = join->output;
    }
    signal->is_known = true;
    return &signal->value;
}

static GeWord always_off(const GePin *pin, Span otherwise) {
    return (GeWord){"%S8", pin->is_drawn ? pin->span : otherwise};
}

// A bit at the enable or at the first output stands for a contact or a coil.
static bool add_relay(GeDrawing *drawing, const char *mnemonic, uint32_t *flow, GeWord bit) {
    GeProgram *program = drawing->program;
    GeElement *element = ge_element_add(program, drawing->rung, ge_opcode_named(GE_BOTH, mnemonic), *flow, bit.span);
    if (!ge_read_reference(program, drawing->block, bit, element->operands)) return false;
    if (element->opcode.instruction->kind == GE_COIL && element->operands->table == GE_T)
        element->opcode = ge_opcode_named(GE_BOTH, "OUT");
    ge_check_operands(program, drawing->block, element);
    *flow = element->output;
    return true;
}

// Four or eight digits without a sign are the bits of a word.
static bool bind_constant(GeDrawing *drawing, GeElement *element, uint32_t index, GeWord word) {
    GeType type = ge_parameter_type(element, index);
    size_t length = strlen(word.text);
    bool is_word = type == GE_WORD || type == GE_DWORD || type == GE_BCD4 || type == GE_BCD8;
    bool is_decimal = !word.text[strspn(word.text, "0123456789")];
    if ((length == 4 || length == 8) && !word.text[strspn(word.text, "0123456789ABCDEFabcdef")] &&
        (is_word || (ge_type_info(type)->is_bit_string && !is_decimal)))
        word.text = arena_format(drawing->program->arena, "16#%s", word.text);
    if (ge_is_constant(word.text)) return ge_bind_word(drawing->program, drawing->block, element, index, word);
    ge_error(drawing->program, word.span, "'%s' is no %s constant", word.text, ge_type_info(type)->name);
    return false;
}

static bool takes_signal(GeDrawing *drawing, const GePin *pin, bool wants_data, Span otherwise) {
    if (pin->signal->is_data == wants_data) return true;
    ge_error(drawing->program, pin->is_drawn ? pin->span : otherwise,
             wants_data ? "this pin takes data, but its wire carries power flow"
                        : "a data wire cannot be used as power flow");
    return false;
}

static bool bind_pin(GeDrawing *drawing, const GeItem *item, GeElement *element, uint32_t index) {
    GeProgram *program = drawing->program;
    const GePin *pin = &item->pins[index];
    GeMode mode = parameters_of(item)[index].mode;
    GeOperand *operand = &element->operands[index];
    if (pin->is_constant) return bind_constant(drawing, element, index, pin->word);
    if (pin->word.text && item->opcode.instruction->kind != GE_FUNCTION)
        return ge_bind_word(program, drawing->block, element, index, pin->word);
    if (pin->word.text) return ge_read_reference(program, drawing->block, pin->word, operand);
    if (!pin->signal)
        return mode != GE_FLOW_IN || ge_read_reference(program, drawing->block, always_off(pin, item->span), operand);
    if (!is_output(mode)) {
        if (!takes_signal(drawing, pin, mode != GE_FLOW_IN, item->span)) return false;
        if (mode != GE_FLOW_IN) return ge_bind_wire(program, element, index, &pin->signal->value, pin->span);
        *operand = pin->signal->value;
    } else if (mode == GE_FLOW_OUT) {
        set_flow(pin->signal, drawing->rung->flow_count++);
        *operand = pin->signal->value;
    } else {
        ge_bind_new_wire(drawing->rung, element, index, pin->span);
        pin->signal->value = *operand;
        pin->signal->is_known = true;
    }
    return true;
}

static bool find_enable(GeDrawing *drawing, const GeItem *item, uint32_t *flow) {
    const GePin *enable = &item->enable;
    *flow = GE_RAIL;
    if (!enable->signal)
        return add_relay(drawing, "&NOCON", flow, enable->word.text ? enable->word : always_off(enable, item->span));
    *flow = value_of(drawing, enable->signal, item->span)->index;
    return takes_signal(drawing, enable, false, item->span);
}

static bool run_item(GeDrawing *drawing, const GeItem *item) {
    GeProgram *program = drawing->program;
    uint32_t enable;
    if (!find_enable(drawing, item, &enable)) return false;
    GeKind kind = item->opcode.instruction->kind;
    if ((kind == GE_ENDMCR || kind == GE_END) && drawing->items.count > 1) {
        ge_error(program, item->span, "%s stands alone in its rung", item->opcode.instruction->names);
        return false;
    }
    for (uint32_t i = 0; parameters_of(item)[i].name; i++)
        if (item->pins[i].signal && !is_output(parameters_of(item)[i].mode))
            value_of(drawing, item->pins[i].signal, item->span);

    GeElement *element = ge_element_add(program, drawing->rung, item->opcode, enable, item->span);
    if (item->name.text) element->name = ge_name(program, item->name.text);
    if (item->length.text && !ge_bind_length(program, element, item->length)) return false;
    if (item->time_base.text && !ge_bind_time_base(program, element, item->time_base)) return false;
    for (uint32_t i = 0; parameters_of(item)[i].name; i++)
        if (!bind_pin(drawing, item, element, i)) return false;
    ge_check_operands(program, drawing->block, element);
    if (item->output.signal) set_flow(item->output.signal, element->output);
    return !item->output.word.text || add_relay(drawing, "OUTM", &(uint32_t){element->output}, item->output.word);
}

static uint64_t rank_of(const GeItem *item) {
    GeKind kind = item->opcode.instruction->kind;
    return (uint64_t)(kind == GE_JUMP || kind == GE_MCR) << 48 | (uint64_t)item->row << 16 | item->cell;
}

static int compare_items(const void *left, const void *right) {
    uint64_t a = rank_of(*(const GeItem *const *)left), b = rank_of(*(const GeItem *const *)right);
    return (a > b) - (a < b);
}

bool ge_run_network(GeDrawing *drawing) {
    GeItem **items = drawing->items.items;
    uint32_t count = drawing->items.count;
    qsort((void *)items, count, sizeof *items, compare_items);
    for (uint32_t done = 0; done < count; done++) {
        // Every input comes from further left, so some item is always ready.
        uint32_t next = done;
        while (!is_ready(items[next])) next++;
        GeItem *item = items[next];
        memmove((void *)(items + done + 1), (void *)(items + done), (next - done) * sizeof *items);
        if (!run_item(drawing, item)) return false;
    }
    drawing->rung->span.end =
        ge_line_span(drawing->rows[drawing->row_count - 1], 1, drawing->rows[drawing->row_count - 1]->length).end;
    return true;
}
