#include "cli/objects.h"

#include "support/file.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { MAX_OBJECT_BYTES = 1 << 30 };

#define FAIL(objects, ...) diag_error((objects)->diag, (Span){0}, __VA_ARGS__)

typedef struct {
    Declaration declaration;
    const Object *object;
    const Object *definer;
    bool is_disputed;
} Claim;

// ---- Reading

static uint16_t machine_of(const Target *target) {
    if (strncmp(target->triple, "aarch64", 7) == 0) return EM_AARCH64;
    if (strncmp(target->triple, "x86_64", 6) == 0) return EM_X86_64;
    return target->triple[0] == 'i' ? EM_386 : EM_ARM;
}

static void add_object(Objects *objects, const char *name, Bytes content, bool is_member) {
    Object *object =
        ARENA_MAKE(objects->arena, Object, name, elf_read(objects->arena, content), .is_member = is_member);
    if (!object->elf || !object->elf->is_object) {
        if (!is_member) FAIL(objects, "'%s' is damaged, or is not an ELF object", name);
        return;
    }
    const ElfSection *section = elf_section(object->elf, MANIFEST_SECTION);
    for (Bytes rest = section ? section->content : (Bytes){0}; rest.size;) {
        Manifest manifest = {0};
        if (!*rest.bytes) { // Padding, where a partial link has joined several.
            rest = (Bytes){rest.bytes + 1, rest.size - 1};
            continue;
        }
        if (!manifest_read(objects->arena, &rest, &manifest)) {
            FAIL(objects, "'%s' is damaged, or was made by another version of plcc; compile it again", name);
            return;
        }
        VEC_PUSH(objects->arena, object->manifests, manifest);
        VEC_EACH (declaration, manifest.declarations) {
            const Name *key = name_of(objects->names, declaration.name);
            if (is_member && declaration.is_defined && !map_get(&objects->member_defining, key))
                map_put(objects->arena, &objects->member_defining, key, object);
        }
    }
    VEC_PUSH(objects->arena, objects->all, object);
}

static bool read_file(Objects *objects, const char *path, Bytes *content) {
    VEC_PUSH(objects->arena, objects->paths, path);
    if (file_read(objects->arena, path, MAX_OBJECT_BYTES, content)) return true;
    FAIL(objects, "cannot read '%s': %s", path, strerror(errno));
    return false;
}

static void add_file(Objects *objects, const char *path) {
    Arena *arena = objects->arena;
    Bytes content;
    ArchiveMemberVec members = {0};
    if (!read_file(objects, path, &content)) return;
    if (strcasecmp(path_extension(path), ".a") != 0)
        add_object(objects, path, content, false);
    else if (!archive_read(arena, content, &members))
        FAIL(objects, "'%s' is damaged, or is not an archive", path);
    VEC_EACH (member, members) {
        const char *own_path =
            *member.name == '/' ? member.name : arena_format(arena, "%s/%s", path_directory(arena, path), member.name);
        if (member.content.size || content.bytes[2] != 't' || read_file(objects, own_path, &member.content))
            add_object(objects, arena_format(arena, "%s(%s)", path, member.name), member.content, true);
    }
}

// One that is not found may be the runtime's; the linker says so otherwise.
static void add_library(Objects *objects, const char *name) {
    VEC_EACH (input, objects->options->link_inputs) {
        if (strncmp(input, "-L", 2) != 0) continue;
        const char *path = *name == ':' ? arena_format(objects->arena, "%s/%s", input + 2, name + 1)
                                        : arena_format(objects->arena, "%s/lib%s.a", input + 2, name);
        if (access(path, F_OK) != 0) continue;
        add_file(objects, path);
        return;
    }
}

// ---- Choosing

static const char *describe(const Objects *objects, const Manifest *manifest) {
    VEC_EACH (declaration, manifest->declarations)
        if (declaration.is_defined && strcmp(declaration.kind, "TYPE") != 0)
            return arena_format(objects->arena, " (%s '%s')", declaration.kind, declaration.name);
    return "";
}

static void check_kind(Objects *objects, const Object *object, const Manifest *manifest) {
    const char *target = objects->options->backend.target->name;
    const Manifest *first = objects->leader->manifests.items;
    if (strcmp(manifest->target, target) != 0)
        FAIL(objects, "'%s'%s was compiled for the target %s, not %s", object->name, describe(objects, manifest),
             manifest->target, target);
    else if (manifest->runtime_version != PLC_ABI_VERSION)
        FAIL(objects, "'%s'%s was compiled for version %u of the runtime, and this is version %u; compile it again",
             object->name, describe(objects, manifest), manifest->runtime_version, PLC_ABI_VERSION);
    else if (object != objects->leader && (objects->controller == object || objects->controller == objects->leader))
        FAIL(objects, "'%s' is a whole program, and cannot be linked with '%s'", objects->controller->name,
             (objects->controller == object ? objects->leader : object)->name);
    else if (manifest->options.standard != first->options.standard)
        FAIL(objects, "'%s'%s was compiled in %s, but '%s' in %s", object->name, describe(objects, manifest),
             options_mode_name(manifest->options.standard), objects->leader->name,
             options_mode_name(first->options.standard));
}

static void claim(Objects *objects, const Object *object, Declaration declaration) {
    const Name *key = name_of(objects->names, declaration.name);
    Claim *first = map_get(&objects->claims, key);
    if (!first)
        map_put(objects->arena, &objects->claims, key,
                first = ARENA_MAKE(objects->arena, Claim, declaration, .object = object));
    if (declaration.is_defined && first->definer)
        FAIL(objects, "%s '%s' is defined in both '%s' and '%s'", declaration.kind, declaration.name,
             first->definer->name, object->name);
    else if (declaration.fingerprint != first->declaration.fingerprint)
        FAIL(objects, "'%s' and '%s' were compiled with different declarations of %s '%s'; compile the stale one again",
             first->object->name, object->name, declaration.kind, declaration.name);
    if (declaration.is_defined) first->definer = object;
}

