/* gc/collectors/immix/evacuation.h: which objects a trace copies, and that trace on several
 * threads. */
#ifndef MIDDEN_GC_COLLECTORS_IMMIX_EVACUATION_H
#define MIDDEN_GC_COLLECTORS_IMMIX_EVACUATION_H

#include "gc/collectors/immix/lines.h"
#include "gc/trace/evacuate.h"
#include "gc/trace/tracer.h"

struct gc_evacuation {
    struct gc_evacuator *evacuator;
    const uint8_t *block_flags;
    uintptr_t base;   /* of the space */
    uint8_t old_bits; /* an object without any is young */
};

/* Also true of an object that has left already, since that has no bits at all. */
static inline bool gc_is_to_leave(const struct gc_evacuation *evacuation, gc_word reference,
                                  uint8_t bits)
{
    const size_t block = (reference - evacuation->base) / GC_BLOCK_BYTES;
    return !(bits & evacuation->old_bits) ||
           gc_state(&evacuation->block_flags[block]) & GC_EVACUATING;
}

/* Empties the stack of a tracer that has marked the roots, unless there is no memory for a team. */
void gc_evacuate_in_parallel(struct gc_tracer *tracer, const struct gc_evacuation *evacuation,
                             size_t workers);

#endif
