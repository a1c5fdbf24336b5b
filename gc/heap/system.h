/* gc/heap/system.h: what the library has to ask of Linux. */
#ifndef MIDDEN_GC_HEAP_SYSTEM_H
#define MIDDEN_GC_HEAP_SYSTEM_H

#include <stddef.h>
#include <stdint.h>

/* The bytes of memory that the machine or the container has. */
size_t gc_memory_at_hand(void);

/* The bytes of address space that a heap may take and still leave the process enough. */
size_t gc_address_space_allowance(void);

/* The high end of the calling thread's stack; 0 if it cannot be found. */
uintptr_t gc_stack_base(void);

double gc_seconds_now(void);

#endif
