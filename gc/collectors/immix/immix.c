/* gc/collectors/immix/immix.c: conservative Immix (Blackburn and McKinley, 2008; Shahriyar,
 * Blackburn and McKinley, 2014).
 *
 * A block of 32 KiB has lines of 256 bytes. Every collection traces the whole heap, and a line that
 * no survivor overlaps is free. The mutator bumps through the runs of free lines in recycled
 * blocks, and then through free blocks; an object over a line long that does not fit the present
 * run goes to an overflow block. Choose it for bump allocation without a barrier, in a heap that
 * mends its own fragmentation.
 *
 * When the previous collection left much room in sparse blocks, the trace copies their objects out
 * as it meets them, the sparsest blocks first and as long as there is room. An ambiguous root pins
 * only the object that it points into.
 *
 * Departures from the papers:
 *   - Lines are marked after the trace, from the objects' marks, which are side bytes here. So a
 *     trace that evacuates nothing is the shared parallel one, and line marks are exact: no line is
 *     skipped after a marked one.
 *   - Blocks are ranked by live bytes instead of by holes, and copies fill free lines first.
 *   - Near the heap's limit a collection may trace again, to empty blocks by exact figures. As a
 *     last resort the survivors slide together, as under mark-compact.
 *
 * The invariant is in lines.h.
 */
#include "gc/collectors/immix/immix.h"

#include "gc/collectors/immix/defragment.h"
#include "gc/collectors/immix/evacuation.h"
#include "gc/heap/workers.h"
#include "gc/trace/compact.h"
#include "gc/trace/trace.h"

enum {
    SPARE_LINES_FRACTION = 4 /* of the heap: with more in free lines, copies may not make it grow */
};

/* ---- Allocation ------------------------------------------------------------------------------ */

struct gc_range gc_immix_take_free_block(struct gc_heap *heap, const struct gc_immix *immix)
{
    const struct gc_range block = gc_acquire_window_block(heap);
    if (block.start)
        gc_touch(&immix->lines.recycling, &heap->space, block.start);
    return block;
}

static struct gc_range next_run_for(struct gc_immix *immix, size_t bytes)
{
    struct gc_range run;
    do
        run = gc_next_free_lines(&immix->lines, &immix->allocator.cursor);
    while (run.start && gc_range_bytes(run) < bytes);
    return run;
}

/* A window for just this object, so that the search does not pass over many short runs for it. */
static struct gc_range take_from_overflow(struct gc_heap *heap, struct gc_immix *immix,
                                          size_t bytes)
{
    struct gc_line_allocator *allocator = &immix->allocator;
    if (gc_range_bytes(allocator->overflow) < bytes) {
        const struct gc_range block = gc_immix_take_free_block(heap, immix);
        if (!block.start)
            return block;
        allocator->overflow = block;
    }
    allocator->overflow.start += bytes;
    return (struct gc_range){allocator->overflow.start - bytes, allocator->overflow.start};
}

static struct gc_range take_all(struct gc_range *range)
{
    const struct gc_range taken = *range;
    *range = (struct gc_range){0, 0};
    return taken;
}

struct gc_range gc_immix_refill(struct gc_heap *heap, struct gc_immix *immix, size_t bytes,
                                struct gc_range leftover)
{
    struct gc_line_allocator *allocator = &immix->allocator;
    if (gc_range_bytes(leftover) > gc_range_bytes(allocator->set_aside))
        allocator->set_aside = leftover;
    if (gc_range_bytes(allocator->set_aside) >= bytes)
        return take_all(&allocator->set_aside);
    if (bytes > GC_LINE_BYTES) {
        const struct gc_range window = take_from_overflow(heap, immix, bytes);
        if (window.start)
            return window;
    }
    struct gc_range window = next_run_for(immix, bytes);
    if (!window.start)
        window = gc_immix_take_free_block(heap, immix);
    if (!window.start && gc_range_bytes(allocator->overflow) >= bytes)
        window = take_all(&allocator->overflow);
    return window;
}

/* ---- Collection ------------------------------------------------------------------------------ */

static inline gc_word copy_if_young_or_sparse(struct gc_tracer *tracer, gc_word reference)
{
    struct gc_heap *heap = tracer->heap;
    const struct gc_evacuation *evacuation = tracer->context;
    return gc_is_to_leave(evacuation, reference, *gc_metadata_of(&heap->space, reference))
               ? gc_evacuate(heap, evacuation->evacuator, reference)
               : reference;
}

static const struct gc_trace_policy evacuating = {.relocate = copy_if_young_or_sparse,
                                                  .phase = GC_PHASE_EVACUATE};

