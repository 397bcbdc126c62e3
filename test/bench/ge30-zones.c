// The model-written twin of ge30-zones.ge30.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { ZONE_COUNT = 32 };

typedef struct {
    bool runs, eye, former_eye, jam, needs_service, motor, lamp, pusher;
    int16_t run_on_ticks, blocked_ticks, parts, position, weight, average;
} Zone;

typedef struct {
    uint16_t noise;
    bool is_safe, acknowledge, test, slow_flash, fast_flash, any_jam;
} Panel;

static Zone zones[ZONE_COUNT];
static int32_t seed, checksum;
static uint16_t mix;
static uint32_t ticks;

static bool noise_bit(const Panel *panel, int number) {
    return panel->noise >> number % 16 & 1;
}

static void run_zone(Panel *panel, int number) {
    Zone *zone = &zones[number];
    bool starts = noise_bit(panel, number) & noise_bit(panel, number + 5);
    zone->runs = (starts | zone->runs) & panel->is_safe & !zone->jam;
    bool has_room = !zone->eye | !zones[(number + 1) % ZONE_COUNT].eye | noise_bit(panel, number + 3);
    if (has_room & zone->runs) {
        zone->run_on_ticks = 0;
        zone->motor = true;
    } else if (zone->motor) {
        zone->motor = ++zone->run_on_ticks < 3 + number % 4;
    }
    zone->blocked_ticks = (int16_t)((zone->eye & zone->runs) ? zone->blocked_ticks + 1 : 0);
    zone->jam = (zone->jam | (zone->blocked_ticks >= 20)) & !(panel->acknowledge & noise_bit(panel, number + 7));

    bool has_arrived = zone->eye & !zone->former_eye;
    zone->former_eye = zone->eye;
    zone->parts = (int16_t)((zone->needs_service & panel->acknowledge) ? 0 : zone->parts + has_arrived);
    zone->needs_service = zone->parts >= 50;
    zone->lamp = (zone->jam & panel->slow_flash) | (zone->needs_service & panel->fast_flash) | panel->test;
    panel->any_jam |= zone->jam;

    if (has_arrived) {
        zone->weight = (int16_t)((panel->noise & 0xFF) + 400);
        zone->average = (int16_t)(zone->average + (zone->weight - zone->average) / 8);
    }
    zone->pusher = zone->eye & (zone->weight < 420 || zone->weight > 630) & !zone->lamp;
    if (zone->motor) zone->position = (int16_t)(zone->position + 3 + number % 3);
    if (zone->position >= 160) zone->position = 0;
    zone->eye = zone->position >= 100;
    if (zone->pusher | zone->lamp) mix ^= (uint16_t)zone->average;
}

__attribute__((noinline)) static void scan(void) {
    seed = (seed * 1597 + 51749) % 1048576;
    int32_t die = seed / 1024;
    Panel panel = {(uint16_t)(seed / 16), die != 1000, die < 40, die == 77, ticks % 100 >= 50, ticks % 10 >= 5, false};
    for (int number = 0; number < ZONE_COUNT; number++) run_zone(&panel, number);
    mix ^= panel.any_jam;
    checksum = (checksum * 31 + mix) % 32749;
    ticks++;
}

int main(int argc, char **argv) {
    for (long n = argc > 1 ? strtol(argv[1], NULL, 10) : 1; n > 0; n--) scan();
    printf("%ld\n", (long)checksum);
    return 0;
}
