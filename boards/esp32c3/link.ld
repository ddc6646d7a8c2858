/* One RAM, seen at two addresses 0x700000 apart. The boot ROM's own data starts at 0x3fccae00. */
MEMORY {
  IRAM (rx) : ORIGIN = 0x40380000, LENGTH = 64K
  DRAM (rw) : ORIGIN = 0x3fc90000, LENGTH = 224K
}

stack_top = 0x3fcca000;
ENTRY(reset)

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) . = ALIGN(4); } > IRAM
  .data : { *(.rodata*) *(.srodata*) *(.data*) *(.sdata*) . = ALIGN(4); } > DRAM
  .bss (NOLOAD) : { bss_start = .; *(.sbss*) *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > DRAM
  /DISCARD/ : { *(.eh_frame*) }
}
