/* QEMU's mps2-an500. */
MEMORY
{
    FLASH : ORIGIN = 0x00000000, LENGTH = 4M
    RAM   : ORIGIN = 0x20000000, LENGTH = 4M
    PSRAM : ORIGIN = 0x60000000, LENGTH = 16M
}

SECTIONS
{
    .psram (NOLOAD) : ALIGN(4) { *(.psram) } > PSRAM
} INSERT AFTER .uninit;

/* cortex-m-rt would put the end of the statics, which bounds the stack, after the last section. */
_stack_end = __euninit;
