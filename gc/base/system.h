/* gc/base/system.h: what the library has to ask of Linux. */
#ifndef MIDDEN_GC_BASE_SYSTEM_H
#define MIDDEN_GC_BASE_SYSTEM_H

#include <stddef.h>
#include <stdint.h>

size_t gc_installed_memory(void);

/* The least memory limit of the process's control group and those above it; SIZE_MAX if none has
 * one. MIDDEN_SYSTEM_ROOT names a folder to read in place of the root, for tests. */
size_t gc_container_memory(void);

/* The bytes of address space that a heap may take and still leave the process enough. */
size_t gc_address_space_allowance(void);

/* The high end of the calling thread's stack; 0 if it cannot be found. */
uintptr_t gc_stack_base(void);

/* The processors that the thread may run on, or fewer if a container's quota pays for fewer. */
size_t gc_processors_at_hand(void);

/* Sleeps if the word holds `expected`, until the time is up or gc_end_naps() is called on it. */
void gc_nap_while(_Atomic uint32_t *word, uint32_t expected, long microseconds);
void gc_end_naps(_Atomic uint32_t *word);

double gc_seconds_now(void);

#endif
