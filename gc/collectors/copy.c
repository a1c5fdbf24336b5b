/* gc/collectors/copy.c: mostly-copying collection (Bartlett, 1988).
 *
 * A semispace collector whose spaces are sets of blocks. A collection begins by making every block
 * of small objects from-space. A block that an ambiguous root points into is promoted: it joins
 * to-space where it is. All other survivors are copied into fresh blocks, and from-space is then
 * freed unread, so the cost follows the live data alone. It is serial.
 *
 *     before   [ A . . B . ] [ . P . C . ] [ . . D . . ]                 P is pinned
 *     after      free block  [ _ P _ C _ ]   free block  [ A B D ___ ]
 *
 * Half of the heap's limit is reserved for the copies. Choose it when little survives and memory
 * is plentiful; it also lays each structure out in the order in which it is traversed.
 *
 * It departs from Bartlett in these ways:
 * - Only the reachable objects of a promoted block survive (Attardi and others), since weak objects
 *   need exact liveness, and the gaps between them are allocated from a free list.
 * - It copies depth first with the shared marking loop, and not with Cheney's scan.
 * - Memory is not exhausted at half of the limit. Once the survivors take over 3/8 of it, the
 *   reserve shrinks, and when the copies find no room the remaining blocks are promoted too. As a
 *   last resort, when copying frees too little, the survivors slide as under mark-compact.
 *
 * Invariants between collections, checked by verify():
 *   flipped  No block in use is from-space.
 *   vacant   See heap/free_list.h.
 *
 * Figures: those of the free list; `copy-reserve-bytes`; of the latest collection, `copied-bytes`,
 * `pinned-blocks` and `stranded-blocks`, which stayed for want of room; and
 * `collections-without-room`, which stranded a block or slid. `midden compare` reports those.
 */
#include "gc/heap/free_list.h"
#include "gc/trace/compact.h"
#include "gc/trace/evacuate.h"
#include "gc/trace/pins.h"
#include "gc/trace/trace.h"

enum {
    LEAST_MUTATOR_FRACTION = 5, /* of the free blocks, what a full reserve must leave */
    SCANT_RESERVE_FRACTION = 8, /* of the free blocks, the reserve if it cannot */
};

struct copy {
    struct gc_free_list gaps;
    struct gc_evacuator evacuator;
    bool *in_from_space; /* for each block */
    size_t pinned_blocks, stranded_blocks;
    uint64_t fallbacks;
};

static void flip(const struct gc_space *space, struct copy *self)
{
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        self->in_from_space[block] = space->blocks[block].kind == GC_BLOCK_SMALL;
}

static void promote_pinned_block(gc_word *object, void *context)
{
    struct gc_heap *heap = context;
    struct copy *self = heap->collector_state;
    bool *in_from_space = &self->in_from_space[gc_block_index(&heap->space, (uintptr_t)object)];
    self->pinned_blocks += *in_from_space;
    *in_from_space = false;
}

static inline gc_word copy_unless_promoted(struct gc_tracer *tracer, gc_word reference)
{
    struct gc_heap *heap = tracer->heap;
    struct copy *self = tracer->context;
    bool *in_from_space = &self->in_from_space[gc_block_index(&heap->space, reference)];
    if (!*in_from_space)
        return gc_follow_forwarding(reference); /* some may have left before it was stranded */
    const gc_word copy = gc_evacuate(heap, &self->evacuator, reference);
    if (copy == reference) {
        *in_from_space = false;
        if (gc_is_in_pinned_share(heap, gc_address_of(reference)))
            self->pinned_blocks++;
        else
            self->stranded_blocks++;
    }
    return copy;
}

static const struct gc_trace_policy copying = {.relocate = copy_unless_promoted,
                                               .phase = GC_PHASE_COPY};

static void drain(struct gc_tracer *tracer)
{
    gc_drain(tracer, &copying);
}

