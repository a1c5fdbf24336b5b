/* gc/run/pause.h: what happens around every collection and switch, whichever the collector. */
#ifndef MIDDEN_GC_RUN_PAUSE_H
#define MIDDEN_GC_RUN_PAUSE_H

#include "gc/events.h"
#include "gc/heap/collector.h"

/* One collection, from within gc_with_stack_captured(). Returns the effort that was made. */
enum gc_effort gc_run_collection(struct gc_heap *heap, enum gc_effort effort, enum gc_cause cause);

/* When the last resort has found no room, `auto` may have another collector try. True if one did.
 */
bool gc_run_rescue(struct gc_heap *heap);

#endif
