/* gc/base/system.h: what the library has to ask of Linux. */
#ifndef MIDDEN_GC_BASE_SYSTEM_H
#define MIDDEN_GC_BASE_SYSTEM_H

#include <stddef.h>
#include <stdint.h>

/* Reads the start of a file of the kernel's; a missing one reads as empty. */
void gc_read_system_file(const char *path, char *text, size_t size);

struct gc_system_field {
    char text[256];
};

/* Empty if the kernel does not tell. */
struct gc_system_field gc_processor_model(void);

/* Safe in a signal handler. */
uint64_t gc_peak_resident_bytes(void);

size_t gc_installed_memory(void);

/* The processors that the thread may run on. */
size_t gc_allowed_processors(void);

/* Sleeps if the word holds `expected`, until the time is up or gc_end_naps() is called on it. */
void gc_nap_while(_Atomic uint32_t *word, uint32_t expected, long microseconds);
void gc_end_naps(_Atomic uint32_t *word);

double gc_seconds_now(void);

#endif
