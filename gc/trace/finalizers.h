/* gc/trace/finalizers.h: objects whose death the client wants to hear of. */
#ifndef MIDDEN_GC_TRACE_FINALIZERS_H
#define MIDDEN_GC_TRACE_FINALIZERS_H

#include "gc/gc.h"

void gc_visit_tokens_and_queue(struct gc_heap *heap, struct gc_visitor *visitor);
void gc_visit_finalizable(struct gc_heap *heap, struct gc_visitor *visitor);

/* Queues the registered objects that a trace has not reached. Then it visits all of them, which
 * revives the queued and updates the addresses of the others. */
void gc_queue_unreached(struct gc_heap *heap, struct gc_visitor *visitor);

#endif
