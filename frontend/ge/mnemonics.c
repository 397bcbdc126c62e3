// Writes a program that was read from a printout as a mnemonic list.
//
// Coils and functions keep their order. The contacts between them are gathered into series and parallel groups and
// written just before the statement that needs them. A flow with several uses becomes a FORK where those uses nest, and
// is kept under a $ name where they do not. If a contact would then see a write that it did not see in the drawing,
// the rung is written element by element instead.
#include "frontend/ge/operands.h"

#include <stdlib.h>
#include <string.h>

enum { NO_FLOW = UINT32_MAX, MAX_ATTEMPTS = 8 };

// One contact, or groups in series or in parallel. An empty series is a plain wire.
typedef struct Group {
    const GeElement *contact;
    uint32_t position; // Of the contact in its rung.
    bool is_parallel;
    VEC(struct Group *) parts;
} Group;

typedef struct {
    uint32_t source;
    Group *group;
} Edge;

typedef struct {
    VEC(Edge) edges; // A flow is the OR of these. A function's output has none.
    uint32_t use_count;
    bool needs_name;
    // Of one attempt.
    uint32_t uses_left, name;
} Node;

typedef struct {
    GeProgram *program;
    Arena *arena;
    const GeBlock *block;
    const GeRung *rung;
    Node *nodes;
    bool is_literal, names_wires;

    // Of one attempt.
    StringVec lines;
    VEC(uint32_t) forks;
    VEC(uint32_t) written; // The positions of the coils and functions so far.
    uint32_t top;          // The flow on top of the stack, unless it is spoken for.
    uint32_t held_count;   // Of flows that wait on the stack.
    uint32_t name_count;
    bool follows_output, has_failed, has_hazard;
} Writer;

static GeKind kind_of(const GeElement *element) {
    return element->opcode.instruction->kind;
}

// ---- Spelling

static bool can_declare(const char *name) {
    for (const char *at = name; *at; at++)
        if ((unsigned char)*at >= 0xE0 || *at == ';' || (unsigned char)*at == 0xC2) return false;
    return !strchr("%&$", *name) && !strstr(name, "(*") && strcmp(name, "(") != 0 && !ge_is_constant(name);
}

static bool can_use(const char *name) {
    return can_declare(name) && !strchr(name, '=') && strcasecmp(name, "NOT") != 0 && strcasecmp(name, "BLK") != 0 &&
           strcasecmp(name, "FLOW") != 0;
}

static const char *spell_system_bit(Writer *writer, const char *name, uint32_t number) {
    if (!ge_nickname_find(writer->program, writer->block, name)->span.begin) return name;
    return ge_address_spelling(writer->program, &(GeOperand){.table = GE_S, .index = number - 1});
}

static const char *spell_operand(Writer *writer, const GeOperand *operand) {
    if (operand->kind == GE_OPERAND_WIRE)
        return writer->names_wires ? arena_format(writer->arena, "$D%u", operand->index + 1) : "FLOW";
    if (operand->spelling && (operand->kind != GE_OPERAND_REFERENCE || can_use(operand->spelling)))
        return operand->spelling;
    if (operand->table == GE_S && operand->index == GE_ALW_OFF - 1)
        return spell_system_bit(writer, "ALW_OFF", GE_ALW_OFF);
    return ge_address_spelling(writer->program, operand);
}

static void put(Writer *writer, const char *head, const char *rest) {
    VEC_PUSH(writer->arena, writer->lines, *rest ? arena_format(writer->arena, "%-7s %s", head, rest) : head);
    writer->follows_output = false;
}

// ---- Groups of contacts

static Group *combine(Arena *arena, Group *first, Group *second, bool is_parallel) {
    Group *group = first;
    if (first->contact || first->is_parallel != is_parallel) {
        group = ARENA_MAKE(arena, Group, .is_parallel = is_parallel);
        VEC_PUSH(arena, group->parts, first);
    }
    if (second->contact || second->is_parallel != is_parallel)
        VEC_PUSH(arena, group->parts, second);
    else
        VEC_EACH (part, second->parts) VEC_PUSH(arena, group->parts, part);
    return group->parts.count == 1 ? group->parts.items[0] : group;
}

