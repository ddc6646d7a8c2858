/* Unicorn keeps no time. It calls this before each instruction, which would be too slow in JavaScript. */
#include <stdint.h>

int uc_emu_stop(void* engine);
int uc_reg_write(void* engine, int reg, const void* value);

/* The layout and the kinds are shared with processor.ts. */
typedef struct {
  double cycles, limit;
  uint32_t code_start, code_size, next;
  uint8_t kinds[];
} Meter;
enum { UNKNOWN = 0, READS_CYCLES = 0x80, RETURNS = 0xff, TAKEN_JUMP_CYCLES = 2, REG_X0 = 1 };

void on_instruction(void* engine, uint64_t address, uint32_t size, Meter* meter) {
  uint32_t offset = address - meter->code_start;
  uint8_t kind = offset < meter->code_size ? meter->kinds[offset / 2] : UNKNOWN;
  if (meter->cycles >= meter->limit || kind == UNKNOWN) {
    uc_emu_stop(engine);
    return;
  }
  if (address != meter->next) meter->cycles += TAKEN_JUMP_CYCLES;
  meter->next = address + size;
  meter->cycles += kind < READS_CYCLES ? kind : 1;
  if (kind == RETURNS) {
    meter->limit = 0;
  } else if (kind >= READS_CYCLES) {
    uint64_t count = (uint32_t)(uint64_t)meter->cycles;
    uc_reg_write(engine, REG_X0 + kind - READS_CYCLES, &count);
  }
}
