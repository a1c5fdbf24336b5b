/* gc/trace/trace.h: the complete trace: roots, marking, weak objects and finalizers. */
#ifndef MIDDEN_GC_TRACE_TRACE_H
#define MIDDEN_GC_TRACE_TRACE_H

#include "gc/trace/drain.h"

typedef void gc_drain_function(struct gc_tracer *tracer);

/* Marks exactly the live objects, settles weak objects and finalizers, and returns the live bytes.
 * `drain` is gc_drain() with the same policy, whose steps find `context` in the tracer. */
size_t gc_trace(struct gc_heap *heap, const struct gc_trace_policy *policy,
                gc_drain_function *drain, void *context);

/* The same with an empty policy, and on several threads if much is alive. */
size_t gc_trace_in_place(struct gc_heap *heap);
void gc_drain_in_place(struct gc_tracer *tracer);

/* As gc_trace_in_place(). Under `block-marks` it also marks the blocks of the survivors, and frees
 * the others unread, which leaves less for a sweep (Garner, Blackburn and Frampton, 2007). */
size_t gc_trace_for_sweep(struct gc_heap *heap);

#endif