static bool is_wire(const Group *group) {
    return !group->contact && !group->parts.count;
}

// Adds an edge to a node, taking in whatever lies before it and leads nowhere else.
static void add_edge(Writer *writer, Node *node, Edge edge) {
    Node *source = &writer->nodes[edge.source];
    if (!writer->is_literal && source->use_count == 1 && source->edges.count &&
        (source->edges.count == 1 || is_wire(edge.group))) {
        VEC_EACH (earlier, source->edges)
            add_edge(writer, node,
                     (Edge){earlier.source, is_wire(edge.group)
                                                ? earlier.group
                                                : combine(writer->arena, earlier.group, edge.group, false)});
        return;
    }
    for (uint32_t i = 0; !writer->is_literal && i < node->edges.count; i++) {
        Edge twin = node->edges.items[i];
        if (twin.source != edge.source) continue;
        memmove(&node->edges.items[i], &node->edges.items[i + 1], (--node->edges.count - i) * sizeof(Edge));
        source->use_count--;
        add_edge(writer, node, (Edge){edge.source, combine(writer->arena, twin.group, edge.group, true)});
        return;
    }
    VEC_PUSH(writer->arena, node->edges, edge);
}

static bool is_stacked(const GeElement *element, uint32_t index) {
    return element->operands[index].kind == GE_OPERAND_FLOW &&
           element->opcode.instruction->parameters[index].mode == GE_FLOW_IN;
}

static void build_nodes(Writer *writer) {
    const GeRung *rung = writer->rung;
    Node *nodes = writer->nodes = ARENA_ARRAY(writer->arena, Node, rung->flow_count);
    VEC_EACH (element, rung->elements) {
        nodes[element->input].use_count++;
        if (kind_of(element) == GE_JOIN) nodes[element->second_input].use_count++;
        for (uint32_t i = 0; element->opcode.instruction->parameters[i].name; i++)
            if (is_stacked(element, i)) nodes[element->operands[i].index].use_count++;
    }
    VEC_EACH (element, rung->elements) {
        Node *node = &nodes[element->output];
        if (kind_of(element) == GE_CONTACT)
            add_edge(writer, node,
                     (Edge){element->input,
                            ARENA_MAKE(writer->arena, Group, .contact = element, .position = element_index)});
        if (kind_of(element) != GE_JOIN) continue;
        add_edge(writer, node, (Edge){element->input, ARENA_NEW(writer->arena, Group)});
        add_edge(writer, node, (Edge){element->second_input, ARENA_NEW(writer->arena, Group)});
    }
}

static bool may_change(const GeElement *effect, const GeElement *contact) {
    const GeInstruction *row = effect->opcode.instruction;
    if (row->kind == GE_CALL) return true;
    if (!ge_parameter_count(contact->opcode.instruction)) return !row->parameters[0].name;
    const GeOperand *bit = contact->operands;
    bool is_constant = bit->table == GE_S && (bit->index == GE_ALW_ON - 1 || bit->index == GE_ALW_OFF - 1);
    if (row->kind == GE_FUNCTION && ge_is_system(bit->table) && !is_constant) return true;
    for (uint32_t i = 0; row->parameters[i].name; i++) {
        const GeOperand *operand = &effect->operands[i];
        int extent = row->parameters[i].extent;
        if (operand->kind != GE_OPERAND_REFERENCE || operand->table != bit->table) continue;
        if (extent == GE_BY_REQUEST || extent == GE_BY_IO_RANGE) return true;
        if (ge_writes_operand(effect, i) && bit->index - operand->index < ge_operand_bits(operand)) return true;
    }
    return false;
}

static void put_load(Writer *writer, const char *operand) {
    if (writer->follows_output) put(writer, "PUSH", "");
    put(writer, "LD", operand);
}

