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
 * spaces.h has that part, and halves.h says how much the program may fill. docs/collectors.md has
 * the departures and the figures.
 *
 * Invariants between collections, checked by verify():
 *   flipped   No block in use is from-space.
 *   reserved  The objects, dead or alive, fit in the limit beside the reserve.
 *   vacant    The memory from `free` to the end of its block holds no object.
 */
#include "gc/collectors/semispace/spaces.h"
#include "gc/trace/evacuate.h"
#include "gc/trace/pins.h"

/* ---- Cheney's algorithm ---------------------------------------------------------------------- */

/* Copies the object to `free`, and leaves the new address in the original's first word. */
GC_ALWAYS_INLINE gc_word copy(struct gc_cheney *copier, gc_word reference, size_t bytes)
{
    gc_word *object = gc_address_of(reference);
    if (!gc_has_room_to_copy(copier, object, bytes))
        return gc_keep_in_place(copier->tracer, reference);
    const uintptr_t address = copier->free;
    copier->free += bytes;
    gc_copy_words((gc_word *)address, object, bytes);
    object[0] = address + GC_TAG_FORWARDED;
    gc_enter_copy_in_map(copier, object, address);
    return address + (reference & GC_TAG_MASK);
}

/* Returns where the object is from now on. */
GC_ALWAYS_INLINE gc_word forward(struct gc_cheney *copier, gc_word reference)
{
    const gc_word first = gc_address_of(reference)[0];
    if (gc_is_forwarding_word(first))
        return gc_follow_forwarding(reference);
    if (!gc_is_in_from_space(copier, reference))
        return gc_keep_in_place(copier->tracer, reference);
    return gc_is_header(first) ? copy(copier, reference, gc_header_object_bytes(first))
                               : copy(copier, reference, GC_GRANULE_SIZE);
}

GC_ALWAYS_INLINE void forward_slot(struct gc_cheney *copier, gc_word *slot)
{
    if (gc_is_reference(*slot))
        *slot = forward(copier, *slot);
}

/* Returns its size. */
GC_ALWAYS_INLINE size_t scan_object(struct gc_cheney *copier, gc_word *object)
{
    const gc_word first = object[0];
    if (!gc_is_header(first)) {
        forward_slot(copier, &object[0]);
        forward_slot(copier, &object[1]);
        return GC_GRANULE_SIZE;
    }
    if (gc_header_layout(first) == GC_LAYOUT_WORDS)
        for (gc_word *slot = object + 1, *end = slot + gc_header_length(first); slot < end; slot++)
            forward_slot(copier, slot);
    else if (gc_is_weak_object(object))
        gc_defer_weak_object(copier->tracer, object);
    return gc_header_object_bytes(first);
}

/* Until `scan` has caught up with `free`, from one block of to-space to the next. */
static void scan_copies(struct gc_tracer *tracer)
{
    struct gc_spaces *self = tracer->context;
    struct gc_cheney copier = gc_open_cheney(tracer);
    while (self->scan != copier.free) {
        const struct gc_block_link *link =
            &self->links[gc_block_index(&tracer->heap->space, self->scan_block)];
        uintptr_t scan = self->scan;
        size_t objects = 0;
        for (; scan != copier.free && scan != link->filled_to; objects++)
            scan += scan_object(&copier, (gc_word *)scan);

        gc_count_copies(tracer, objects, scan - self->scan);
        self->scan = scan;
        if (scan == link->filled_to)
            self->scan = self->scan_block = link->next_block;
    }
    gc_close_cheney(&copier);
}

static void scan_to_space(struct gc_tracer *tracer)
{
    scan_copies(tracer);
    while (!gc_worklist_is_empty(&tracer->stack)) {
        struct gc_cheney copier = gc_open_cheney(tracer);
        tracer->live_bytes += scan_object(&copier, gc_address_of(gc_pop(&tracer->stack)));
        gc_close_cheney(&copier);
        scan_copies(tracer);
    }
}

static gc_word forward_root(struct gc_visitor *tracer, gc_word reference)
{
    struct gc_cheney copier = gc_open_cheney((struct gc_tracer *)tracer);
    reference = forward(&copier, reference);
    gc_close_cheney(&copier);
    return reference;
}

/* gc_trace() forwards the roots and scans. It does both again for the values of ephemerons and for
 * the objects that have finalizers, and then breaks the weak references to from-space. */
static const struct gc_trace_policy cheney = {
    .own_visit = forward_root, .own_loop = scan_to_space, .phase = GC_PHASE_COPY};

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    (void)effort;
    struct gc_spaces *self = heap->collector_state;
    if (gc_switch_left_no_room(heap, &self->halves))
        return gc_finish_switch(heap, &self->halves, pressure);

    gc_flip_spaces(&heap->space, self);
    gc_each_ambiguous_root(heap, gc_promote_block_of, heap);
    const size_t live_bytes = gc_trace(heap, &cheney, scan_to_space, self);
    gc_enter_phase(heap, GC_PHASE_FREE);
    gc_free_from_space(&heap->space, self);
    return (struct gc_yield){.effort = gc_effort_under(pressure),
                             .used_bytes = live_bytes,
                             .hole_bytes = self->limit - self->free,
                             .flipped_bytes = self->copied_bytes,
                             .idle_blocks = gc_reserve_other_half(heap, &self->halves)};
}

/* ---- Between collections --------------------------------------------------------------------- */

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    (void)pressure;
    struct gc_spaces *self = heap->collector_state;
    self->in_from_space = gc_borrow_table(&heap->space, sizeof *self->in_from_space);
    self->links = gc_borrow_table(&heap->space, sizeof *self->links);
    return (struct gc_yield){.used_bytes = live_bytes,
                             .idle_blocks = gc_reserve_other_half(heap, &self->halves)};
}

/* The program goes on where the copies end. */
static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct gc_spaces *self = heap->collector_state;
    const struct gc_range rest = {self->free, self->limit};
    self->free = self->limit = 0;
    return gc_take_from_own_half(heap, &self->halves, bytes, rest, leftover);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct gc_spaces *self = heap->collector_state;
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
    const struct gc_spaces *self = heap->collector_state;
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
    .state_bytes = sizeof(struct gc_spaces),

    .adopt = adopt,
    .refill = refill,
    .collect = collect,

    .verify = verify,
    .report_figures = report_figures,
};
