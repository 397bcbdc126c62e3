// From reset to plc_cortex_main.
#include "targets/cortex-m/board.h"

#include <string.h>

extern uint8_t plc_stack_top[], plc_data_start[], plc_data_image[], plc_bss_start[], plc_bss_end[];
extern void (*const __init_array_start[])(void), (*const __init_array_end[])(void);

// Makes the section that the linker script sizes a writable one.
__asm__(".pushsection .stack, \"aw\", %nobits\n.popsection");

_Noreturn void plc_reset(void) {
#ifdef __ARM_FP
    PLC_REGISTER(0xE000ED88) |= 0xF << 20; // CPACR: the FPU is on.
    PLC_REGISTER(0xE000EF34) = 1U << 31;   // FPCCR: exceptions save its registers at once, so their frames are whole.
    __asm__ volatile("dsb\nisb");
#endif
    memcpy(plc_data_start, plc_data_image, (size_t)(plc_bss_start - plc_data_start));
    memset(plc_bss_start, 0, (size_t)(plc_bss_end - plc_bss_start));
    plc_board_init();
    for (void (*const *constructor)(void) = __init_array_start; constructor != __init_array_end; constructor++)
        (*constructor)();
    plc_cortex_main();
}

// The board's own interrupts follow, in the section .vectors.board.
__attribute__((section(".vectors"))) void (*const plc_vectors[16])(void) = {
    (void (*)(void))plc_stack_top,     plc_reset,
    [2] = plc_cortex_on_fault,         [3] = plc_cortex_on_fault, // NMI, and HardFault, which stands for all faults.
    [11] = plc_cortex_on_service_call, [15] = plc_cortex_on_timer,
};

// Thread-local data begins 8 bytes after the thread pointer. The caller relies on all other registers staying.
__attribute__((naked)) void __aeabi_read_tp(void) {
    __asm__("ldr r0, =plc_thread_data - 8\n"
            "bx lr");
}
