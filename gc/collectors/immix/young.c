#include "gc/collectors/immix/young.h"

/* The rest of the block that takes copies is kept from the mutator, as if an old object were there,
 * so that the next collection's survivors join these. */
static void count_copy_window(const struct gc_immix *immix, int change)
{
    const struct gc_range window = immix->evacuator.window;
    if (!gc_range_bytes(window))
        return;
    const uintptr_t line = window.start - window.start % GC_LINE_BYTES;
    const struct gc_batch rest = {line, 1, gc_range_bytes(window),
                                  (window.end - 1 - line) / GC_LINE_BYTES};
    gc_count_in_lines(&immix->lines, &rest, change, false);
}

void gc_reopen_copy_window(const struct gc_immix *immix)
{
    count_copy_window(immix, -1);
}

struct gc_yield gc_end_young_collection(struct gc_heap *heap, struct gc_immix *immix,
                                        uint8_t old_bits, size_t old_bytes, size_t survivor_bytes)
{
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    count_copy_window(immix, 1);
    gc_reclaim_touched_blocks(&immix->lines, old_bits | GC_WATCHED);
    struct gc_yield yield = gc_immix_resume(heap, immix, GC_EFFORT_PARTIAL, old_bytes);
    yield.young_survivor_bytes = survivor_bytes;
    return yield;
}

struct gc_yield gc_reserve_for_survivors(const struct gc_heap *heap, const struct gc_immix *immix,
                                         struct gc_yield yield)
{
    const bool has_given_up_reserve = yield.effort == GC_EFFORT_LAST_RESORT && !yield.copy_reserve;
    if (!has_given_up_reserve)
        yield.copy_reserve +=
            gc_min(gc_blocks_for(immix->copied_bytes) + 1, gc_free_blocks(heap) / 3);
    return yield;
}
