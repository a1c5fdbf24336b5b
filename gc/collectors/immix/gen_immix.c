/* gc/collectors/immix/gen_immix.c: generational Immix (Blackburn and McKinley, 2008), the baseline
 * of Shahriyar, Blackburn and McKinley (2014). It follows the account in the latter.
 *
 *     nursery   [ . a . . b ] [ . . c . . ]     mature space   [ OLD | ___ | OLD ]
 *     after       free block    free block                     [ OLD | A B | OLD ] [ C ...
 *
 * New objects go to a copying nursery of whole blocks, and never between old ones. A minor
 * collection copies every survivor into the mature space, which is Immix's: first into the free
 * lines of its blocks, and then into free blocks. The nursery is never larger than the room for
 * those copies. When the mature space has used up the heap, a full collection is that of `immix`.
 *
 * Sticky Immix differs in all three: it allocates between old objects, copies only to free blocks,
 * and keeps little in reserve. The two share the barrier and the trace of the young, in which a
 * mark says that an object is old.
 *
 * Departures from the paper:
 *   - Its collector is exact. Here a pinned survivor stays, and its block joins the mature space.
 *   - If even a last resort leaves more room in lines than in free blocks, the heap is *crowded*.
 *     Until the next full collection it then allocates as Sticky Immix does.
 */
#include "gc/collectors/immix/sticky_immix.h"

struct gen_immix {
    struct gc_sticky sticky;
    bool is_crowded;
};

/* ---- Allocation and the barrier -------------------------------------------------------------- */

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct gen_immix *self = heap->collector_state;
    return self->is_crowded ? gc_immix_refill(heap, &self->sticky.immix, bytes, leftover)
                            : gc_immix_take_free_block(heap, &self->sticky.immix);
}

static void note_large_object(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    (void)bytes;
    const struct gen_immix *self = heap->collector_state;
    gc_touch(&self->sticky.immix.lines.recycling, &heap->space, (uintptr_t)object);
}

static void remember(struct gc_heap *heap, gc_word *slot)
{
    struct gen_immix *self = heap->collector_state;
    gc_sticky_remember(heap, &self->sticky, slot);
}

/* Splits the free memory between the nursery and the reserve for its survivors (Appel, 1989). Free
 * lines are no room for the program, but they count towards that reserve. */
static struct gc_yield open_nursery(const struct gc_heap *heap, struct gen_immix *self,
                                    struct gc_yield yield)
{
    if (self->is_crowded)
        return yield;
    self->sticky.immix.evacuator.find_room = gc_find_free_lines;
    const size_t spare_blocks = gc_excess(gc_free_blocks(heap), yield.copy_reserve);
    if (yield.effort != GC_EFFORT_LAST_RESORT)
        yield.copy_reserve += gc_excess(spare_blocks, yield.hole_bytes / GC_BLOCK_BYTES) / 2;
    yield.hole_bytes = 0;
    return yield;
}

/* ---- Collection ------------------------------------------------------------------------------ */

static void occupy_lines(struct gc_heap *heap, const struct gc_batch *survivors, bool is_shared)
{
    const struct gen_immix *self = heap->collector_state;
    gc_count_in_lines(&self->sticky.immix.lines, survivors, 1, is_shared);
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    struct gen_immix *self = heap->collector_state;
    struct gc_sticky *sticky = &self->sticky;
    if (effort == GC_EFFORT_PARTIAL && gc_sticky_trace_young(heap, sticky, occupy_lines)) {
        /* The next collection finds the rest of the window again, as free lines. */
        sticky->immix.evacuator.window = (struct gc_range){0, 0};
        return open_nursery(heap, self,
                            gc_end_young_collection(heap, &sticky->immix, GC_MARKED,
                                                    sticky->old_bytes, sticky->promoted_bytes));
    }

    const struct gc_yield yield = gc_sticky_collect_fully(heap, sticky, effort, pressure);
    self->is_crowded = yield.effort == GC_EFFORT_LAST_RESORT &&
                       yield.hole_bytes > gc_free_blocks(heap) * GC_BLOCK_BYTES;
    return open_nursery(heap, self, yield);
}

/* ---- Switching, and observation -------------------------------------------------------------- */

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    (void)pressure;
    struct gen_immix *self = heap->collector_state;
    return open_nursery(heap, self, gc_sticky_adopt(heap, &self->sticky, live_bytes));
}

static void release(struct gc_heap *heap)
{
    struct gen_immix *self = heap->collector_state;
    gc_sticky_release(heap, &self->sticky);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct gen_immix *self = heap->collector_state;
    gc_sticky_verify(verifier, &self->sticky);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct gen_immix *self = heap->collector_state;
    gc_sticky_report(&self->sticky, report, context);
}

const struct gc_collector gc_gen_immix = {
    .name = "gen-immix",
    .summary = "copies the survivors of a nursery into Immix's lines",
    .moves_objects = true,
    .has_nursery = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct gen_immix),

    .adopt = adopt,
    .refill = refill,
    .note_large_object = note_large_object,
    .before_store = remember,
    .collect = collect,
    .release = release,

    .verify = verify,
    .report_figures = report_figures,
};
