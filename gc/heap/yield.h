/* gc/heap/yield.h: what is asked of a collection, and what it answers. */
#ifndef MIDDEN_GC_HEAP_YIELD_H
#define MIDDEN_GC_HEAP_YIELD_H

#include <stddef.h>

/* How hard a collection tries. */
enum gc_effort {
    GC_EFFORT_PARTIAL,     /* may leave garbage */
    GC_EFFORT_COMPLETE,    /* leaves none, and settles weak objects and finalizers */
    GC_EFFORT_LAST_RESORT, /* also spares no time to make the free memory usable */
};

/* From a last resort on, until the live data has shrunk to an eighth of the heap's limit, memory is
 * tight: a collector then keeps every hole, however small, and packs as closely as it can. */
enum gc_pressure {
    GC_AMPLE,
    GC_TIGHT,
};

/* What a collection leaves. The heap is sized by these figures alone. */
struct gc_yield {
    enum gc_effort effort;       /* that was made */
    size_t used_bytes;           /* of the objects that it kept, floating garbage included */
    size_t hole_bytes;           /* in the blocks in use, what it has made available */
    size_t young_survivor_bytes; /* of what was allocated in a nursery */
    size_t copy_reserve;         /* the blocks that the mutator must leave free for copies */
    size_t flipped_bytes; /* copied from one space to another, as the next collection will again */
    size_t idle_blocks;   /* of the limit: those that it never gets, however full it is */
};

/* The effort of a complete trace after which all holes that the pressure calls for are kept. */
static inline enum gc_effort gc_effort_under(enum gc_pressure pressure)
{
    return pressure == GC_TIGHT ? GC_EFFORT_LAST_RESORT : GC_EFFORT_COMPLETE;
}

#endif
