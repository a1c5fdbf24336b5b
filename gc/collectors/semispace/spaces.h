/* gc/collectors/semispace/spaces.h: from-space and to-space as sets of blocks (Bartlett, 1988), and
 * the objects that cannot simply be copied. */
#ifndef MIDDEN_GC_COLLECTORS_SEMISPACE_SPACES_H
#define MIDDEN_GC_COLLECTORS_SEMISPACE_SPACES_H

#include "gc/collectors/semispace/halves.h"
#include "gc/trace/weak.h"

/* What follows a block of copies. */
struct gc_block_link {
    uintptr_t filled_to;
    uintptr_t next_block;
};

struct gc_spaces {
    uintptr_t scan, scan_block;  /* the next copy to be scanned, and the start of its block */
    uintptr_t free, limit;       /* the rest of the last block of to-space */
    bool *in_from_space;         /* for each block */
    struct gc_block_link *links; /* for each block; zero until it is full */
    struct gc_halves halves;
    size_t copied_bytes, pinned_blocks; /* in the latest collection */
};

/* Makes every block of small objects from-space, and to-space empty. */
void gc_flip_spaces(const struct gc_space *space, struct gc_spaces *self);

/* Its block joins to-space whole, where it is. `context` is the heap. */
void gc_promote_block_of(gc_word *object, void *context);

/* It also takes the dead objects of the promoted blocks out of the object map. */
void gc_free_from_space(struct gc_space *space, struct gc_spaces *self);

/* `scan` never passes an object that is large or in a promoted block, so it waits on a list. */
gc_word gc_keep_in_place(struct gc_tracer *tracer, gc_word reference);

/* Makes room at `free`, and sees to the object's hash and ephemerons. False if it must stay after
 * all: for the option `pin-share`, or since the system has no memory for its hash or its copy. */
bool gc_prepare_to_copy(struct gc_tracer *tracer, gc_word *object);

/* The loop's own copy of what it needs, which the compiler can keep in registers. */
struct gc_cheney {
    struct gc_tracer *tracer;
    const bool *in_from_space;
    uintptr_t base, metadata;
    uintptr_t free;
    uintptr_t limit; /* 0, while every copy has to be prepared */
};

GC_ALWAYS_INLINE struct gc_cheney gc_open_cheney(struct gc_tracer *tracer)
{
    const struct gc_heap *heap = tracer->heap;
    const struct gc_spaces *self = tracer->context;
    const bool needs_care = gc_ephemerons_wait(tracer) || heap->pins.share;
    return (struct gc_cheney){.tracer = tracer,
                              .in_from_space = self->in_from_space,
                              .base = heap->space.base,
                              .metadata = heap->space.metadata,
                              .free = self->free,
                              .limit = needs_care ? 0 : self->limit};
}

GC_ALWAYS_INLINE void gc_close_cheney(const struct gc_cheney *copier)
{
    struct gc_spaces *self = copier->tracer->context;
    self->free = copier->free;
}

GC_ALWAYS_INLINE bool gc_is_in_from_space(const struct gc_cheney *copier, gc_word reference)
{
    return copier->in_from_space[(reference - copier->base) / GC_BLOCK_BYTES];
}

GC_ALWAYS_INLINE bool gc_has_room_to_copy(struct gc_cheney *copier, gc_word *object, size_t bytes)
{
    const bool is_hashed = *gc_metadata_at(copier->metadata, object) & GC_HASHED;
    if (__builtin_expect(copier->free + bytes <= copier->limit && !is_hashed, 1))
        return true;
    gc_close_cheney(copier);
    const bool is_prepared = gc_prepare_to_copy(copier->tracer, object);
    *copier = gc_open_cheney(copier->tracer);
    return is_prepared;
}

/* The mark tells weak references and finalizers that the object was reached. */
GC_ALWAYS_INLINE void gc_enter_copy_in_map(const struct gc_cheney *copier, const gc_word *object,
                                           uintptr_t address)
{
    *gc_metadata_at(copier->metadata, (void *)address) =
        *gc_metadata_at(copier->metadata, object) | GC_MARKED;
}

static inline void gc_count_copies(struct gc_tracer *tracer, size_t objects, size_t bytes)
{
    struct gc_spaces *self = tracer->context;
    self->copied_bytes += bytes;
    tracer->live_bytes += bytes;
    tracer->heap->stats.moved_objects += objects;
}

#endif