static void drain(struct gc_tracer *tracer)
{
    struct gc_heap *heap = tracer->heap;
    const size_t workers = gc_worker_count(heap, heap->latest.used_bytes);
    if (workers > 1)
        gc_evacuate_in_parallel(tracer, tracer->context, workers);
    gc_drain(tracer, &evacuating);
}

static struct gc_range find_free_block(struct gc_heap *heap, struct gc_evacuator *evacuator,
                                       size_t bytes)
{
    (void)bytes;
    const struct gc_immix *immix = evacuator->context;
    const struct gc_range block = gc_take_copy_block(heap, evacuator);
    if (block.start)
        gc_touch(&immix->lines.recycling, &heap->space, block.start);
    return block;
}

/* The search goes on where the mutator's stopped. */
struct gc_range gc_find_free_lines(struct gc_heap *heap, struct gc_evacuator *evacuator,
                                   size_t bytes)
{
    struct gc_range room =
        bytes > GC_LINE_BYTES ? find_free_block(heap, evacuator, bytes) : (struct gc_range){0, 0};
    if (!room.start)
        room = next_run_for(evacuator->context, bytes);
    return room.start ? room : find_free_block(heap, evacuator, bytes);
}

static size_t choose_blocks_to_empty(struct gc_heap *heap, struct gc_immix *immix,
                                     enum gc_pressure pressure)
{
    /* A young collection that broke off has left copies, and they must not move a second time. */
    if (!gc_setting(heap, GC_DEFRAGMENT) || immix->evacuator.copied_bytes)
        return 0;
    /* The window is given up, since its block may be chosen. */
    immix->evacuator.window = (struct gc_range){0, 0};
    immix->evacuator.budget = gc_copy_budget(heap);
    immix->evacuator.refused_bytes = 0;
    const size_t chosen = gc_choose_blocks_to_empty(heap, &immix->lines, pressure);
    if (chosen)
        immix->evacuator.find_room = gc_find_free_lines;
    return chosen;
}

/* Returns the live bytes. */
static size_t mark_and_evacuate(struct gc_heap *heap, struct gc_immix *immix, size_t chosen_blocks,
                                uint8_t old_bits)
{
    const bool has_young = old_bits != GC_START && gc_allocated_since_collection(heap);
    if (!chosen_blocks && !has_young && !immix->evacuator.copied_bytes)
        return gc_trace_in_place(heap);
    immix->evacuating_traces++;
    struct gc_evacuation evacuation = {&immix->evacuator, immix->lines.recycling.flags,
                                       heap->space.base, old_bits};
    return gc_trace(heap, &evacuating, drain, &evacuation);
}

/* The collection of the paper. */
static struct gc_yield trace_and_sweep(struct gc_heap *heap, struct gc_immix *immix,
                                       enum gc_pressure pressure, uint8_t old_bits)
{
    const size_t chosen_blocks = choose_blocks_to_empty(heap, immix, pressure);
    const size_t live_bytes = mark_and_evacuate(heap, immix, chosen_blocks, old_bits);
    immix->defragmented_blocks += gc_sweep_to_lines(heap, &immix->lines, GC_MARKED);

    immix->evacuator.window = (struct gc_range){0, 0};
    immix->traces++;
    return gc_immix_resume(heap, immix, GC_EFFORT_COMPLETE, live_bytes);
}

/* The first trace chose by the figures of the previous collection, which say nothing of what has
 * been allocated since. Near the limit a wrong choice cannot wait for the next collection, so
 * further traces choose by exact figures, for as long as they free blocks. */
static struct gc_yield collect_completely(struct gc_heap *heap, struct gc_immix *immix,
                                          enum gc_pressure pressure, uint8_t old_bits)
{
    struct gc_yield yield = trace_and_sweep(heap, immix, pressure, old_bits);
    if (heap->sizing.size < heap->sizing.limit || !gc_setting(heap, GC_DEFRAGMENT))
        return yield;
    for (size_t before = SIZE_MAX; heap->space.used_blocks < before &&
                                   gc_is_wasteful(heap, &immix->lines, yield.used_bytes);) {
        before = heap->space.used_blocks;
        yield = trace_and_sweep(heap, immix, pressure, GC_START);
    }
    return yield;
}

static struct gc_yield slide(struct gc_heap *heap, struct gc_immix *immix)
{
    immix->evacuator = (struct gc_evacuator){0};
    const size_t live_bytes = gc_compact(heap, GC_PACK_INTO_ONE_RUN).live_bytes;
    gc_sweep_to_lines(heap, &immix->lines, GC_START);
    immix->traces++;
    immix->slides++;
    return gc_immix_resume(heap, immix, GC_EFFORT_COMPLETE, live_bytes);
}

