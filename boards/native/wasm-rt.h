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

/* No check on each access: the firmware has no pointers of its own, and Buffer checks every index. */
#define WASM_RT_MEMCHECK_GUARD_PAGES 1

/* AssemblyScript aligns every load and store. Unless told so, GCC moves words a byte at a time. */
#define wasm_rt_memcpy(to, from, size)                                                              \
  (__builtin_constant_p(size) && ((size) == 4 || (size) == 8)                                       \
       ? __builtin_memcpy(__builtin_assume_aligned(to, 4), __builtin_assume_aligned(from, 4), size) \
       : __builtin_memcpy(to, from, size))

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
#define wasm_rt_grow_memory(memory, pages) ((uint64_t)-1)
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
