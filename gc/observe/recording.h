/* gc/observe/recording.h: the order of a trace, and cold caches to go through it with. */
#ifndef MIDDEN_GC_OBSERVE_RECORDING_H
#define MIDDEN_GC_OBSERVE_RECORDING_H

#include "gc/observe/shadow.h"

enum {
    GC_FIRST_VISIT = 2 /* a bit that no reference has; only in edge order do some entries lack it */
};

struct gc_recording {
    struct gc_shadow shadow;
    struct gc_worklist entries; /* the references that came off the stack */
    struct gc_worklist stack;
    bool edges;
    uint64_t objects, bytes;
    volatile uint8_t *ballast; /* memory whose use drives all else out of the caches */
    size_t ballast_bytes;
};

/* From within gc_with_stack_captured(). It must be closed even if this fails. */
bool gc_open_recording(struct gc_recording *recording, struct gc_heap *heap);
enum gc_status gc_close_recording(struct gc_recording *recording);

/* Replaces the entries, and leaves the shadow's marks clear. */
void gc_record_trace(struct gc_recording *recording, bool edges);

void gc_flush_caches(const struct gc_recording *recording);

/* Makes the compiler load a word that nothing uses. */
static inline void gc_consume(gc_word word)
{
    __asm__ volatile("" : : "r"(word));
}

#endif