struct gc_yield gc_immix_collect(struct gc_heap *heap, struct gc_immix *immix,
                                 enum gc_effort effort, enum gc_pressure pressure, uint8_t old_bits)
{
    /* Once the mutator has taken the reserve, evacuation has no room. But sliding cannot follow a
     * young collection that broke off, and left copies. */
    const bool has_no_room =
        pressure == GC_TIGHT && !heap->latest.copy_reserve && !immix->evacuator.copied_bytes;
    if (effort != GC_EFFORT_LAST_RESORT && !has_no_room)
        return collect_completely(heap, immix, pressure, old_bits);

    struct gc_yield yield = gc_setting(heap, GC_DEFRAGMENT)
                                ? slide(heap, immix)
                                : collect_completely(heap, immix, pressure, old_bits);
    yield.effort = GC_EFFORT_LAST_RESORT;
    if (!gc_has_plenty_of_free_blocks(heap))
        yield.copy_reserve = 0;
    return yield;
}

struct gc_yield gc_immix_resume(const struct gc_heap *heap, struct gc_immix *immix,
                                enum gc_effort effort, size_t used_bytes)
{
    const struct gc_yield yield = {.effort = effort,
                                   .used_bytes = used_bytes,
                                   .hole_bytes = immix->lines.recycling.hole_bytes,
                                   .copy_reserve = gc_defragmentation_reserve(heap)};
    immix->allocator = (struct gc_line_allocator){0};
    immix->copied_bytes = immix->evacuator.copied_bytes;
    immix->evacuator = (struct gc_evacuator){
        .window = immix->evacuator.window, .find_room = find_free_block, .context = immix};
    /* Young survivors may not use the reserve: moving them out of recycled lines frees no block. */
    immix->evacuator.budget = gc_copy_budget(heap) - yield.copy_reserve;
    if (yield.hole_bytes > heap->sizing.size * GC_BLOCK_BYTES / SPARE_LINES_FRACTION)
        immix->evacuator.budget = gc_min(immix->evacuator.budget, heap->sizing.size);
    return yield;
}

/* ---- Switching, and observation -------------------------------------------------------------- */

struct gc_yield gc_immix_adopt(struct gc_heap *heap, struct gc_immix *immix, size_t live_bytes)
{
    immix->lines = gc_borrow_lines(&heap->space);
    gc_sweep_to_lines(heap, &immix->lines, GC_START);
    return gc_immix_resume(heap, immix, GC_EFFORT_COMPLETE, live_bytes);
}

void gc_immix_verify(struct gc_verifier *verifier, const struct gc_immix *immix, uint8_t old_bits)
{
    gc_verify_lines(verifier, &immix->lines, old_bits, immix->evacuator.window);
    gc_verify_vacant(verifier, immix->evacuator.window);
    gc_verify_vacant(verifier, immix->allocator.overflow);
    gc_verify_vacant(verifier, immix->allocator.set_aside);
}

void gc_immix_report(const struct gc_immix *immix, gc_figure_function *report, void *context)
{
    report("recyclable-lines", immix->lines.recycling.hole_bytes / GC_LINE_BYTES, context);
    report("evacuating-traces", immix->evacuating_traces, context);
    report("defragmented-blocks", immix->defragmented_blocks, context);
    report("slides", immix->slides, context);
}

/* ---- Immix by itself ------------------------------------------------------------------------- */

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    (void)pressure;
    return gc_immix_adopt(heap, heap->collector_state, live_bytes);
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    return gc_immix_refill(heap, heap->collector_state, bytes, leftover);
}

static void note_large_object(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    (void)bytes;
    const struct gc_immix *self = heap->collector_state;
    gc_touch(&self->lines.recycling, &heap->space, (uintptr_t)object);
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    return gc_immix_collect(heap, heap->collector_state, effort, pressure, GC_START);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    gc_immix_verify(verifier, heap->collector_state, GC_START);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    gc_immix_report(heap->collector_state, report, context);
}

const struct gc_collector gc_immix = {
    .name = "immix",
    .other_name = "immix-cons",
    .summary = "marks objects and lines, reuses free lines, and evacuates sparse blocks",
    .moves_objects = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct gc_immix),

    .adopt = adopt,
    .refill = refill,
    .note_large_object = note_large_object,
    .collect = collect,

    .verify = verify,
    .report_figures = report_figures,
};
