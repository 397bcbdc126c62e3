#include "rtlib/retain/format.h"

#include "rtlib/checksum.h"
#include "rtlib/console/value.h"

#include <string.h>
#include <strings.h>

enum { VERSION = 1 };

static const char magic[8] = "PLCRETN\n";

// Every target is little-endian, as the file is.
typedef struct __attribute__((packed)) {
    char magic[8];
    uint32_t version, size;
    int64_t clock_ns;
} Header;

// Followed by the name and the values.
typedef struct __attribute__((packed)) {
    int64_t low, unit_ns;
    uint32_t count, value_size;
    uint16_t name_length;
    char form, meaning;
} Record;

// Letters of the file's own, so that no change to rtlib/abi.h can reach it.
enum { BITS = 'X', BOOLEAN = 'B', SIGNED = 'S', UNSIGNED = 'U', FLOAT = 'F', TEXT = 'T', ENUMERATOR = 'E' };

static char meaning_of(const PlcType *type) {
    static const char letters[] = {
        [PLC_NOTATION_DURATION] = 'd',      [PLC_NOTATION_DATE] = 'D', [PLC_NOTATION_TIME_OF_DAY] = 't',
        [PLC_NOTATION_DATE_AND_TIME] = 'T', [PLC_NOTATION_UTF8] = '8', [PLC_NOTATION_CP1252] = 'W',
        [PLC_NOTATION_UTF16] = '6'};
    char letter = letters[(plc_is_string(type) ? type->element : type)->notation];
    return (char)(letter ? letter : '-');
}

static Record record_of(const PlcRetainItem *item) {
    static const char forms[] = {
        [PLC_KIND_BOOL] = BOOLEAN, [PLC_KIND_SIGNED] = SIGNED,       [PLC_KIND_UNSIGNED] = UNSIGNED,
        [PLC_KIND_FLOAT] = FLOAT,  [PLC_KIND_COUNTED_STRING] = TEXT, [PLC_KIND_TERMINATED_STRING] = TEXT};
    const PlcType *type = item->first.type;
    Record record = {item->low,         type->unit_ns,   item->count, type->size, (uint16_t)strlen(item->name),
                     forms[type->kind], meaning_of(type)};
    if (item->is_area) record.form = BITS;
    if (record.form == TEXT) record.value_size = 2 + type->count * type->element->size;
    if (type->notation != PLC_NOTATION_ENUMERATOR) return record;
    // The number, for a value without a name; then the name, which outlives a change of the numbering.
    record.form = ENUMERATOR;
    record.value_size = 9;
    for (const PlcEnumerator *first = type->members, *each = first; each != first + type->count; each++)
        if (9 + strlen(each->name) > record.value_size) record.value_size = 9 + (uint32_t)strlen(each->name);
    return record;
}

static uint64_t values_size(Record record) {
    return record.form == BITS ? ((uint64_t)record.count + 7) / 8 : (uint64_t)record.count * record.value_size;
}

// ---- Writing

size_t plc_retain_file_size(const PlcRetainList *list) {
    size_t size = sizeof(Header) + sizeof(uint32_t);
    for (uint32_t i = 0; i < list->count; i++) {
        Record record = record_of(&list->items[i]);
        size += sizeof record + record.name_length + (size_t)values_size(record);
    }
    return size;
}

static void encode_value(Record record, PlcPlace place, uint8_t *bytes) {
    PlcValue value = plc_place_load(place);
    if (record.form == TEXT) {
        memcpy(bytes, &value.length, 2);
        memcpy(bytes + 2, value.text, (size_t)value.length * place.type->element->size);
        return;
    }
    memcpy(bytes, &value.number, record.form == ENUMERATOR ? 8 : record.value_size);
    const char *name = record.form == ENUMERATOR ? plc_enumerator_name(place.type, value.number) : NULL;
    if (name) memcpy(bytes + 8, name, strlen(name) + 1);
}

void plc_retain_encode(const PlcRetainList *list, uint8_t *snapshot, int64_t clock_ns, uint8_t *file) {
    Header header = {.version = VERSION, .size = (uint32_t)plc_retain_file_size(list), .clock_ns = clock_ns};
    memcpy(header.magic, magic, sizeof magic);
    memset(file, 0, header.size);
    memcpy(file, &header, sizeof header);
    uint8_t *at = file + sizeof header;
    for (const PlcRetainItem *item = list->items; item != list->items + list->count; item++) {
        Record record = record_of(item);
        memcpy(at, &record, sizeof record);
        memcpy(at + sizeof record, item->name, record.name_length);
        at += sizeof record + record.name_length;
        if (record.form == BITS)
            plc_bits_copy(plc_packed_bits(at), plc_retain_place(item, 0, snapshot).bits, item->count);
        for (uint32_t i = 0; record.form != BITS && i < item->count; i++)
            encode_value(record, plc_retain_place(item, i, snapshot), at + (size_t)i * record.value_size);
        at += values_size(record);
    }
    uint32_t crc = plc_crc32(0, file, (size_t)(at - file));
    memcpy(at, &crc, sizeof crc);
}