// `head` is LD, AND or OR.
static void put_contact(Writer *writer, const char *head, const Group *group) {
    const GeElement *contact = group->contact;
    VEC_EACH (position, writer->written)
        writer->has_hazard |=
            contact && position > group->position && may_change(writer->rung->elements.items[position], contact);
    const char *kind = contact ? ge_opcode_spelling(writer->arena, contact->opcode) : "&NOCON";
    const char *operand = !contact ? spell_system_bit(writer, "ALW_ON", GE_ALW_ON)
                          : ge_parameter_count(contact->opcode.instruction) ? spell_operand(writer, contact->operands)
                                                                            : "";
    if (strcmp(kind, "&NCCON") == 0)
        head = arena_format(writer->arena, "%s NOT", head);
    else if (strcmp(kind, "&NOCON") != 0)
        operand = arena_format(writer->arena, "%s%s%s", kind, *operand ? " " : "", operand);
    if (*head == 'L' && writer->follows_output) put(writer, "PUSH", "");
    put(writer, head, operand);
}

static void load_group(Writer *writer, const Group *group);

// Joins a group to the flow on top of the stack.
static void join_group(Writer *writer, const Group *group, bool in_parallel) {
    const char *head = in_parallel ? "OR" : "AND";
    if (!group->contact && group->is_parallel == in_parallel) {
        VEC_EACH (part, group->parts) join_group(writer, part, in_parallel);
    } else if (!group->parts.count) {
        put_contact(writer, head, group);
    } else {
        load_group(writer, group);
        put(writer, in_parallel ? "OR BLK" : "AND BLK", "");
    }
}

static void load_group(Writer *writer, const Group *group) {
    if (!group->parts.count) put_contact(writer, "LD", group);
    VEC_EACH (part, group->parts) {
        if (part_index)
            join_group(writer, part, group->is_parallel);
        else
            load_group(writer, part);
    }
}

// ---- Flows

static bool is_forked(const Writer *writer, uint32_t flow) {
    VEC_EACH (fork, writer->forks)
        if (fork == flow) return true;
    return false;
}

static bool top_would_be_lost(const Writer *writer) {
    return writer->top != NO_FLOW && writer->top != GE_RAIL && writer->nodes[writer->top].uses_left &&
           !writer->nodes[writer->top].name && !is_forked(writer, writer->top);
}

static const char *name_of_flow(Writer *writer, uint32_t flow) {
    Node *node = &writer->nodes[flow];
    if (!node->name) node->name = ++writer->name_count;
    return arena_format(writer->arena, "$%u", node->name);
}

static void leave_top(Writer *writer) {
    if (top_would_be_lost(writer)) put(writer, "KEEP", name_of_flow(writer, writer->top));
    writer->top = NO_FLOW;
}

// The next statement uses up the flow on top of the stack.
static void spend_top(Writer *writer) {
    uint32_t flow = writer->top;
    if (top_would_be_lost(writer) && !writer->nodes[flow].needs_name && !writer->held_count) {
        put(writer, "FORK", "");
        VEC_PUSH(writer->arena, writer->forks, flow);
    } else if (top_would_be_lost(writer)) {
        leave_top(writer);
        put_load(writer, name_of_flow(writer, flow));
    }
    writer->top = NO_FLOW;
}

static void give_up_fork(Writer *writer, uint32_t flow) {
    writer->nodes[flow].needs_name = writer->has_failed = true;
}

static void return_to_fork(Writer *writer, uint32_t flow) {
    if (writer->held_count) give_up_fork(writer, flow);
    for (; VEC_LAST(writer->forks) != flow; writer->forks.count--) {
        if (writer->nodes[VEC_LAST(writer->forks)].uses_left) give_up_fork(writer, VEC_LAST(writer->forks));
        put(writer, "END_FORK", "");
    }
    put(writer, "BRANCH", "");
}

static void take(Writer *writer, uint32_t flow);

