/* gc/trace/finalizers.h: finalizers in a complete trace. */
#ifndef MIDDEN_GC_TRACE_FINALIZERS_H
#define MIDDEN_GC_TRACE_FINALIZERS_H

#include "gc/gc.h"

/* The queued objects, and their tokens. */
void gc_visit_queued(struct gc_heap *heap, struct gc_visitor *visitor);

/* The tokens of the objects that wait, and those objects themselves. */
void gc_visit_waiting_tokens(struct gc_heap *heap, struct gc_visitor *visitor);
void gc_visit_finalizable(struct gc_heap *heap, struct gc_visitor *visitor);

/* The tokens of those that the trace has reached. Returns the number of the others. */
size_t gc_visit_tokens_of_reached(struct gc_heap *heap, struct gc_visitor *visitor);

/* Queues the waiting objects that the trace has not reached, and returns their number. Then it
 * visits all, which revives the queued and updates the addresses of the others. The table's lists
 * must be made anew afterwards. */
size_t gc_queue_unreached(struct gc_heap *heap, struct gc_visitor *visitor);

#endif
