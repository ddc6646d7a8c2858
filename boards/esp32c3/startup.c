/* The boot ROM has copied the program to RAM. This gives it a stack, its vectors and the cycle counter. */
#include "glue.h"

extern u32 bss_start[], bss_end[];

u32 w2c_cpu_cycleCount(struct w2c_cpu* cpu) {
  u32 count;
  __asm__ volatile("csrr %0, 0x7e2" : "=r"(count) : : "memory");
  return count;
}

void w2c_cpu_enableInterrupts(struct w2c_cpu* cpu) { __asm__ volatile("fence\n csrsi mstatus, 8" ::: "memory"); }

/* The ROM's regi2c_write_mask. Its second argument, the host, is 0 for the regulators. */
void w2c_cpu_writeAnalogField(struct w2c_cpu* cpu, u32 block, u32 reg, u32 top, u32 bottom, u32 value) {
  ((void (*)(u8, u8, u8, u8, u8, u8))0x40001960)(block, 0, reg, top, bottom, value);
}

__attribute__((interrupt, flatten, used)) void on_bus_edge(void) { w2c_firmware_onBusEdge(&firmware); }

__attribute__((noreturn, used)) void start(void) {
  for (volatile u32* to = bss_start; to < bss_end; to++) *to = 0;
  firmware_main();
}

/* The chip has vectored mode only. Entry 0 takes every exception, and entry 2 is the GPIO interrupt. */
__asm__(
    ".section .vectors, \"ax\"\n"
    ".option push\n .option norvc\n"
    "vectors: j firmware_fault\n j firmware_fault\n j on_bus_edge\n"
    ".rept 29\n j firmware_fault\n .endr\n"
    ".global reset\n"
    "reset: csrci mstatus, 8\n"
    "la sp, stack_top\n"
    "la t0, vectors + 1\n csrw mtvec, t0\n"
    /* Count cycles, and wrap rather than stop at the top. */
    "csrwi 0x7e0, 1\n csrwi 0x7e1, 1\n"
    "j start\n"
    ".option pop\n .text");
