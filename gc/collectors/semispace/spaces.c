#include "gc/collectors/semispace/spaces.h"

#include "gc/heap/identity.h"
#include "gc/trace/evacuate.h"
#include "gc/trace/extra_pins.h"

void gc_flip_spaces(const struct gc_space *space, struct gc_spaces *self)
{
    for (size_t block = gc_next_small_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_small_block(space, block + 1))
        self->in_from_space[block] = true;
    self->scan = self->free = self->limit = 0;
    self->copied_bytes = self->pinned_blocks = 0;
    self->halves.has_copied = true;
}

void gc_promote_block_of(gc_word *object, void *context)
{
    struct gc_heap *heap = context;
    struct gc_spaces *self = heap->collector_state;
    const size_t block = gc_block_index(&heap->space, (uintptr_t)object);
    self->pinned_blocks += self->in_from_space[block];
    self->in_from_space[block] = false;
}

static bool extend_to_space(struct gc_heap *heap, struct gc_spaces *self)
{
    const struct gc_range block = gc_take_reserved_block(heap, &self->halves);
    if (!block.start)
        return false;
    if (self->limit)
        self->links[gc_block_index(&heap->space, self->limit - 1)] =
            (struct gc_block_link){self->free, block.start};
    else
        self->scan = self->scan_block = block.start;
    self->free = block.start;
    self->limit = block.end;
    return true;
}

void gc_free_from_space(struct gc_space *space, struct gc_spaces *self)
{
    gc_free_evacuated_blocks(space, self->in_from_space);
    if (!gc_is_in_used_block(space, self->free)) /* it was taken for a copy that then failed */
        self->free = self->limit = 0;
}

gc_word gc_keep_in_place(struct gc_tracer *tracer, gc_word reference)
{
    uint8_t *state = gc_metadata_of(&tracer->heap->space, reference);
    if (*state & GC_MARKED)
        return reference;
    *state |= GC_MARKED;
    gc_wake_ephemerons(tracer, reference);
    if (!gc_push(&tracer->stack, reference))
        gc_leave_unscanned(tracer, gc_address_of(reference));
    return reference;
}

bool gc_prepare_to_copy(struct gc_tracer *tracer, gc_word *object)
{
    struct gc_heap *heap = tracer->heap;
    struct gc_spaces *self = tracer->context;
    const bool is_hashed = *gc_metadata_of(&heap->space, (uintptr_t)object) & GC_HASHED;
    if (gc_stays_for_share(heap, object) ||
        (self->free + gc_object_bytes(object) > self->limit && !extend_to_space(heap, self)) ||
        (is_hashed && !gc_move_hash(heap, object, (gc_word *)self->free))) {
        gc_promote_block_of(object, heap);
        return false;
    }
    gc_wake_ephemerons(tracer, gc_reference_to(object));
    return true;
}
