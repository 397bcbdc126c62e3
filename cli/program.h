// From a module and objects to an executable or a flash image, with its reports.
#pragma once
#include "cli/objects.h"
#include "cli/product.h"

// Where `objects` has a controller, the product's module only describes it, and no code is made for it.
void program_build(Product *product, const Objects *objects);
