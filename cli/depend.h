// Dependency files for make.
#pragma once
#include "cli/options.h"

// A rule that makes `product` depend on `files`, of which the first is the source that was named. Reports a path
// that make cannot spell.
Bytes depend_rule(Diagnostics *diag, const DependOptions *options, const char *product, StringVec files);