static bool choose(Objects *objects, Object *object);

// C names a POU or a global by its symbol: plc.NAME or plc.data.NAME, perhaps with more after it.
static void choose_for_symbol(Objects *objects, const char *symbol) {
    objects->is_called_from_c = true;
    symbol += strlen(strncmp(symbol, "plc.data.", 9) == 0 ? "plc.data." : "plc.");
    for (size_t length = 1; length <= strlen(symbol); length++)
        if (symbol[length] == '.' || !symbol[length])
            choose(objects, map_get(&objects->member_defining, name_intern(objects->names, symbol, length)));
}

static void note_foreign_symbols(Objects *objects, const Object *object) {
    VEC_EACH (symbol, object->elf->symbols)
        if (symbol.section == SHN_UNDEF && strncmp(symbol.name, "plc.", 4) == 0)
            choose_for_symbol(objects, symbol.name);
}

static bool choose(Objects *objects, Object *object) {
    if (!object || object->is_chosen) return false;
    object->is_chosen = true;
    if (!object->manifests.count) {
        if (object->elf->machine != machine_of(objects->options->backend.target))
            FAIL(objects, "'%s' was not compiled for the target %s", object->name,
                 objects->options->backend.target->name);
        const ElfSymbol *entry = elf_symbol(object->elf, "main");
        objects->defines_main |= entry && entry->binding != STB_LOCAL;
        note_foreign_symbols(objects, object);
        return true;
    }
    VEC_PUSH(objects->arena, objects->chosen, object);
    if (!objects->leader) objects->leader = object;
    if (!objects->controller && elf_symbol(object->elf, "plc_program")) objects->controller = object;
    VEC_EACH (manifest, object->manifests) {
        uint32_t errors = objects->diag->error_count;
        check_kind(objects, object, &manifest);
        if (objects->diag->error_count > errors) return true;
        VEC_EACH (declaration, manifest.declarations) claim(objects, object, declaration);
    }
    return true;
}

static bool choose_definers(Objects *objects, DeclarationVec declarations) {
    bool has_grown = false;
    VEC_EACH (declaration, declarations) {
        const Name *key = name_of(objects->names, declaration.name);
        const Claim *known = map_get(&objects->claims, key);
        if (!declaration.is_defined && !(known && known->definer))
            has_grown |= choose(objects, map_get(&objects->member_defining, key));
    }
    return has_grown;
}

bool objects_choose_for(Objects *objects, DeclarationVec declarations) {
    // As with any linker, what the sources define hides an archive's.
    VEC_EACH (declaration, declarations)
        if (declaration.is_defined)
            map_put(objects->arena, &objects->member_defining, name_of(objects->names, declaration.name), NULL);
    bool has_grown = choose_definers(objects, declarations);
    VEC_EACH (object, objects->chosen)
        VEC_EACH (manifest, object->manifests) has_grown |= choose_definers(objects, manifest.declarations);
    return has_grown;
}

Objects *objects_open(Arena *arena, Diagnostics *diag, const Options *options) {
    Objects *objects = ARENA_MAKE(arena, Objects, arena, diag, options, .names = name_table_new(arena));
    VEC_EACH (input, options->link_inputs) {
        if (input[0] != '-') add_file(objects, input);
        if (strncmp(input, "-l", 2) == 0) add_library(objects, input + 2);
    }
    VEC_EACH (object, objects->all)
        if (!object->is_member) choose(objects, object);
    VEC_EACH (object, objects->all)
        if (object->is_member && !object->manifests.count) note_foreign_symbols(objects, object);
    if (options->sources.count) return objects;
    bool has_only_archives = !objects->leader;
    VEC_EACH (object, objects->all)
        if (has_only_archives && object->manifests.count) choose(objects, object);
    objects_choose_for(objects, (DeclarationVec){0});
    return objects;
}

// ---- Against the sources

const Declaration *objects_declaration(const Objects *objects, const char *name) {
    const Claim *known = map_get(&objects->claims, name_of(objects->names, name));
    return known ? &known->declaration : NULL;
}

void objects_check_against(Objects *objects, DeclarationVec declarations) {
    VEC_EACH (declaration, declarations) {
        const Claim *known = map_get(&objects->claims, name_of(objects->names, declaration.name));
        if (!known) continue;
        const char *object = (known->definer ? known->definer : known->object)->name;
        if (declaration.is_defined && known->definer)
            diag_error(objects->diag, declaration.span, "%s '%s' is also defined in '%s'", declaration.kind,
                       declaration.name, object);
        else if (declaration.fingerprint != known->declaration.fingerprint)
            diag_error(objects->diag, declaration.span,
                       "'%s' is stale: it was compiled with another declaration of %s '%s'", object, declaration.kind,
                       declaration.name);
    }
}

void objects_leave_out(const Objects *objects, IrModule *module) {
    Map defined = {0};
    VEC_EACH (object, objects->chosen)
        VEC_EACH (symbol, object->elf->symbols)
            if (symbol.section != SHN_UNDEF && symbol.binding == STB_GLOBAL)
                map_put(objects->arena, &defined, name_of(objects->names, symbol.name), object);
    VEC_EACH (function, module->functions)
        if (function->linkage == IR_EXPORTED && map_get(&defined, name_of(objects->names, function->symbol)))
            function->linkage = IR_IMPORTED;
    VEC_EACH (global, module->globals)
        if (global->linkage == IR_EXPORTED && map_get(&defined, name_of(objects->names, global->name)))
            global->linkage = IR_IMPORTED;
}