bool plc_retain_is_same(PlcBytes a, PlcBytes b) {
    return a.size == b.size && a.size >= sizeof(Header) + 4 &&
           memcmp(a.bytes + sizeof(Header), b.bytes + sizeof(Header), a.size - sizeof(Header) - 4) == 0;
}

// ---- Reading

typedef struct {
    Record record;
    PlcWord name;
    uint8_t *values;
} Saved;

static bool is_well_formed(Record record) {
    uint32_t size = record.value_size;
    if (record.unit_ns < 0 || record.low > INT64_MAX - record.count) return false;
    switch (record.form) {
    case BITS: return record.low >= 0;
    case BOOLEAN: return size == 1;
    case SIGNED:
    case UNSIGNED: return size == 1 || size == 2 || size == 4 || size == 8;
    case FLOAT: return size == 4 || size == 8;
    case TEXT: return size >= 2;
    case ENUMERATOR: return size >= 9;
    default: return false;
    }
}

static bool take_record(PlcBytes *rest, Saved *saved) {
    if (rest->size < sizeof saved->record) return false;
    memcpy(&saved->record, rest->bytes, sizeof saved->record);
    uint64_t size = sizeof saved->record + saved->record.name_length + values_size(saved->record);
    if (size > rest->size || !is_well_formed(saved->record)) return false;
    saved->name = (PlcWord){(char *)rest->bytes + sizeof saved->record, saved->record.name_length};
    saved->values = rest->bytes + sizeof saved->record + saved->record.name_length;
    *rest = (PlcBytes){rest->bytes + size, rest->size - (size_t)size};
    return true;
}

static PlcBytes records_of(PlcBytes file) {
    return (PlcBytes){file.bytes + sizeof(Header), file.size - sizeof(Header) - sizeof(uint32_t)};
}

const char *plc_retain_check(PlcBytes file, int64_t *clock_ns) {
    Header header;
    uint32_t crc;
    if (file.size >= sizeof magic && memcmp(file.bytes, magic, sizeof magic) != 0)
        return "it is damaged, or no retain file";
    if (file.size < sizeof header + sizeof crc) return "it is damaged: it is cut short";
    memcpy(&header, file.bytes, sizeof header);
    memcpy(&crc, file.bytes + file.size - sizeof crc, sizeof crc);
    if (header.size != file.size) return "it is damaged: its length is wrong";
    if (crc != plc_crc32(0, file.bytes, file.size - sizeof crc)) return "it is damaged: its checksum is wrong";
    if (header.version != VERSION) return "a later release of plcc has written it";
    Saved saved;
    for (PlcBytes rest = records_of(file); rest.size;)
        if (!take_record(&rest, &saved)) return "it is damaged: a record is malformed";
    *clock_ns = header.clock_ns;
    return header.clock_ns >= 0 && header.clock_ns < INT64_MAX / 2 ? NULL : "it is damaged: its clock is wrong";
}

static const char other_type[] = "its type has changed", does_not_fit[] = "its value does not fit the new type";

static const char *convert_integer(Record from, uint8_t *bytes, const PlcType *type, PlcValue *value) {
    PlcType saved_type = {.size = from.value_size, .kind = from.form == SIGNED ? PLC_KIND_SIGNED : PLC_KIND_UNSIGNED};
    int64_t number = plc_place_load((PlcPlace){&saved_type, plc_packed_bits(bytes), 0}).number;
    bool is_negative = from.form == SIGNED && number < 0;
    uint64_t magnitude = is_negative ? 0 - (uint64_t)number : (uint64_t)number;
    if (from.unit_ns > type->unit_ns && type->unit_ns) {
        if (__builtin_mul_overflow(magnitude, from.unit_ns / type->unit_ns, &magnitude)) return does_not_fit;
    } else if (from.unit_ns < type->unit_ns && from.unit_ns) {
        if (magnitude % (uint64_t)(type->unit_ns / from.unit_ns)) return does_not_fit;
        magnitude /= (uint64_t)(type->unit_ns / from.unit_ns);
    }
    value->number = (int64_t)(is_negative ? 0 - magnitude : magnitude);
    return plc_type_holds(type, is_negative, magnitude) && plc_is_in_subrange(type, *value) ? NULL : does_not_fit;
}

static const char *convert_float(Record from, const uint8_t *bytes, const PlcType *type, PlcValue *value) {
    memcpy(&value->number, bytes, from.value_size);
    if (from.value_size == type->size) return NULL;
    double real = plc_value_real(&(PlcType){.size = from.value_size}, *value);
    *value = plc_value_of_real(type, real);
    return plc_value_real(type, *value) == real || __builtin_isnan(real) ? NULL : does_not_fit;
}

