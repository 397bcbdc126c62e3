// The statements that have a file of their own.
#pragma once
#include "frontend/iec/lower.h"

void lower_case(Context *context, const Stmt *stmt);
void lower_for(Context *context, const Stmt *stmt);
