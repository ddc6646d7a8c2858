/* The runtime that wasm2c's output expects, for a chip with no operating system and no C library. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LIKELY(x) __builtin_expect(!!(x), 1)
#define UNLIKELY(x) __builtin_expect(!!(x), 0)
#define assert(x) ((void)0)
#define NAN __builtin_nanf("")
#define INFINITY __builtin_inff()

/* The build turns wasm2c's loads and stores, which are unaligned and have 64-bit addresses, into these.
   AssemblyScript aligns every access. None is range-checked: the firmware has no pointers of its own, and
   Buffer checks every index. */
#define LOAD(name, stored, value) \
  static inline value name##_at(const uint8_t* at) { return *(const stored*)at; }
#define STORE(name, stored) \
  static inline void name##_at(uint8_t* at, stored value) { *(stored*)at = value; }
LOAD(i32_load, uint32_t, uint32_t)
LOAD(i32_load8_u, uint8_t, uint32_t)
LOAD(i32_load16_u, uint16_t, uint32_t)
LOAD(i64_load, uint64_t, uint64_t)
STORE(i32_store, uint32_t)
STORE(i32_store8, uint8_t)
STORE(i32_store16, uint16_t)
STORE(i64_store, uint64_t)

#define wasm_rt_memcpy memcpy
void* memcpy(void* to, const void* from, size_t size);
void* memset(void* to, int value, size_t size);

/* The bytes lie inside the instance, so that an access costs no pointer load. */
typedef struct {
  uint64_t pages, size;
  uint8_t data[WASM_PAGES * 65536] __attribute__((aligned(16)));
} wasm_rt_memory_t;

static inline void wasm_rt_allocate_memory(wasm_rt_memory_t* memory, uint64_t pages, uint64_t most, bool is64,
                                           uint32_t page_size) {
  memory->pages = pages;
  memory->size = sizeof memory->data;
}
#define wasm_rt_grow_memory(memory, pages) ((uint32_t)-1)
#define wasm_rt_free_memory(memory) ((void)0)

__attribute__((noreturn)) void firmware_fault(void);
#define wasm_rt_trap(reason) firmware_fault()

/* Named by wasm2c's prelude, and never used. */
typedef enum { WASM_RT_I32, WASM_RT_I64, WASM_RT_F32, WASM_RT_F64 } wasm_rt_type_t;
typedef const char* wasm_rt_func_type_t;
typedef void (*wasm_rt_function_ptr_t)(void);
typedef struct { void* fn; } wasm_rt_tailcallee_t;
typedef struct {
  wasm_rt_func_type_t func_type;
  wasm_rt_function_ptr_t func;
  wasm_rt_tailcallee_t func_tailcallee;
  void* module_instance;
} wasm_rt_funcref_t;
typedef void* wasm_rt_externref_t;
typedef struct { wasm_rt_funcref_t* data; uint32_t max_size, size; } wasm_rt_funcref_table_t;
typedef struct { wasm_rt_externref_t* data; uint32_t max_size, size; } wasm_rt_externref_table_t;
#define wasm_rt_funcref_null_value ((wasm_rt_funcref_t){0})
#define wasm_rt_externref_null_value NULL