static const char *convert_text(Record from, const uint8_t *bytes, const PlcType *type, PlcValue *value) {
    *value = (PlcValue){.text = bytes + 2, .length = bytes[0] | (uint32_t)bytes[1] << 8};
    if ((from.meaning == '6') != (type->element->size == 2)) return other_type;
    if (value->length > type->count || value->length * type->element->size > from.value_size - 2) return does_not_fit;
    // ASCII is the same in both kinds of narrow string.
    for (uint32_t i = 0; from.meaning != meaning_of(type) && i < value->length; i++)
        if (value->text[i] >= 0x80) return "its character set has changed";
    return NULL;
}

static const char *convert_enumerator(Record from, const uint8_t *bytes, const PlcType *type, PlcValue *value) {
    PlcWord name = {(const char *)bytes + 8, strnlen((const char *)bytes + 8, from.value_size - 8)};
    memcpy(&value->number, bytes, 8);
    if (!name.length) return plc_enumerator_name(type, value->number) ? does_not_fit : NULL;
    for (const PlcEnumerator *first = type->members, *each = first; each != first + type->count; each++) {
        value->number = each->value;
        if (plc_word_is(name, each->name)) return NULL;
    }
    return "its enumerator is gone";
}

static bool is_integer(Record record) {
    return record.form == SIGNED || record.form == UNSIGNED;
}

static const char *convert(Record from, Record to, uint8_t *bytes, const PlcType *type, PlcValue *value) {
    if (from.form == TEXT && to.form == TEXT) return convert_text(from, bytes, type, value);
    if (from.meaning != to.meaning) return other_type;
    if (is_integer(from) && is_integer(to)) return convert_integer(from, bytes, type, value);
    if (from.form != to.form) return other_type;
    if (from.form == FLOAT) return convert_float(from, bytes, type, value);
    if (from.form == ENUMERATOR) return convert_enumerator(from, bytes, type, value);
    value->number = bytes[0] != 0;
    return NULL;
}

static const char *restore_values(const Saved *saved, const PlcRetainItem *item) {
    const char *why = NULL;
    Record to = record_of(item);
    for (uint32_t i = 0; i < saved->record.count; i++) {
        uint64_t index = (uint64_t)(saved->record.low + i) - (uint64_t)item->low;
        PlcValue value = {0};
        uint8_t *bytes = saved->values + (size_t)i * saved->record.value_size;
        const char *reason = index < item->count ? convert(saved->record, to, bytes, item->first.type, &value)
                                                 : "some of its elements are gone";
        if (reason)
            why = reason;
        else
            plc_place_store(plc_retain_place(item, (uint32_t)index, NULL), value);
    }
    return why;
}

// A bit that is off loses nothing by being dropped.
static const char *restore_bits(const Saved *saved, const PlcRetainItem *items, uint32_t item_count) {
    const char *why = NULL;
    for (uint32_t i = 0, at = 0; i < saved->record.count; i++) {
        int64_t number = saved->record.low + i;
        bool bit = saved->values[i / 8] >> i % 8 & 1;
        uint32_t tried = 0;
        for (; tried < item_count && (uint64_t)(number - items[at].low) >= items[at].count; tried++)
            at = (at + 1) % item_count;
        if (tried < item_count)
            plc_bits_write(items[at].first.bits, (uint32_t)(number - items[at].low), 1, bit);
        else if (bit)
            why = "part of it is no longer retentive";
    }
    return why;
}

static uint32_t first_not_before(const PlcRetainList *list, PlcWord name) {
    uint32_t low = 0, high = list->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (strncasecmp(list->items[middle].name, name.text, name.length) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void plc_retain_decode(const PlcRetainList *list, PlcBytes file, void (*lose)(PlcWord name, const char *why)) {
    Saved saved;
    // Items that share a name, but for those of an area, pair up with their records in order.
    PlcWord last_name = {"", 0};
    uint32_t namesakes = 0;
    for (PlcBytes rest = records_of(file); take_record(&rest, &saved); last_name = saved.name) {
        uint32_t first = first_not_before(list, saved.name), count = 0;
        while (first + count < list->count && plc_word_is(saved.name, list->items[first + count].name)) count++;
        bool is_namesake =
            last_name.length == saved.name.length && !memcmp(last_name.text, saved.name.text, last_name.length);
        namesakes = is_namesake ? namesakes + 1 : 0;
        const char *why = "it is no longer a retentive variable";
        if (saved.record.form == BITS)
            why = restore_bits(&saved, list->items + first, count && list->items[first].is_area ? count : 0);
        else if (namesakes < count)
            why = restore_values(&saved, &list->items[first + namesakes]);
        if (why) lose(saved.name, why);
    }
}
