// Who takes how much memory.
#pragma once
#include "backend/report/report.h"

typedef struct {
    const char *name;
    const char *type; // Of an instance.
    uint64_t flash, ram, retain;
    uint32_t instances; // Of a POU.
} Share;

typedef VEC(Share *) ShareVec;

typedef struct {
    uint64_t flash, ram, retain;
    ShareVec parts; // These add up to the totals.
    ShareVec pous;  // A POU's RAM is that of all its instances, with those within them.
    ShareVec instances;
} Usage;

Usage usage_measure(const Report *report);
