/* gc/collectors/semispace/semispace.c: semispace copying (Cheney, 1970).
 *
 * The program fills one half of the heap. A collection calls that half from-space, and copies what
 * the roots refer to into the other, to-space. Each original is left with the address of its copy.
 * The copies still refer to from-space, so a pointer `scan` goes over them and copies what they
 * refer to in turn, to where a pointer `free` stands:
 *
 *     to-space   [ scanned: refer to to-space | copied: refer to from-space | empty      ]
 *                                             ^ scan                        ^ free
 *
 * The objects between the two are a queue, so the order is breadth first, and no stack is needed.
 * When `scan` catches up with `free`, all of from-space is garbage.
 *
 * As in Bartlett (1988), a space is a list of blocks, and a block that an ambiguous root points
 * into is promoted: it joins to-space whole, where it is. Large objects stay in place too.
 * halves.c says how much the program may fill. docs/collectors.md has the departures and figures.
 *
 * Invariants between collections, checked by verify():
 *   flipped   No block in use is from-space.
 *   reserved  The objects, dead or alive, fit in the limit beside the reserve.
 *   vacant    The memory from `free` to the end of its block holds no object.
 */
#include "gc/collectors/semispace/halves.h"
#include "gc/heap/identity.h"
#include "gc/trace/evacuate.h"
#include "gc/trace/pins.h"
#include "gc/trace/weak.h"

/* What follows a block of copies. */
struct link {
    uintptr_t filled_to;
    uintptr_t next_block;
};

struct semispace {
    uintptr_t scan, scan_block;
    uintptr_t free, limit; /* the rest of the last block of to-space */
    bool *in_from_space;   /* for each block */
    struct link *links;    /* for each block; zero until it is full */
    struct gc_halves halves;
    size_t copied_bytes, pinned_blocks; /* in the latest collection */
};

/* ---- The spaces ------------------------------------------------------------------------------ */

static void flip(const struct gc_space *space, struct semispace *self)
{
    for (size_t block = gc_next_small_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_small_block(space, block + 1))
        self->in_from_space[block] = true;
    self->scan = self->free = self->limit = 0;
    self->copied_bytes = self->pinned_blocks = 0;
    self->halves.has_copied = true;
}

static void promote_block_of(gc_word *object, void *context)
{
    struct gc_heap *heap = context;
    struct semispace *self = heap->collector_state;
    const size_t block = gc_block_index(&heap->space, (uintptr_t)object);
    self->pinned_blocks += self->in_from_space[block];
    self->in_from_space[block] = false;
}

static bool extend_to_space(struct gc_heap *heap, struct semispace *self)
{
    const struct gc_range block = gc_take_reserved_block(heap, &self->halves);
    if (!block.start)
        return false;
    if (self->limit)
        self->links[gc_block_index(&heap->space, self->limit - 1)] =
            (struct link){self->free, block.start};
    else
        self->scan = self->scan_block = block.start;
    self->free = block.start;
    self->limit = block.end;
    return true;
}

/* The dead objects of a promoted block leave the object map, but its gaps are not allocated from.
 */
static void free_from_space(struct gc_space *space, struct semispace *self)
{
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1)) {
        if (self->in_from_space[block])
            gc_release_block(space, block);
        else
            gc_erase_unmarked_in_block(space, block);
    }
    if (!gc_is_in_used_block(space, self->free)) /* it was taken for a copy that then failed */
        self->free = self->limit = 0;
}

/* ---- Cheney's algorithm ---------------------------------------------------------------------- */

/* `scan` never passes an object that is large or in a promoted block, so it waits on a list. */
static gc_word keep_in_place(struct gc_tracer *tracer, gc_word reference)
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

/* All that a copy needs only now and then. False if the object turns out to be pinned: by the
 * option `pin-share`, or since the system has no memory for its hash or its copy. */
static bool prepare_to_copy(struct gc_tracer *tracer, gc_word reference, size_t bytes)
{
    struct gc_heap *heap = tracer->heap;
    struct semispace *self = tracer->context;
    const gc_word *object = gc_address_of(reference);
    const bool is_hashed = *gc_metadata_of(&heap->space, reference) & GC_HASHED;
    if (gc_stays_for_share(heap, object))
        return false;
    if (self->free + bytes > self->limit && !extend_to_space(heap, self))
        return false;
    if (is_hashed && !gc_move_hash(heap, object, (gc_word *)self->free))
        return false;
    gc_wake_ephemerons(tracer, reference);
    return true;
}

/* Returns where the object is from now on. */
GC_ALWAYS_INLINE gc_word forward(struct gc_tracer *tracer, gc_word reference)
{
    struct gc_heap *heap = tracer->heap;
    struct semispace *self = tracer->context;
    gc_word *object = gc_address_of(reference);
    if (gc_is_forwarding_word(object[0]))
        return gc_follow_forwarding(reference);
    if (!self->in_from_space[gc_block_index(&heap->space, reference)])
        return keep_in_place(tracer, reference);

    const size_t bytes = gc_object_bytes(object);
    const uint8_t state = *gc_metadata_of(&heap->space, reference);
    const bool is_plain = self->free + bytes <= self->limit && !(state & GC_HASHED) &&
                          !gc_ephemerons_wait(tracer) && !heap->pins.share;
    if (!is_plain && !prepare_to_copy(tracer, reference, bytes)) {
        promote_block_of(object, heap);
        return keep_in_place(tracer, reference);
    }

    gc_word *copy = (gc_word *)self->free;
    self->free += bytes;
    gc_copy_words(copy, object, bytes);
    object[0] = (gc_word)copy | GC_TAG_FORWARDED;
    /* The mark tells weak references and finalizers that the object was reached. */
    *gc_metadata_of(&heap->space, (uintptr_t)copy) = state | GC_MARKED;
    heap->stats.moved_objects++;
    return (gc_word)copy | (reference & GC_TAG_MASK);
}

