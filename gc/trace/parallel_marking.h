/* gc/trace/parallel_marking.h: marking in place on several threads. */
#ifndef MIDDEN_GC_TRACE_PARALLEL_MARKING_H
#define MIDDEN_GC_TRACE_PARALLEL_MARKING_H

#include "gc/trace/tracer.h"

/* What a worker scans between two offers of work. */
enum {
    GC_TURN_BYTES = 32 * 1024
};

/* As gc_drain() with an empty policy, on up to `workers` threads. */
void gc_drain_in_parallel(struct gc_tracer *tracer, size_t workers);

/* The sum of the sizes of all marked objects. */
size_t gc_count_marked_bytes(const struct gc_tracer *tracer, size_t workers);

#endif
