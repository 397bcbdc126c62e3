#include "backend/target.h"

#include <string.h>

static const Target targets[] = {
#include "backend/targets.inc"
};

const Target *target_at(size_t index) {
    return index < COUNT_OF(targets) ? &targets[index] : NULL;
}

const Target *target_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(targets); i++)
        if (strcmp(targets[i].name, name) == 0) return &targets[i];
    return NULL;
}

bool target_has_cpu(const Target *target, const char *cpu) {
    for (const char *const *known = target->cpus; *known; known++)
        if (strcmp(*known, cpu) == 0) return true;
    return false;
}
