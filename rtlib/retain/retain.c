#include "rtlib/retain/retain.h"

#include "rtlib/core.h"
#include "rtlib/exchange.h"
#include "rtlib/literal/time.h"
#include "rtlib/retain/format.h"
#include "rtlib/writer.h"

#include <stdio.h>
#include <string.h>

static const char *path, *draft_path;
static PlcRetainList list;
static PlcExchange snapshots; // Each is the clock, then the data.
static bool is_in_background;
static int64_t interval_ns;

// These belong to whichever thread saves.
static PlcBytes stored, images[2];
static uint8_t *last_snapshot;
static bool has_saved, is_failing;

static const char *sibling_path(const char *suffix, unsigned number) {
    size_t size = strlen(path) + strlen(suffix) + 12;
    char *sibling = plc_host_reserve(size);
    if (sibling) snprintf(sibling, size, number ? "%s%s.%u" : "%s%s", path, suffix, number);
    return sibling;
}

static void save(void) {
    uint8_t *snapshot = plc_exchange_latest(&snapshots);
    if (!snapshot) return;
    uint8_t *data = snapshot + sizeof(int64_t);
    if (has_saved && !is_failing && memcmp(data, last_snapshot, list.snapshot_size) == 0) return;
    memcpy(last_snapshot, data, list.snapshot_size);
    has_saved = true;
    PlcBytes image = images[stored.bytes == images[0].bytes];
    int64_t clock_ns;
    memcpy(&clock_ns, snapshot, sizeof clock_ns);
    plc_retain_encode(&list, data, clock_ns, image.bytes);
    bool is_stored = !is_failing && plc_retain_is_same(image, stored);
    const char *reason = is_stored ? NULL : plc_host_replace_file(path, draft_path, image);
    if (reason && !is_failing) plc_log("%s: error: cannot save the retentive data: %s", path, reason);
    if (!reason && is_failing) plc_log("%s: note: the retentive data is being saved again", path);
    is_failing = reason != NULL;
    if (!is_failing) stored = image;
}

static void take_snapshot(void) {
    if (plc_core.is_torn) return;
    uint8_t *snapshot = plc_exchange_draft(&snapshots);
    memcpy(snapshot, &plc_clock[PLC_CLOCK_NOW_NS], sizeof(int64_t));
    plc_retain_take_snapshot(&list, snapshot + sizeof(int64_t));
    plc_exchange_publish(&snapshots);
}

// Whether `period_ns` has passed since `*last_ns`, which is then set.
static bool is_time(int64_t *last_ns, int64_t period_ns) {
    if (plc_clock[PLC_CLOCK_NOW_NS] - *last_ns < period_ns) return false;
    *last_ns = plc_clock[PLC_CLOCK_NOW_NS];
    return true;
}

void plc_retain_note(void) {
    enum { CHEAP_SIZE = 256 << 10 };
    static int64_t noted_ns, saved_ns;
    // A copy of every scan means that a fault loses no finished one, but much data is copied less often.
    if (plc_core.is_simulated || list.snapshot_size <= CHEAP_SIZE || is_time(&noted_ns, interval_ns / 4))
        take_snapshot();
    if (!plc_core.is_simulated && !is_in_background && is_time(&saved_ns, interval_ns / 2)) save();
}

bool plc_retain_finish(void) {
    take_snapshot();
    save();
    return !is_failing;
}

// ---- Starting

static unsigned lost_count;
static bool is_restored;

static void report_loss(PlcWord name, const char *why) {
    enum { MAX_REPORTS = 50 };
    if (++lost_count <= MAX_REPORTS) plc_log("%s: warning: cannot restore %.*s: %s", path, PLC_WORD_ARGS(name), why);
}

static void restore(void) {
    plc_retain_decode(&list, stored, report_loss);
    is_restored = true;
}

// No earlier copy is overwritten.
static const char *keep_old_file(void) {
    for (unsigned number = 0;; number++) {
        const char *old_path = sibling_path(".old", number);
        if (!old_path) return plc_no_memory;
        PlcBytes old;
        const char *reason = plc_host_read_file(old_path, &old);
        if (!reason && !plc_retain_is_same(stored, old)) continue;
        if (reason == plc_host_no_such_file) reason = plc_host_replace_file(old_path, draft_path, stored);
        if (reason) return plc_reason("cannot keep it as %s: %s", old_path, reason);
        plc_log("%s: warning: %u of its values cannot be restored, so it is kept as %s", path, lost_count, old_path);
        return NULL;
    }
}

static bool reserve_memory(void) {
    if (!plc_retain_list(&list) || !plc_exchange_init(&snapshots, sizeof(int64_t) + list.snapshot_size)) return false;
    for (size_t i = 0, size = plc_retain_file_size(&list); i < 2; i++)
        images[i] = (PlcBytes){plc_host_reserve(size), size};
    last_snapshot = plc_host_reserve(list.snapshot_size);
    draft_path = sibling_path(".new", 0);
    return images[0].bytes && images[1].bytes && last_snapshot && draft_path;
}

static const char *start(void) {
    const char *reason = plc_host_claim_file(&path);
    if (reason) return reason;
    if (!reserve_memory()) return plc_no_memory;
    reason = plc_host_read_file(path, &stored);
    if (reason == plc_host_no_such_file) {
        stored = (PlcBytes){0};
        plc_start(PLC_START_COLD, NULL);
        return NULL;
    }
    if (reason) return reason;
    int64_t clock_ns;
    if ((reason = plc_retain_check(stored, &clock_ns))) return plc_reason("%s; move it away to start cold", reason);
    // A retained timer holds a reading of the clock, which therefore goes on from where it was.
    if (list.has_durations) plc_set_clock(clock_ns);
    plc_start(PLC_START_WARM, restore);
    if (!is_restored) return "the program has faulted before its data could be restored";
    return lost_count ? keep_old_file() : NULL;
}

bool plc_retain_start(const PlcOptions *options) {
    path = options->retain;
    interval_ns = options->retain_age_ns ? options->retain_age_ns : 100 * PLC_NS_PER_MS;
    const char *reason = start();
    if (reason) {
        plc_log("%s: error: cannot use the retain file: %s", options->retain, reason);
        return false;
    }
    take_snapshot();
    // The rest of the allowed age is for the writing itself.
    is_in_background = !plc_core.is_simulated && plc_host_start_job(save, interval_ns / 2);
    return true;
}
