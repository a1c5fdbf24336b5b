#include "gc/trace/pins.h"

#include "gc/heap/heap.h"
#include "gc/trace/extra_pins.h"
#include "gc/trace/stack.h"

struct pinning {
    const struct gc_space *space;
    size_t count;
};

static void pin(gc_word *object, void *context)
{
    struct pinning *pinning = context;
    uint8_t *state = gc_metadata_of(pinning->space, (uintptr_t)object);
    pinning->count += !(*state & GC_PINNED);
    *state |= GC_PINNED;
}

size_t gc_pin_ambiguous_roots(struct gc_heap *heap)
{
    struct pinning pinning = {&heap->space, 0};
    gc_each_ambiguous_root(heap, pin, &pinning);
    const size_t extra = pinning.count * (gc_setting(heap, GC_PIN_FACTOR) - 1);
    return pinning.count + (extra ? gc_pin_at_random(heap, extra) : 0);
}

static void unpin(gc_word *object, void *space)
{
    *gc_metadata_of(space, (uintptr_t)object) &= (uint8_t)~GC_PINNED;
}

/* The stack has not changed, and reading it again needs no list that could fail to grow. */
void gc_unpin_ambiguous_roots(struct gc_heap *heap)
{
    gc_each_ambiguous_root(heap, unpin, &heap->space);
    if (heap->extra_pins.items)
        gc_free_worklist(&heap->extra_pins);
}
