MEMORY {
  FLASH (rx) : ORIGIN = 0x10000000, LENGTH = 128K
  RAM (rwx)  : ORIGIN = 0x20000000, LENGTH = 256K
}

/* The stack has the two 4 KiB banks above the main RAM to itself. */
stack_top = 0x20042000;
ENTRY(reset)

SECTIONS {
  /* The build puts the checksum in the last four bytes. */
  .boot2 : { KEEP(*(.boot2)) . = 252; LONG(0) } > FLASH
  .reset : { KEEP(*(.flash_vectors)) *(.reset) } > FLASH
  .program : ALIGN(256) {
    program_start = .;
    KEEP(*(.vectors)) *(.text*) *(.rodata*) *(.data*)
    . = ALIGN(4);
    program_end = .;
  } > RAM AT > FLASH
  program_in_flash = LOADADDR(.program);
  .bss (NOLOAD) : { bss_start = .; *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > RAM
  /DISCARD/ : { *(.ARM.exidx*) }
}
ASSERT(program_in_flash % 4 == 0, "the program is copied a word at a time")
