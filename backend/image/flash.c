#include "backend/image/flash.h"

#include <stdio.h>
#include <string.h>

enum { MAX_GAP = 16 * 1024 * 1024, ERASED = 0xFF, RECORD_BYTES = 16, RECORD_TEXT = 2 * RECORD_BYTES + 13 };
enum { DATA_RECORD, END_RECORD, UPPER_ADDRESS_RECORD = 4, ENTRY_RECORD };

const char *flash_binary(const Elf *elf, Bytes *image) {
    if (!elf->loads.count) return "the program is empty";
    uint64_t start = elf->loads.items[0].address, end = start;
    VEC_EACH (load, elf->loads) {
        if (load.address > end + MAX_GAP)
            return arena_format(elf->arena, "there is nothing between 0x%llx and 0x%llx; use Intel HEX",
                                (unsigned long long)end, (unsigned long long)load.address);
        if (load.address + load.content.size > end) end = load.address + load.content.size;
    }
    char *bytes = memset(arena_alloc(elf->arena, end - start), ERASED, end - start);
    VEC_EACH (load, elf->loads) memcpy(bytes + (load.address - start), load.content.bytes, load.content.size);
    *image = (Bytes){bytes, end - start};
    return NULL;
}

static char *put_record(char *text, unsigned type, unsigned address, const uint8_t *data, size_t size) {
    unsigned sum = (unsigned)size + (address >> 8) + address + type;
    text += sprintf(text, ":%02zX%04X%02X", size, address, type);
    for (size_t i = 0; i < size; sum += data[i++]) text += sprintf(text, "%02X", data[i]);
    return text + sprintf(text, "%02X\r\n", -sum & 0xFF);
}

Bytes flash_intel_hex(const Elf *elf) {
    size_t records = 3;
    VEC_EACH (load, elf->loads) records += 2 * (load.content.size / RECORD_BYTES + 2);
    char *text = arena_alloc(elf->arena, records * RECORD_TEXT), *end = text;
    uint64_t upper = 0;
    VEC_EACH (load, elf->loads) {
        for (size_t done = 0, size; done < load.content.size; done += size) {
            uint64_t address = load.address + done;
            size = RECORD_BYTES - address % RECORD_BYTES;
            if (size > load.content.size - done) size = load.content.size - done;
            if (address >> 16 != upper)
                end = put_record(end, UPPER_ADDRESS_RECORD, 0, (uint8_t[]){address >> 24, address >> 16}, 2);
            upper = address >> 16;
            end = put_record(end, DATA_RECORD, address & 0xFFFF, (const uint8_t *)load.content.bytes + done, size);
        }
    }
    end = put_record(end, ENTRY_RECORD, 0, (uint8_t[]){elf->entry >> 24, elf->entry >> 16, elf->entry >> 8, elf->entry},
                     4);
    end = put_record(end, END_RECORD, 0, NULL, 0);
    return (Bytes){text, (size_t)(end - text)};
}
