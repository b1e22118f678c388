/* The Daisy Seed's STM32H750. The bootloader copies an image from QSPI flash to the AXI SRAM. */
MEMORY
{
    INTERNAL_FLASH : ORIGIN = 0x08000000, LENGTH = 128K
    DTCM           : ORIGIN = 0x20000000, LENGTH = 128K
    AXI_SRAM       : ORIGIN = 0x24000000, LENGTH = 512K
    D2_UNCACHED    : ORIGIN = 0x30000000, LENGTH = 1K
    D2_SRAM        : ORIGIN = 0x30000400, LENGTH = 287K
    SDRAM          : ORIGIN = 0xC0000000, LENGTH = 64M
}

REGION_ALIAS(FLASH, @CODE@);
REGION_ALIAS(RAM, DTCM);

SECTIONS
{
    /* daisy-embassy's audio DMA buffers. `memory.rs` keeps this region out of the cache. */
    .sram1_bss (NOLOAD) : ALIGN(32) { *(.sram1_bss .sram1_bss.*) } > D2_UNCACHED
    .fast (NOLOAD) : ALIGN(32) { *(.fast) } > AXI_SRAM
    .cold (NOLOAD) : ALIGN(32) { *(.cold) } > D2_SRAM
    .slow (NOLOAD) : ALIGN(32) { *(.slow) } > SDRAM
} INSERT AFTER .uninit;

/* cortex-m-rt would put the end of the statics, which bounds the stack, after the last section. */
_stack_end = __euninit;
ASSERT(_stack_start - _stack_end >= 80K, "the statics leave too little of the DTCM for the stack");
