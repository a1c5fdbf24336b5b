/* gc/trace/weak.h: weak vectors and ephemerons in a complete trace. */
#ifndef MIDDEN_GC_TRACE_WEAK_H
#define MIDDEN_GC_TRACE_WEAK_H

#include "gc/trace/trace.h"

/* Whether the word is an immediate, or refers to an object that the trace has marked. */
static inline bool gc_is_reached(const struct gc_heap *heap, gc_word word)
{
    return !gc_is_reference(word) || *gc_metadata_of(&heap->space, word) & GC_MARKED ||
           *gc_metadata_of(&heap->space, gc_follow_forwarding(word)) & GC_MARKED;
}

/* Whether the slot keeps its referent alive, as far as the trace has come. */
bool gc_holds_strongly(const struct gc_heap *heap, const gc_word *object, const gc_word *slot);

/* Marks through each pending ephemeron whose key is reached; the others wait for their key. */
void gc_examine_ephemerons(struct gc_tracer *tracer);

static inline bool gc_ephemerons_wait(const struct gc_tracer *tracer)
{
    return tracer->waiting.first_by_key.count != 0;
}

/* Makes the ephemerons that wait for this object pending again. */
void gc_wake_ephemerons(struct gc_tracer *tracer, gc_word key);

/* Returns the bytes of weak objects that broken references take. */
size_t gc_break_weak_references(struct gc_tracer *tracer);

#endif
