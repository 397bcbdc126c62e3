// Retentive data in the board's storage, for an image without names. docs/retain.md defines the format.
// A save never touches the slot with the last image, nor the one with the last image of another program.
#include "rtlib/checksum.h"
#include "rtlib/core.h"
#include "targets/cortex-m/board.h"

#include <string.h>

enum { MAGIC = 0x31434C50, NO_SLOT = PLC_BOARD_SLOTS }; // "PLC1"

// The data follows it, and is stored first.
typedef struct {
    uint32_t magic, crc; // Of all that follows.
    uint32_t sequence, layout, size, reserved;
    int64_t clock_ns;
} Header;

static uint32_t current_slot = NO_SLOT, foreign_slot = NO_SLOT, last_sequence;

static const Header *header_in(uint32_t slot) {
    return (const Header *)plc_board_slot(slot);
}

static uint32_t checksum(const Header *header, uint32_t slot) {
    uint32_t crc = plc_crc32(0, &header->sequence, sizeof *header - offsetof(Header, sequence));
    return plc_crc32(crc, header_in(slot) + 1, header->size);
}

typedef enum { MEASURE, COMPARE, STORE, LOAD } Action;

// Goes through the program's retained ranges, then the libraries' stores. Gives their size, or 0 if COMPARE finds a
// change.
static uint32_t transfer(Action action, uint32_t slot) {
    uint32_t offset = sizeof(Header);
    const PlcService *service = __start_plc_services;
    for (uint32_t i = 0; i < plc_program.retained_count || service != __stop_plc_services; i++) {
        PlcRetainedRange part =
            i < plc_program.retained_count ? plc_program.retained[i] : (PlcRetainedRange){service++->store, 0};
        const PlcRange *range = &part.range;
        if (!range->size) continue;
        const uint8_t *stored = plc_board_slot(slot) + offset;
        if (action == COMPARE && memcmp(stored, range->memory, range->size) != 0) return 0;
        if (action == STORE) plc_board_store(slot, offset, range->memory, range->size);
        if (action == LOAD) plc_restore_range(&part, stored);
        offset += range->size;
    }
    return offset - sizeof(Header);
}

static void load(void) {
    transfer(LOAD, current_slot);
}

static void start(void) {
    uint32_t size = transfer(MEASURE, 0);
    bool is_blank = true;
    for (uint32_t slot = 0; size && slot < PLC_BOARD_SLOTS; slot++) {
        const Header *header = header_in(slot);
        if (header->magic != MAGIC) continue;
        is_blank = false;
        if (header->size > plc_board_slot_size - sizeof *header || header->crc != checksum(header, slot)) continue;
        uint32_t *newest =
            header->layout == plc_program.retained_layout && header->size == size ? &current_slot : &foreign_slot;
        if (*newest == NO_SLOT || header->sequence > header_in(*newest)->sequence) *newest = slot;
        if (header->sequence > last_sequence) last_sequence = header->sequence;
    }
    if (current_slot != NO_SLOT) plc_clock[PLC_CLOCK_NOW_NS] = header_in(current_slot)->clock_ns;
    if (current_slot == NO_SLOT && !is_blank) plc_message("retained data is damaged or another program's: cold start");
    plc_start(current_slot == NO_SLOT ? PLC_START_COLD : PLC_START_WARM, load);
    if (size > plc_board_slot_size - sizeof(Header)) plc_fail(PLC_FAULT_IO, "storage");
}

static void save(void) {
    enum { PERIOD_MS = 50 };
    static uint32_t checked_ms;
    uint32_t now_ms = (uint32_t)plc_clock[PLC_CLOCK_NOW_MS];
    if (now_ms - checked_ms < PERIOD_MS || plc_core.is_torn) return;
    checked_ms = now_ms;
    Header header = {
        MAGIC, 0, last_sequence + 1, plc_program.retained_layout, transfer(MEASURE, 0), 0, plc_clock[PLC_CLOCK_NOW_NS]};
    if (header.size - 1 >= plc_board_slot_size - sizeof header) return;
    if (current_slot != NO_SLOT && transfer(COMPARE, current_slot)) return;
    uint32_t slot = 0;
    while (slot == current_slot || slot == foreign_slot) slot++;
    plc_board_erase(slot);
    transfer(STORE, slot);
    header.crc = checksum(&header, slot);
    plc_board_store(slot, 0, &header, sizeof header);
    current_slot = slot;
    last_sequence++;
}

const struct PlcStorageCalls plc_storage = {start, save};
