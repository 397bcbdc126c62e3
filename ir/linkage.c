#include "ir/passes.h"
#include "ir/uses.h"

static void export(IrLinkage *linkage) {
    if (*linkage == IR_PRIVATE) *linkage = IR_EXPORTED;
}

void ir_export_all(IrModule *module) {
    VEC_EACH (function, module->functions)
        if (ir_is_users_function(module, function)) export(&function->linkage);
    if (module->hooks[PLC_HOOK_INITIALISE]) export(&module->hooks[PLC_HOOK_INITIALISE]->linkage);
    VEC_EACH (area, module->areas) export(&area->linkage);
    VEC_EACH (symbol, module->symbols->fields) {
        const IrPlace *root = ir_place_root(symbol->alias);
        if (root->kind == IR_PLACE_VARIABLE && !root->variable->bytes) export(&root->variable->linkage);
    }
}

void ir_drop_imported_bodies(IrModule *module) {
    VEC_EACH (function, module->functions)
        if (function->linkage == IR_IMPORTED) function->blocks.count = 0;
}
