// Says why a link failed in the terms of the source, where it can, and else in the linker's own words.
#pragma once
#include "cli/link.h"
#include "cli/objects.h"
#include "cli/product.h"

void link_errors_report(Product *product, const Objects *objects, const LinkJob *job, const char *messages);