/* Returns its size. */
GC_ALWAYS_INLINE size_t scan_object(struct gc_tracer *tracer, gc_word *object)
{
    const size_t bytes = gc_object_bytes(object);
    const struct gc_slots slots = gc_strong_slots(object);
    if (gc_is_weak_object(object))
        gc_defer_weak_object(tracer, object);
    for (gc_word *slot = slots.first; slot < slots.end; slot++)
        if (gc_is_reference(*slot))
            *slot = forward(tracer, *slot);
    return bytes;
}

static void scan_copies(struct gc_tracer *tracer)
{
    struct semispace *self = tracer->context;
    while (self->scan != self->free) {
        const struct link *link =
            &self->links[gc_block_index(&tracer->heap->space, self->scan_block)];
        const uintptr_t start = self->scan;
        uintptr_t scan = start;
        while (scan != self->free && scan != link->filled_to)
            scan += scan_object(tracer, (gc_word *)scan);
        self->copied_bytes += scan - start;
        tracer->live_bytes += scan - start;
        self->scan = scan;
        if (scan == link->filled_to)
            self->scan = self->scan_block = link->next_block;
    }
}

static void scan_to_space(struct gc_tracer *tracer)
{
    scan_copies(tracer);
    while (!gc_worklist_is_empty(&tracer->stack)) {
        tracer->live_bytes += scan_object(tracer, gc_address_of(gc_pop(&tracer->stack)));
        scan_copies(tracer);
    }
}

static gc_word forward_root(struct gc_visitor *tracer, gc_word reference)
{
    return forward((struct gc_tracer *)tracer, reference);
}

/* gc_trace() forwards the roots and scans. It does both again for the values of ephemerons and for
 * the objects that have finalizers, and then breaks the weak references to from-space. */
static const struct gc_trace_policy cheney = {
    .own_visit = forward_root, .own_loop = scan_to_space, .phase = GC_PHASE_COPY};

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    (void)effort;
    struct semispace *self = heap->collector_state;
    if (gc_switch_left_no_room(heap, &self->halves))
        return gc_finish_switch(heap, &self->halves, pressure);

    flip(&heap->space, self);
    gc_each_ambiguous_root(heap, promote_block_of, heap);
    const size_t live_bytes = gc_trace(heap, &cheney, scan_to_space, self);
    gc_enter_phase(heap, GC_PHASE_FREE);
    free_from_space(&heap->space, self);
    return (struct gc_yield){.effort = gc_effort_under(pressure),
                             .used_bytes = live_bytes,
                             .hole_bytes = self->limit - self->free,
                             .idle_blocks = gc_reserve_other_half(heap, &self->halves)};
}

/* ---- Between collections --------------------------------------------------------------------- */

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    (void)pressure;
    struct semispace *self = heap->collector_state;
    self->in_from_space = gc_borrow_table(&heap->space, sizeof *self->in_from_space);
    self->links = gc_borrow_table(&heap->space, sizeof *self->links);
    return (struct gc_yield){.used_bytes = live_bytes,
                             .idle_blocks = gc_reserve_other_half(heap, &self->halves)};
}

/* The program goes on where the copies end. */
static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct semispace *self = heap->collector_state;
    const struct gc_range rest = {self->free, self->limit};
    self->free = self->limit = 0;
    return gc_take_from_own_half(heap, &self->halves, bytes, rest, leftover);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct semispace *self = heap->collector_state;
    const struct gc_space *space = &heap->space;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        if (self->in_from_space[block])
            gc_report(verifier, "flipped", NULL, NULL, "a block in use is still from-space");
    gc_verify_halves(heap, verifier);
    gc_verify_vacant(verifier, (struct gc_range){self->free, self->limit});
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct semispace *self = heap->collector_state;
    report("copy-reserve-bytes", heap->latest.idle_blocks * GC_BLOCK_BYTES, context);
    report("copied-bytes", self->copied_bytes, context);
    report("pinned-blocks", self->pinned_blocks, context);
    report("overdrawn-blocks", self->halves.overdrawn_blocks, context);
    report("switch-slides", self->halves.slides, context);
}

const struct gc_collector gc_semispace = {
    .name = "semispace",
    .other_name = "cheney",
    .summary = "copies all survivors breadth first into the half of the heap that it keeps free",
    .moves_objects = true,
    .needs_much_room = true,
    .state_bytes = sizeof(struct semispace),

    .adopt = adopt,
    .refill = refill,
    .collect = collect,

    .verify = verify,
    .report_figures = report_figures,
};