static void put_edge(Writer *writer, Edge edge, bool is_first) {
    if (edge.source == GE_RAIL && is_first) {
        leave_top(writer);
        load_group(writer, edge.group);
    } else if (edge.source == GE_RAIL) {
        join_group(writer, edge.group, true);
    } else {
        take(writer, edge.source);
        spend_top(writer);
        join_group(writer, edge.group, false);
        if (!is_first) put(writer, "OR BLK", "");
    }
}

// Brings a flow to the top of the stack.
static void obtain(Writer *writer, uint32_t flow) {
    Node *node = &writer->nodes[flow];
    if (writer->top == flow) return;
    if (node->name || flow == GE_RAIL) {
        leave_top(writer);
        put_load(writer, node->name ? name_of_flow(writer, flow) : spell_system_bit(writer, "ALW_ON", GE_ALW_ON));
    } else if (is_forked(writer, flow)) {
        leave_top(writer);
        return_to_fork(writer, flow);
    } else {
        uint32_t first = 0;
        VEC_EACH (edge, node->edges)
            if (edge.source == writer->top) first = edge_index;
        if (node->edges.count) put_edge(writer, node->edges.items[first], true);
        writer->held_count++;
        VEC_EACH (edge, node->edges)
            if (edge_index != first) put_edge(writer, edge, false);
        writer->held_count--;
    }
    writer->top = flow;
}

static void take(Writer *writer, uint32_t flow) {
    obtain(writer, flow);
    writer->nodes[flow].uses_left--;
}

// ---- Coils and functions

static void stack_inputs(Writer *writer, const GeElement *element) {
    uint32_t count = 0;
    for (uint32_t i = 0; element->opcode.instruction->parameters[i].name; i++) count += is_stacked(element, i);
    if (element->input == GE_RAIL && !count && !writer->lines.count) return;
    take(writer, element->input);
    spend_top(writer);
    for (uint32_t i = 0; element->opcode.instruction->parameters[i].name; i++) {
        if (!is_stacked(element, i)) continue;
        writer->held_count++;
        take(writer, element->operands[i].index);
        spend_top(writer);
    }
    writer->held_count = 0;
}

static void put_function(Writer *writer, const GeElement *element) {
    const GeInstruction *row = element->opcode.instruction;
    stack_inputs(writer, element);
    uint32_t top = element->output;
    const char *text = ge_opcode_spelling(writer->arena, element->opcode);
    if (row->flags & GE_TIME_BASE) text = arena_format(writer->arena, "%-7s %gs", text, element->time_base / 10000.0);
    for (uint32_t i = 0; row->parameters[i].name; i++) {
        const GeOperand *operand = &element->operands[i];
        if (operand->kind == GE_OPERAND_NONE || is_stacked(element, i)) continue;
        bool is_flow = operand->kind == GE_OPERAND_FLOW;
        bool goes_on = is_flow && !writer->nodes[top].use_count && writer->program->family->has_data_flow &&
                       !ge_nickname_find(writer->program, writer->block, "FLOW");
        if (goes_on) top = operand->index;
        const char *value = goes_on   ? "FLOW"
                            : is_flow ? name_of_flow(writer, operand->index)
                                      : spell_operand(writer, operand);
        text = arena_format(writer->arena, "%-7s %s=%s", text, row->parameters[i].name, value);
    }
    if (element->length != 1) text = arena_format(writer->arena, "%s LEN=%u", text, element->length);
    put(writer, text, "");
    writer->top = top;
}

static void put_effect(Writer *writer, const GeElement *element) {
    const char *head = ge_opcode_spelling(writer->arena, element->opcode);
    switch (kind_of(element)) {
    case GE_COIL:
        take(writer, element->input);
        put(writer, head,
            ge_parameter_count(element->opcode.instruction) ? spell_operand(writer, element->operands) : "");
        break;
    case GE_FUNCTION: put_function(writer, element); break;
    case GE_CALL:
    case GE_JUMP:
    case GE_MCR:
        stack_inputs(writer, element);
        put(writer, head, element->name->upper);
        writer->top = kind_of(element) == GE_CALL ? element->output : NO_FLOW;
        break;
    case GE_COMMENT: put(writer, head, element->text); break;
    default: put(writer, head, element->name ? element->name->upper : ""); break;
    }
    writer->follows_output = true;
}

