/* gc/trace/extra_pins.h: the option `pin-factor`. */
#ifndef MIDDEN_GC_TRACE_EXTRA_PINS_H
#define MIDDEN_GC_TRACE_EXTRA_PINS_H

#include "gc/gc.h"

/* With the ambiguous roots pinned, pins `wanted` more objects.
 * Returns their number, which is less only for want of objects or of memory. */
size_t gc_pin_at_random(struct gc_heap *heap, size_t wanted);

#endif
