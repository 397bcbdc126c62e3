// Reads mnemonic lists: first the blocks and nicknames, which may be declared after their use, then the rungs.
#include "frontend/ge/list.h"

#include "frontend/ge/ge.h"
#include "frontend/ge/operands.h"
#include "rtlib/literal/time.h"

#include <string.h>

GeOpcode ge_list_opcode(GeList *list, const char *head) {
    GeProgram *program = list->program;
    const Name *name = ge_name(program, head);
    GeOpcode *opcode = map_get(&list->opcodes, name);
    if (!opcode) {
        opcode = ARENA_NEW(program->arena, GeOpcode);
        *opcode = ge_opcode_named(program->family->mask, name->upper);
        map_put(program->arena, &list->opcodes, name, opcode);
    }
    return *opcode;
}

GeArgumentStyle ge_list_argument_style(GeList *list, const char *head) {
    const GeInstruction *row = ge_list_opcode(list, head).instruction;
    if (row && row->kind == GE_COMMENT) return GE_TAKES_TEXT;
    return row && row->kind == GE_FUNCTION ? GE_TAKES_PARAMETERS : GE_TAKES_OPERANDS;
}

bool ge_statement_has(GeProgram *program, const GeStatement *statement, unsigned least, unsigned most,
                      const char *wanted) {
    unsigned count = 0;
    LIST_EACH (argument, statement->arguments) {
        if (++count <= most) continue;
        ge_error(program, argument->value.span, "unexpected '%s'; %s takes %s", argument->value.text,
                 statement->head.text, wanted);
        return false;
    }
    if (count < least) ge_error(program, statement->span, "%s needs %s", statement->head.text, wanted);
    return count >= least;
}

typedef struct {
    GeList list;
    GeBlock *block;   // NULL between blocks.
    GeBlock **owners; // For each statement of logic, its block.
} Reader;

static bool is(const GeStatement *statement, const char *keyword) {
    return strcmp(statement->head.text, keyword) == 0;
}

static void declare_nickname(Reader *reader, const GeStatement *statement) {
    GeProgram *program = reader->list.program;
    if (!ge_statement_has(program, statement, 2, 2, "a name and an address")) return;
    GeWord name = statement->arguments->value;
    if (strchr("%&$", *name.text) || ge_is_constant(name.text))
        ge_error(program, name.span, "'%s' cannot be a nickname", name.text);
    else
        ge_nickname_add(program, reader->block ? reader->block : program->blocks.items[0], name,
                        statement->arguments->next->value, statement->remark);
}

static void declare_block(Reader *reader, const GeStatement *statement) {
    GeProgram *program = reader->list.program;
    if (reader->block && reader->block->name)
        ge_error(program, statement->head.span, "expected END_BLOCK for %s before this BLOCK",
                 reader->block->name->upper);
    const GeArgument *name = statement->arguments;
    reader->block = ge_block_add(program, name ? name->value : statement->head);
    const char *wanted = "a name, and perhaps EVERY and a time or ON and an input";
    if (!ge_statement_has(program, statement, name && name->next ? 3 : 1, 3, wanted) || !name || !name->next) return;

    GeWord keyword = name->next->value, value = name->next->next->value;
    if (strcasecmp(keyword.text, "EVERY") == 0) {
        int64_t *interval = &reader->block->interval_ns;
        const char *start = strncasecmp(value.text, "T#", 2) == 0 ? value.text + 2 : value.text;
        if (!plc_parse_duration(start, strlen(start), interval) || *interval <= 0)
            ge_error(program, value.span, "'%s' is no interval such as 100ms", value.text);
    } else if (strcasecmp(keyword.text, "ON") != 0) {
        ge_error(program, keyword.span, "expected EVERY or ON, not '%s'", keyword.text);
    } else if (!program->family->has_interrupt_blocks) {
        ge_error(program, keyword.span, "the %s has no interrupt blocks", program->family->name);
    } else {
        reader->block->trigger = (GeOperand){.spelling = value.text, .span = value.span};
    }
}

static void resolve_trigger(GeProgram *program, GeBlock *block) {
    GeWord word = {block->trigger.spelling, block->trigger.span};
    if (word.text && ge_read_reference(program, block, word, &block->trigger) && block->trigger.table != GE_I)
        ge_error(program, word.span, "only a %%I input can trigger an interrupt block");
}

// Returns false if the statement is logic.
static bool declare(Reader *reader, const GeStatement *statement) {
    GeProgram *program = reader->list.program;
    if (is(statement, "NICKNAME")) {
        declare_nickname(reader, statement);
    } else if (is(statement, "BLOCK")) {
        declare_block(reader, statement);
    } else if (is(statement, "END_BLOCK")) {
        if (!reader->block || !reader->block->name) ge_error(program, statement->span, "END_BLOCK without a BLOCK");
        ge_statement_has(program, statement, 0, 0, "nothing");
        reader->block = NULL;
    } else if (is(statement, "PROGRAM")) {
        if (program->name || program->blocks.count > 1)
            ge_error(program, statement->span, "PROGRAM stands once, before the blocks");
        else if (ge_statement_has(program, statement, 1, 1, "a name"))
            program->name = ge_name(program, statement->arguments->value.text);
    } else {
        return false;
    }
    return true;
}

static void declare_all(Reader *reader) {
    GeList *list = &reader->list;
    GeProgram *program = list->program;
    bool is_astray = false;
    for (uint32_t i = 0; i < list->statements.count; i++) {
        const GeStatement *statement = &list->statements.items[i];
        if (declare(reader, statement)) continue;
        reader->owners[i] = reader->block;
        if (reader->block || ge_list_argument_style(list, statement->head.text) == GE_TAKES_TEXT) continue;
        if (!is_astray)
            ge_error(program, statement->span, "logic outside a block; the main program comes before the blocks");
        is_astray = true;
    }
    if (reader->block && reader->block->name)
        ge_error(program, reader->block->span, "the block %s has no END_BLOCK", reader->block->name->upper);
    VEC_EACH (block, program->blocks) resolve_trigger(program, block);
}

static void build_rungs(Reader *reader) {
    GeList *list = &reader->list;
    for (uint32_t i = 0; i < list->statements.count;) {
        GeBlock *block = reader->owners[i];
        if (!block) {
            i++;
            continue;
        }
        GeRungBuilder *builder = ge_rung_builder_new(list, block);
        for (; i < list->statements.count && (!reader->owners[i] || reader->owners[i] == block); i++)
            if (reader->owners[i]) ge_rung_builder_add(builder, &list->statements.items[i]);
        ge_rung_builder_finish(builder);
    }
}

GeProgram *ge_list_program(Compilation *compilation, const GeFamily *family) {
    GeProgram *program = ge_program_new(compilation, family);
    Reader reader = {.list.program = program, .block = program->blocks.items[0]};
    VEC_EACH (source, compilation->inputs) ge_list_read(&reader.list, source);
    if (compilation->diag->error_count) return NULL;
    reader.owners = ARENA_ARRAY(program->arena, GeBlock *, reader.list.statements.count);
    declare_all(&reader);
    build_rungs(&reader);
    ge_check(program);
    return compilation->diag->error_count ? NULL : program;
}

static void compile(Compilation *compilation, const GeFamily *family) {
    GeProgram *program = ge_list_program(compilation, family);
    if (program && !compilation->options->checks_only) ge_lower(program);
}

void ge30_compile(Compilation *compilation) {
    compile(compilation, &ge_90_30);
}

void ge70_compile(Compilation *compilation) {
    compile(compilation, &ge_90_70);
}
