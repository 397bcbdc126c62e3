/* The memory map of Arm's MPS2 boards. Each PROVIDEd value can be set with -Wl,--defsym=NAME=VALUE. */
ENTRY(plc_reset)
EXTERN(plc_vectors)

MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}

PROVIDE(plc_stack_size = plc_default_stack_size);
PROVIDE(plc_watchdog_ms = 500);
PROVIDE(plc_modbus_unit = 1);
PROVIDE(plc_modbus_baud = 19200);

SECTIONS {
    .text : {
        KEEP(*(.vectors))
        KEEP(*(.vectors.board))
        *(.text .text.*)
    } > FLASH
    .rodata : {
        *(.rodata .rodata.* .data.rel.ro .data.rel.ro.*)
        . = ALIGN(4);
        __init_array_start = .;
        KEEP(*(SORT(.init_array.*) .init_array))
        __init_array_end = .;
    } > FLASH
    plc_services : { *(plc_services) } > FLASH
    plc_probes : { *(plc_probes) } > FLASH

    /* First in RAM, so that an overflow meets no data, and faults. */
    .stack (NOLOAD) : ALIGN(8) {
        plc_stack_bottom = .;
        KEEP(*(.stack))
        . += plc_stack_size;
        . = ALIGN(8);
        plc_stack_top = .;
    } > RAM
    .data : ALIGN(8) {
        plc_data_start = .;
        *(.data .data.*)
    } > RAM AT > FLASH
    /* The C library's errno is thread-local. */
    .tdata : ALIGN(8) {
        plc_thread_data = .;
        *(.tdata .tdata.* .tbss .tbss.*)
    } > RAM AT > FLASH
    .bss (NOLOAD) : ALIGN(8) {
        plc_bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(8);
        plc_bss_end = .;
    } > RAM AT > RAM
    plc_data_image = LOADADDR(.data);
    plc_ram_end = ORIGIN(RAM) + LENGTH(RAM);

    /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab .ARM.extab.*) }
}
