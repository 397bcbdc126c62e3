// What a port with a command line and files defines besides rtlib/port.h: Linux, and bare metal under semihosting.
// A function that gives a text has failed, for that reason; NULL is success.
#pragma once
#include "rtlib/options.h"
#include "rtlib/port.h"

// The controller's main function, which the port calls without the program's name. Gives the exit status.
int plc_main(int count, char **arguments);

// Zeroed memory that is never given back, or NULL.
void *plc_host_reserve(size_t size);
// From now on plc_watchdog_sample is called, several times within the limit.
void plc_host_start_watchdog(int64_t limit_ns);
// Run the controller in real time, and the console of another one. Each gives the exit status.
int plc_host_run_controller(const PlcOptions *options);
int plc_host_attach(const char *path);

typedef struct {
    uint8_t *bytes;
    size_t size;
} PlcBytes;

extern const char plc_host_no_such_file[], plc_no_memory[];

// The content is reserved memory.
const char *plc_host_read_file(const char *path, PlcBytes *content);
// Opens an empty file for writing.
const char *plc_host_create_file(const char *path, int *file);
const char *plc_host_write_file(int file, const void *bytes, size_t size);
const char *plc_host_close_file(int file);
// Keeps other controllers away from a file, which need not exist yet. May change the path to the file's real one.
const char *plc_host_claim_file(const char **path);
// Whenever the power fails, `path` has the old content or the new. `draft_path` lies in the same folder.
const char *plc_host_replace_file(const char *path, const char *draft_path, PlcBytes content);

// Has another thread call `job` again and again. False if the port cannot.
bool plc_host_start_job(void (*job)(void), int64_t period_ns);
void plc_host_end_jobs(void);