static void attempt(Writer *writer) {
    writer->lines.count = writer->forks.count = writer->written.count = writer->name_count = 0;
    writer->follows_output = writer->has_failed = writer->has_hazard = false;
    writer->top = NO_FLOW;
    for (uint32_t flow = 0; flow < writer->rung->flow_count; flow++) {
        writer->nodes[flow].uses_left = writer->nodes[flow].use_count;
        writer->nodes[flow].name = 0;
    }
    VEC_EACH (element, writer->rung->elements) {
        if (kind_of(element) == GE_CONTACT || kind_of(element) == GE_JOIN) {
            if (writer->is_literal) obtain(writer, element->output);
            continue;
        }
        put_effect(writer, element);
        VEC_PUSH(writer->arena, writer->written, element_index);
    }
    for (; writer->forks.count; writer->forks.count--) put(writer, "END_FORK", "");
}

// FLOW reads only the latest result.
static bool needs_wire_names(Writer *writer) {
    uint32_t latest = 0;
    VEC_EACH (element, writer->rung->elements) {
        uint32_t before = latest;
        for (uint32_t i = 0; element->opcode.instruction->parameters[i].name; i++) {
            if (element->operands[i].kind != GE_OPERAND_WIRE) continue;
            if (element->opcode.instruction->parameters[i].mode == GE_WRITES)
                latest = element->operands[i].index;
            else if (element->operands[i].index != before)
                return true;
        }
    }
    return ge_nickname_find(writer->program, writer->block, "FLOW");
}

static void name_every_flow(Writer *writer) {
    for (uint32_t flow = 0; flow < writer->rung->flow_count; flow++) writer->nodes[flow].needs_name = true;
}

static void write_rung(GeProgram *program, const GeBlock *block, const GeRung *rung, FILE *stream) {
    Writer writer = {.program = program, .arena = arena_new(), .block = block, .rung = rung};
    writer.names_wires = needs_wire_names(&writer);
    build_nodes(&writer);
    attempt(&writer);
    for (int count = 1; writer.has_failed; count++) {
        if (count == MAX_ATTEMPTS) name_every_flow(&writer);
        attempt(&writer);
    }
    if (writer.has_hazard) {
        writer.is_literal = true;
        build_nodes(&writer);
        name_every_flow(&writer);
        attempt(&writer);
    }
    fputc('\n', stream);
    if (rung->elements.count && kind_of(rung->elements.items[0]) != GE_COMMENT)
        fprintf(stream, "RUNG %u\n", rung->number);
    VEC_EACH (line, writer.lines) fprintf(stream, "%s\n", line);
    arena_free(writer.arena);
}

static void write_nickname(GeProgram *program, const GeNickname *nickname, FILE *stream) {
    const char *name = nickname->spelling ? nickname->spelling : "",
               *address = ge_address_spelling(program, &nickname->reference);
    fprintf(stream, "%-8s %-7s ", *name && can_declare(name) ? "NICKNAME" : ";", name);
    if (nickname->description)
        fprintf(stream, "%-8s ; %s\n", address, nickname->description);
    else
        fprintf(stream, "%s\n", address);
}

void ge_write_mnemonics(GeProgram *program, FILE *stream) {
    fprintf(stream, "; A GE Series %s program, from its Logicmaster printout.\n", program->family->name);
    if (program->name) fprintf(stream, "PROGRAM %s\n", program->name->upper);
    VEC_EACH (block, program->blocks) {
        if (block->name) fprintf(stream, "\nBLOCK %s\n", block->name->upper);
        if (block->nicknames.count) fputc('\n', stream);
        VEC_EACH (nickname, block->nicknames) write_nickname(program, nickname, stream);
        VEC_EACH (rung, block->rungs) write_rung(program, block, rung, stream);
        if (block->name) fprintf(stream, "\nEND_BLOCK\n");
    }
}
