/* gc/trace/extra_pins.h: more pins than the stack calls for, to see how many a collector can bear
 * (Shahriyar, Blackburn and McKinley, 2014). The option `pin-factor` pins a multiple of those, and
 * `pin-share` a share of the survivors. */
#ifndef MIDDEN_GC_TRACE_EXTRA_PINS_H
#define MIDDEN_GC_TRACE_EXTRA_PINS_H

#include "gc/heap/heap.h"

/* With the ambiguous roots pinned, pins `wanted` more objects.
 * Returns their number, which is less only for want of objects or of memory. */
size_t gc_pin_at_random(struct gc_heap *heap, size_t wanted);

/* Whether `pin-share` holds an object in place in this pause. A hash of the address decides, so
 * nothing is searched or stored, and only an object that is about to move need be asked about. The
 * hash changes with each pause, or every object would in the end come to rest on such an address.
 */
static inline bool gc_is_in_pinned_share(const struct gc_heap *heap, const gc_word *object)
{
    const uint64_t salt = (uint64_t)heap->space.epoch << 32;
    return __builtin_expect(heap->pins.share != 0, 0) &&
           gc_mix_bits(((uintptr_t)object - heap->space.base) ^ salt) < heap->pins.share;
}

/* The same for the point of copying, where it counts the pin. Threads may call it at once. */
static inline bool gc_stays_for_share(struct gc_heap *heap, const gc_word *object)
{
    if (!gc_is_in_pinned_share(heap, object))
        return false;
    __atomic_fetch_add(&heap->stats.pinned_objects, 1, __ATOMIC_RELAXED);
    return true;
}

/* For sliding, which must know all pins in advance: pins that share of the marked objects. */
void gc_pin_share_of_marked(struct gc_heap *heap);

#endif
