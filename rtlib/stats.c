#include "rtlib/stats.h"

#include "rtlib/host.h"
#include "rtlib/realtime.h"
#include "rtlib/writer.h"

// Each doubling has 64 buckets, so a percentile is right to 1.6 %, in fixed memory however long the run.
enum { STEP_BITS = 6, STEPS = 1 << STEP_BITS, BUCKETS = 36 * STEPS };

typedef struct {
    uint64_t count, sum_ns, min_ns, max_ns;
    uint64_t buckets[BUCKETS];
} Histogram;

typedef struct {
    Histogram scan, lateness;
    uint64_t overruns;
} TaskStats;

static TaskStats *stats;

static uint64_t bucket_floor(uint32_t bucket) {
    return bucket < STEPS ? bucket : (uint64_t)(STEPS + bucket % STEPS) << (bucket / STEPS - 1);
}

static void record(Histogram *histogram, int64_t signed_ns) {
    uint64_t ns = signed_ns > 0 ? (uint64_t)signed_ns : 0;
    uint32_t shift = ns < STEPS ? 0 : (uint32_t)(63 - STEP_BITS - __builtin_clzll(ns));
    uint64_t bucket = (uint64_t)shift * STEPS + (ns >> shift);
    histogram->buckets[bucket < BUCKETS ? bucket : BUCKETS - 1]++;
    if (!histogram->count++ || ns < histogram->min_ns) histogram->min_ns = ns;
    if (ns > histogram->max_ns) histogram->max_ns = ns;
    histogram->sum_ns += ns;
}

static void observe(const PlcTask *task, int64_t late_ns, int64_t took_ns) {
    TaskStats *own = &stats[task - plc_program.tasks];
    record(&own->scan, took_ns);
    record(&own->lateness, late_ns);
    int64_t period_ns =
        task->interval_ns > plc_clock[PLC_CLOCK_TICK_NS] ? task->interval_ns : plc_clock[PLC_CLOCK_TICK_NS];
    own->overruns += task->trigger == PLC_TRIGGER_CYCLIC && late_ns + took_ns > period_ns;
}

bool plc_stats_start(void) {
    stats = plc_host_reserve(plc_program.task_count * sizeof *stats);
    if (stats) plc_realtime_observe(observe);
    return stats != NULL;
}

static uint64_t percentile(const Histogram *histogram, uint64_t percent) {
    uint32_t bucket = 0;
    for (uint64_t seen = 0; (seen += histogram->buckets[bucket]) * 100 < histogram->count * percent;) bucket++;
    uint64_t ns = (bucket_floor(bucket) + bucket_floor(bucket + 1)) / 2;
    return ns < histogram->min_ns ? histogram->min_ns : ns > histogram->max_ns ? histogram->max_ns : ns;
}

static void print_histogram(const char *title, const Histogram *histogram) {
    static const char *const labels[] = {"min", "mean", "median", "p99", "max"};
    const uint64_t values_ns[] = {histogram->min_ns, histogram->sum_ns / histogram->count, percentile(histogram, 50),
                                  percentile(histogram, 99), histogram->max_ns};
    plc_print(&plc_output, "  %-9s (us):", title);
    for (size_t i = 0; i < sizeof labels / sizeof *labels; i++)
        plc_print(&plc_output, "  %s %llu.%02u", labels[i], (unsigned long long)values_ns[i] / 1000,
                  (unsigned)(values_ns[i] % 1000 / 10));
    plc_write_text(&plc_output, "\n");
}

void plc_stats_print(void) {
    for (uint32_t i = 0; i < plc_program.task_count; i++) {
        const char *name = plc_program.tasks[i].name;
        plc_print(&plc_output, "task %s: %llu scans, %llu overruns\n", name ? name : "main",
                  (unsigned long long)stats[i].scan.count, (unsigned long long)stats[i].overruns);
        if (!stats[i].scan.count) continue;
        print_histogram("scan time", &stats[i].scan);
        print_histogram("lateness", &stats[i].lateness);
    }
    plc_flush(&plc_output);
}
