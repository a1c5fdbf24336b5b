#include "gc/trace/pins.h"

#include "gc/trace/extra_pins.h"

bool gc_pin_object(struct gc_heap *heap, gc_word *object)
{
    uint8_t *state = gc_metadata_of(&heap->space, (uintptr_t)object);
    if (*state & GC_PINNED)
        return false;
    *state |= GC_PINNED;
    if (!gc_push(&heap->pins.objects, (gc_word)object))
        heap->pins.overflowed = true;
    return true;
}

struct pinning {
    struct gc_heap *heap;
    size_t count;
};

static void pin(gc_word *object, void *context)
{
    struct pinning *pinning = context;
    pinning->count += gc_pin_object(pinning->heap, object);
}

size_t gc_pin_ambiguous_roots(struct gc_heap *heap)
{
    GC_ASSERT(!heap->pins.are_set, "the earlier pins were taken out");
    struct pinning pinning = {heap, 0};
    gc_each_object_on_stack(heap, pin, &pinning);
    heap->pins.are_set = true;
    heap->pins.share = UINT64_MAX / GC_WHOLE_PIN_SHARE * gc_setting(heap, GC_PIN_SHARE);
    const size_t extra = pinning.count * (gc_setting(heap, GC_PIN_FACTOR) - 1);
    return pinning.count + (extra ? gc_pin_at_random(heap, extra) : 0);
}

void gc_each_ambiguous_root(struct gc_heap *heap, gc_object_function *function, void *context)
{
    const struct gc_pins *pins = &heap->pins;
    if (!pins->are_set) {
        gc_each_object_on_stack(heap, function, context);
    } else if (pins->overflowed) {
        struct gc_walk walk = gc_walk_objects(&heap->space, GC_PINNED);
        for (gc_word *object; (object = gc_next_object(&walk));)
            function(object, context);
    } else {
        for (const gc_word *entry = pins->objects.items; entry != pins->objects.top; entry++)
            function((gc_word *)*entry, context);
    }
}

static void unpin(gc_word *object, void *space)
{
    *gc_metadata_of(space, (uintptr_t)object) &= (uint8_t)~GC_PINNED;
}

void gc_unpin_ambiguous_roots(struct gc_heap *heap)
{
    gc_each_ambiguous_root(heap, unpin, &heap->space);
    gc_reset_worklist(&heap->pins.objects);
    heap->pins.are_set = heap->pins.overflowed = false;
}
