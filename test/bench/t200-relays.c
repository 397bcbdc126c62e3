// C twin of t200-relays.t200.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { CONVEYOR_COUNT = 32, SWITCH_COUNT = 16 };

typedef struct {
    bool fault, is_seen, may_run, forward, reverse, lamp;
    bool forward_parity, reverse_parity;
} Conveyor;

static Conveyor conveyors[CONVEYOR_COUNT];
static bool panel[SWITCH_COUNT];
static uint32_t checksum, seed, ticks;

// Inlined with a constant `number`, so that the wiring costs nothing.
__attribute__((always_inline)) static inline void run_conveyor(int number, bool flash) {
#define X(wire) panel[(number + (wire) * (2 * (number / 4) + 1)) % SWITCH_COUNT]
    Conveyor *own = &conveyors[number];
    const Conveyor *next = &conveyors[(number + CONVEYOR_COUNT - 1) % CONVEYOR_COUNT];
    own->fault |= (X(0) & X(1) & X(2) & !X(3) & (own->forward | own->reverse)) | (next->fault & X(4) & X(5) & X(6));
    own->fault &= !(X(7) & !X(0) & !X(4));
    own->is_seen = (X(8) | own->is_seen) & own->fault;
    own->may_run = !own->fault & !next->fault & (X(9) | X(10) | X(11));
    own->forward = ((X(12) & (next->forward | X(13))) | own->forward) & own->may_run & !own->reverse;
    own->reverse = ((X(14) & !next->forward) | own->reverse) & own->may_run & !own->forward;
    own->lamp = own->fault & (own->is_seen | flash);
    own->forward_parity = own->forward ^ own->lamp ^ next->forward_parity;
    own->reverse_parity = (own->reverse | next->reverse) ^ next->reverse_parity;
#undef X
}

__attribute__((noinline)) static void scan(void) {
    seed = (seed * 1597 + 51749) & 0xFFFFF;
    for (int i = 0; i < SWITCH_COUNT; i++) panel[i] = seed / 16 >> i & 1;
    bool flash = ticks++ % 10 >= 5;
#pragma GCC unroll 32
    for (int number = 0; number < CONVEYOR_COUNT; number++) run_conveyor(number, flash);
    const Conveyor *last = &conveyors[CONVEYOR_COUNT - 1];
    checksum = (checksum * 31 + last->forward_parity + 2 * last->reverse_parity) & 0xFFFFFF;
}

int main(int argc, char **argv) {
    for (long n = argc > 1 ? strtol(argv[1], NULL, 10) : 1; n > 0; n--) scan();
    printf("%lu\n", (unsigned long)checksum);
    return 0;
}
