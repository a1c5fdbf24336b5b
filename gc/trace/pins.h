/* gc/trace/pins.h: keeping in place, for one pause, what the ambiguous roots point into. */
#ifndef MIDDEN_GC_TRACE_PINS_H
#define MIDDEN_GC_TRACE_PINS_H

#include "gc/gc.h"

/* Returns the number of objects pinned. */
size_t gc_pin_ambiguous_roots(struct gc_heap *heap);
void gc_unpin_ambiguous_roots(struct gc_heap *heap);

#endif