/* Returns their size. */
static size_t copy_survivors(struct gc_heap *heap, struct copy *self)
{
    flip(&heap->space, self);
    gc_each_ambiguous_root(heap, promote_pinned_block, heap);
    const size_t live_bytes = gc_trace(heap, &copying, drain, self);
    gc_enter_phase(heap, GC_PHASE_FREE);
    gc_free_evacuated_blocks(&heap->space, self->in_from_space);
    return live_bytes;
}

static size_t count_small_blocks(const struct gc_space *space)
{
    size_t count = 0;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        count += space->blocks[block].kind == GC_BLOCK_SMALL;
    return count;
}

/* A block for each one that may be full of small objects by the next collection. */
static size_t wanted_reserve(const struct gc_heap *heap, enum gc_pressure pressure)
{
    const size_t free_blocks = gc_free_blocks(heap);
    const size_t semispace = (count_small_blocks(&heap->space) + free_blocks) / 2;
    const size_t affordable = gc_excess(free_blocks, free_blocks / LEAST_MUTATOR_FRACTION + 1);
    if (semispace <= affordable)
        return semispace;
    return pressure == GC_TIGHT ? 0 : free_blocks / SCANT_RESERVE_FRACTION;
}

static struct gc_yield prepare_for_allocation(struct gc_heap *heap, size_t live_bytes,
                                              enum gc_pressure pressure)
{
    struct copy *self = heap->collector_state;
    struct gc_yield yield = gc_list_all_holes(&heap->space, &self->gaps, live_bytes, pressure);
    yield.copy_reserve = wanted_reserve(heap, pressure);
    return yield;
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    struct copy *self = heap->collector_state;
    self->evacuator = (struct gc_evacuator){.budget = gc_copy_budget(heap)};
    self->pinned_blocks = self->stranded_blocks = 0;
    const bool slides = effort == GC_EFFORT_LAST_RESORT;
    const size_t live_bytes =
        slides ? gc_compact(heap, GC_PACK_INTO_ONE_RUN).live_bytes : copy_survivors(heap, self);
    self->fallbacks += slides || self->stranded_blocks > 0;
    struct gc_yield yield = prepare_for_allocation(heap, live_bytes, pressure);
    yield.flipped_bytes = self->evacuator.copied_bytes;
    yield.effort = slides ? GC_EFFORT_LAST_RESORT : GC_EFFORT_COMPLETE;
    return yield;
}

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    struct copy *self = heap->collector_state;
    self->in_from_space = gc_borrow_table(&heap->space, sizeof *self->in_from_space);
    return prepare_for_allocation(heap, live_bytes, pressure);
}

static struct gc_free_list *free_list(const struct gc_heap *heap)
{
    struct copy *self = heap->collector_state;
    return &self->gaps;
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    return gc_refill_from_free_list(heap, free_list(heap), bytes, leftover);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct copy *self = heap->collector_state;
    const struct gc_space *space = &heap->space;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        if (self->in_from_space[block])
            gc_report(verifier, "flipped", NULL, NULL, "a block in use is still from-space");
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct copy *self = heap->collector_state;
    gc_report_free_list(free_list(heap), report, context);
    report("copy-reserve-bytes", heap->latest.copy_reserve * GC_BLOCK_BYTES, context);
    report("copied-bytes", self->evacuator.copied_bytes, context);
    report("pinned-blocks", self->pinned_blocks, context);
    report("stranded-blocks", self->stranded_blocks, context);
    report("collections-without-room", self->fallbacks, context);
}

const struct gc_collector gc_copy = {
    .name = "copy",
    .other_name = "mcc",
    .summary = "copies all survivors, but for the blocks that the C stack points into",
    .moves_objects = true,
    .state_bytes = sizeof(struct copy),

    .adopt = adopt,
    .refill = refill,
    .collect = collect,

    .free_list = free_list,
    .verify = verify,
    .report_figures = report_figures,
};
