/* Joins the translated TypeScript to the chip. A board's start-up file includes this, and so the whole
   firmware is one unit in which GCC turns peek and poke into single loads and stores. */
#pragma once
#include "firmware.c"

static w2c_firmware firmware;

/* The barriers keep what is shared with an interrupt handler in order around each register access. */
#define BARRIER() __asm__ volatile("" ::: "memory")

u32 w2c_cpu_peek(struct w2c_cpu* cpu, u32 address) {
  u32 value = *(volatile u32*)address;
  BARRIER();
  return value;
}

void w2c_cpu_poke(struct w2c_cpu* cpu, u32 address, u32 value) {
  BARRIER();
  *(volatile u32*)address = value;
  BARRIER();
}

void w2c_cpu_settle(struct w2c_cpu* cpu) { __asm__ volatile(".rept 12\n nop\n .endr"); }
void w2c_cpu_waitForInterrupt(struct w2c_cpu* cpu) { __asm__ volatile("wfi" ::: "memory"); }

__attribute__((used)) void* memcpy(void* to, const void* from, size_t size) {
  for (size_t i = 0; i < size; i++) ((volatile u8*)to)[i] = ((const u8*)from)[i];
  return to;
}

__attribute__((used)) void* memset(void* to, int value, size_t size) {
  for (size_t i = 0; i < size; i++) ((volatile u8*)to)[i] = value;
  return to;
}

void firmware_fault(void) {
  w2c_firmware_fault(&firmware);
  for (;;) {}
}

__attribute__((noreturn, noinline)) static void firmware_main(void) {
  wasm2c_firmware_instantiate(&firmware, NULL);
  w2c_firmware_run(&firmware);
  firmware_fault();
}
