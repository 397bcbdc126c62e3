// How much of each memory area a program uses.
#include "backend/report/report.h"

Survey report_survey(const IrModule *module) {
    Survey survey = {ir_find_uses(module), ARENA_ARRAY(module->arena, uint32_t, module->areas.count)};
    VEC_EACH (area, module->areas) survey.area_bits[area->id] = area->bits;
    return survey;
}

AreaUse report_area_use(const Report *report, const IrArea *area) {
    static const char *const units[] = {
        [1] = "bits", [8] = "bytes", [16] = "words", [32] = "double words", [64] = "long words"};
    uint32_t unit = UINT32_MAX, highest_bit = 0;
    VEC_EACH (form, report->module->address_forms)
        if (form.area == area && ir_scalar_bits(form.type->scalar) < unit) unit = ir_scalar_bits(form.type->scalar);
    if (unit >= COUNT_OF(units) || !units[unit]) unit = area->flags & PLC_AREA_SPREAD ? 1 : 8;
    AreaUse use = {area->name, units[unit], (area->used_bits + unit - 1) / unit,
                   report->survey.area_bits[area->id] / unit, .bytes = ir_area_bytes(area)};
    VEC_EACH (subject, report->survey.subjects) {
        const IrPlace *root = subject->address ? ir_place_root(subject->place) : NULL;
        if (!root || root->area != area || root->bit < highest_bit) continue;
        highest_bit = root->bit;
        use.highest = subject->address;
    }
    return use;
}

void report_areas(const Report *report, FILE *stream) {
    if (!report->module->areas.count) return;
    fprintf(stream, "\nMEMORY AREAS\n\n%-20s %8s %8s  %-12s %8s  %s\n", "Area", "Used", "Size", "Unit", "Bytes",
            "Highest");
    VEC_EACH (area, report->module->areas) {
        AreaUse use = report_area_use(report, area);
        fprintf(stream, "%-20s %8u %8u  %-12s %8u%s%s\n", use.name, use.used, use.size, use.unit, use.bytes,
                use.highest ? "  " : "", use.highest ? use.highest : "");
    }
}
