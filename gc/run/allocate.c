/* gc/run/allocate.c: the slow path of allocation, which decides when and how hard to collect. */
#include "gc/run/pause.h"
#include "gc/run/runner.h"
#include "gc/trace/stack.h"

static gc_word *allocate_large(struct gc_heap *heap, size_t bytes)
{
    const struct gc_range blocks = gc_acquire_blocks(
        &heap->space, GC_BLOCK_LARGE_HEAD, gc_blocks_for(bytes), gc_large_object_budget(heap));
    if (!blocks.start)
        return NULL;
    heap->stats.allocated_bytes += bytes;
    gc_word *object = gc_claim(&heap->thread.mutator, blocks.start);
    if (heap->collector->note_large_object)
        heap->collector->note_large_object(heap, object, bytes);
    return object;
}

static gc_word *allocate_small(struct gc_heap *heap, size_t bytes)
{
    struct gc_thread *thread = &heap->thread;
    struct gc_mutator *mutator = &thread->mutator;
    if (mutator->cursor + bytes > thread->window.end) {
        const struct gc_range leftover = gc_retire_window(heap);
        thread->window = heap->collector->refill(heap, bytes, leftover);
        if (!thread->window.start)
            return NULL;
        GC_ASSERT(gc_range_bytes(thread->window) >= bytes, "a window has room for the object");
        mutator->cursor = thread->window.start;
        if (heap->named->is_automatic)
            gc_pilot_note_window(heap, thread->window);
    }
    GC_ASSERT(!*gc_metadata_of(&heap->space, mutator->cursor), "a window has clear metadata");
    gc_word *object = gc_claim(mutator, mutator->cursor);
    mutator->cursor += bytes;
    mutator->limit = thread->window.end;
    if (heap->config.stress_interval) { /* every allocation must come this way, to be counted */
        mutator->limit = mutator->cursor;
        thread->cells = NULL;
    }
    return object;
}

/* Not inlined, so that the addresses it handles are off the stack if a collection follows. */
__attribute__((noinline)) static gc_word *try_to_allocate(struct gc_heap *heap, size_t bytes)
{
    return bytes >= GC_LARGE_OBJECT_BYTES ? allocate_large(heap, bytes)
                                          : allocate_small(heap, bytes);
}

static gc_word *allocate_after(struct gc_heap *heap, enum gc_effort effort, size_t bytes)
{
    if (effort == GC_EFFORT_PARTIAL)
        return gc_room_is_scarce(heap) ? NULL : try_to_allocate(heap, bytes);
    if (gc_only_crumbs_remain(heap))
        return NULL;
    gc_word *object = try_to_allocate(heap, bytes);
    if (object)
        return object;
    gc_grow_heap_for(heap, bytes);
    return try_to_allocate(heap, bytes);
}

static uintptr_t collect_and_allocate(struct gc_heap *heap, uintptr_t bytes)
{
    enum gc_cause cause = heap->thread.cause;
    for (enum gc_effort effort = GC_EFFORT_PARTIAL; effort <= GC_EFFORT_LAST_RESORT; effort++) {
        effort = gc_run_collection(heap, effort, cause);
        gc_word *object = allocate_after(heap, effort, bytes);
        if (object)
            return (uintptr_t)object;
        cause = GC_CAUSE_HEAP_FULL;
    }
    gc_word *object =
        gc_run_rescue(heap) ? allocate_after(heap, GC_EFFORT_LAST_RESORT, bytes) : NULL;
    if (!object)
        gc_open_reserve(heap, bytes);
    return (uintptr_t)object;
}

/* Its frame is scanned, and padding in a frame holds whatever was there before. So it is a small
 * function, called last: its frame then lies where the caller has just saved registers. */
__attribute__((noinline)) static gc_word *pause_and_allocate(struct gc_heap *heap, size_t bytes)
{
    return (gc_word *)gc_with_stack_captured(heap, collect_and_allocate, bytes);
}

/* GC_CAUSE_HEAP_FULL if no collection is due until allocation fails. */
static enum gc_cause next_cause(struct gc_heap *heap, size_t bytes)
{
    const size_t interval = heap->config.stress_interval;
    if (interval && ++heap->thread.allocations_since_stress >= interval) {
        heap->thread.allocations_since_stress = 0;
        return GC_CAUSE_STRESS;
    }
    if (heap->finalizers.has_news && gc_finalizers_need_room(heap, bytes))
        return GC_CAUSE_FINALIZERS;
    const bool nursery_is_full = heap->collector->has_nursery &&
                                 gc_allocated_since_collection(heap) >= gc_nursery_bytes(heap);
    return nursery_is_full ? GC_CAUSE_NURSERY_FULL : GC_CAUSE_HEAP_FULL;
}

/* Not inlined, so that taking a cell needs no frame. */
__attribute__((noinline)) static gc_word *allocate_or_collect(struct gc_heap *heap, size_t bytes)
{
    if (!gc_mutator_calls(heap))
        return NULL;
    heap->sizing.is_fragmented = false;
    if (bytes == 0 || bytes % GC_GRANULE_SIZE != 0 || gc_blocks_for(bytes) > heap->sizing.limit)
        return NULL;
    if (gc_runner_of(heap)->sampler.sample)
        gc_sample_if_due(heap);
    heap->thread.cause = next_cause(heap, bytes);
    if (heap->thread.cause == GC_CAUSE_HEAP_FULL) {
        gc_word *object = try_to_allocate(heap, bytes);
        if (object)
            return object;
        gc_note_progress(heap);
    }
    if (!gc_may_pause(heap))
        return try_to_allocate(heap, bytes);
    return pause_and_allocate(heap, bytes);
}

_Static_assert(offsetof(struct gc_heap, thread.mutator) == 0, "a heap begins with its mutator");

/* Under a collector with lists of cells the window is always empty, and this is the fast path. */
gc_word *gc_allocate_slowly(struct gc_mutator *mutator, size_t bytes)
{
    struct gc_heap *heap = (struct gc_heap *)mutator;
    gc_word *cell = heap->thread.cells ? gc_take_cell(heap->thread.cells, bytes) : NULL;
    if (!cell)
        return allocate_or_collect(heap, bytes);
    heap->stats.allocated_bytes += bytes;
    return gc_claim(mutator, (uintptr_t)cell);
}
