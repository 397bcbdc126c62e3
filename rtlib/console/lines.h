// Scenarios and configuration files, line by line, however they were saved: UTF-8, UTF-16 or Windows-1252, with or
// without a byte-order mark, with any line ends and a final Ctrl-Z.
#pragma once
#include "rtlib/console/words.h"
#include "rtlib/host.h"

typedef struct {
    PlcWord rest;    // In UTF-8. It lasts, and may be written to.
    unsigned number; // Of the last line given.
} PlcLines;

// These give the reason for failing, or NULL.
const char *plc_lines_open(PlcLines *lines, const char *path);
const char *plc_lines_decode(PlcLines *lines, PlcBytes content);
// Gives the next line that holds anything, trimmed and without its comment.
bool plc_lines_next(PlcLines *lines, PlcWord *line);
