/* The Daisy Seed's STM32H750. The image is too large for the 128 kB of internal flash, so the Daisy
   bootloader lives there and copies the image from the QSPI flash to the AXI SRAM. */
MEMORY
{
    DTCM        : ORIGIN = 0x20000000, LENGTH = 64K
    STACK       : ORIGIN = 0x20010000, LENGTH = 64K
    AXI_SRAM    : ORIGIN = 0x24000000, LENGTH = 512K
    D2_UNCACHED : ORIGIN = 0x30000000, LENGTH = 1K
    D3_SRAM     : ORIGIN = 0x38000000, LENGTH = 64K
    SDRAM       : ORIGIN = 0xC0000000, LENGTH = 64M
}

REGION_ALIAS(FLASH, AXI_SRAM);
REGION_ALIAS(RAM, D3_SRAM);

SECTIONS
{
    /* The engine's state, then its two kinds of delay memory. */
    .engine (NOLOAD) : ALIGN(32) { *(.engine) } > DTCM
    .fast (NOLOAD) : ALIGN(32) { *(.fast) } > AXI_SRAM
    .slow (NOLOAD) : ALIGN(32) { *(.slow) } > SDRAM
    /* daisy-embassy's audio DMA buffers. `memory.rs` keeps this region out of the cache. */
    .sram1_bss (NOLOAD) : ALIGN(32) { *(.sram1_bss .sram1_bss.*) } > D2_UNCACHED
    /* The deepest use is a request that resets the engine, or one under the audio interrupt. */
    .stack (NOLOAD) : { _stack_end = .; . += LENGTH(STACK); _stack_start = .; } > STACK
} INSERT AFTER .uninit;
