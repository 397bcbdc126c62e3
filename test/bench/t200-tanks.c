// C twin of t200-tanks.t200. No result there is out of range, so nothing here is limited.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { TANK_COUNT = 16, IDLE = 0, FILLING, HEATING, DRAINING };

typedef struct {
    bool is_running, is_done;
    uint32_t started;
} Timer;

typedef struct {
    bool fault, runs, is_hot, was_counting, needs_cleaning;
    bool inlet, heater, outlet, lamp;
    uint8_t step;
    int16_t level, temperature, gauge;
    uint16_t batches;
    Timer hold, limit;
} Tank;

typedef struct {
    uint32_t noise;
    int wide, narrow;
    bool acknowledge, is_safe, slow_flash, fast_flash, any_fault;
    uint32_t report;
} Panel;

static Tank tanks[TANK_COUNT];
static uint32_t checksum, seed, ticks;
static uint16_t mix;

static void run_timer(Timer *timer, bool condition, uint32_t preset_ticks) {
    if (!timer->is_running) timer->started = ticks;
    timer->is_running = condition;
    timer->is_done = condition & (ticks - timer->started >= preset_ticks);
}

static void run_sequence(Tank *tank, const Tank *neighbour) {
    if (tank->step == IDLE && tank->runs && !neighbour->inlet && !tank->needs_cleaning) tank->step = FILLING;
    if (tank->step == FILLING && tank->level >= 900) tank->step = HEATING;
    bool is_finished = (tank->step == HEATING) & tank->hold.is_done;
    if (is_finished) tank->step = DRAINING;
    tank->batches += is_finished & !tank->was_counting;
    tank->was_counting = is_finished;
    if (tank->fault && tank->step != IDLE) tank->step = DRAINING;
    if (tank->step == DRAINING && tank->level < 20) tank->step = IDLE;
}

static void run_tank(Panel *panel, int number) {
    Tank *tank = &tanks[number];
    bool start = panel->narrow == number;
    bool stop = (panel->narrow == number + 16) & ((panel->noise & 0x380) == 0x380);
    tank->fault |= ((panel->wide == number + 100) & (panel->noise >> 6 & 1)) | tank->limit.is_done;
    tank->fault &= !(panel->acknowledge & !stop & (tank->step == IDLE));
    tank->runs = (start | tank->runs) & !stop & !tank->fault & panel->is_safe;
    run_sequence(tank, &tanks[(number + TANK_COUNT - 1) % TANK_COUNT]);

    tank->inlet = (tank->step == FILLING) & tank->runs & !tank->outlet;
    tank->is_hot = (tank->is_hot | (tank->temperature > 640)) & (tank->temperature >= 610);
    tank->heater = (tank->step == HEATING) & tank->runs & !tank->is_hot;
    tank->outlet = (tank->step == DRAINING) & (tank->runs | tank->fault) & !tank->inlet;
    run_timer(&tank->hold, (tank->step == HEATING) & (tank->temperature > 550), 25);
    run_timer(&tank->limit, (tank->step == FILLING) | (tank->step == HEATING), 180);
    if ((tank->batches >= 12) & panel->acknowledge & (panel->noise >> 5 & 1)) tank->batches = 0;
    tank->needs_cleaning = tank->batches >= 12;
    tank->lamp = (tank->fault & panel->slow_flash) | (tank->needs_cleaning & panel->fast_flash);
    panel->any_fault |= tank->fault;

    if (tank->inlet) tank->level += 13;
    if (tank->outlet) tank->level -= 17;
    tank->temperature = (int16_t)(((tank->heater ? 900 : 200) - tank->temperature) / 16 + tank->temperature);
    tank->gauge = (int16_t)(tank->level * 25 / 9 + 400);
    panel->report |= (uint32_t)(tank->lamp ^ panel->any_fault) << number;
    mix ^= (uint16_t)(tank->gauge ^ tank->temperature ^ tank->batches);
}

__attribute__((noinline)) static void scan(void) {
    seed = (seed * 1597 + 51749) & 0xFFFFF;
    Panel panel = {.noise = seed, .wide = (int)(seed / 1024), .narrow = (int)(seed / 1024 % 64)};
    panel.acknowledge = panel.narrow > 59;
    panel.is_safe = panel.wide != 1000;
    panel.slow_flash = ticks % 100 >= 50;
    panel.fast_flash = ticks % 10 >= 5;
    for (int number = 0; number < TANK_COUNT; number++) run_tank(&panel, number);
    checksum = (checksum * 31 + mix + panel.report) & 0xFFFFFF;
    ticks++;
}

int main(int argc, char **argv) {
    for (long n = argc > 1 ? strtol(argv[1], NULL, 10) : 1; n > 0; n--) scan();
    printf("%lu\n", (unsigned long)checksum);
    return 0;
}
