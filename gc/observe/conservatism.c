/* gc/observe/conservatism.c: what the ambiguous roots pin and retain, measured as by Shahriyar,
 * Blackburn and McKinley (2014): one closure without those roots, and one with them. */
#include "gc/observe/search.h"
#include "gc/trace/finalizers.h"
#include "gc/trace/pins.h"
#include "gc/trace/stack.h"

struct survey {
    const struct gc_heap *heap;
    struct gc_conservatism figures;
};

static void count_word(uintptr_t word, void *context)
{
    struct survey *survey = context;
    const struct gc_space *space = &survey->heap->space;
    const size_t blocks = gc_max(survey->heap->sizing.size, space->frontier);
    survey->figures.stack_words++;
    survey->figures.ambiguous_roots += gc_block_index(space, word) < blocks;
    survey->figures.accepted_roots += gc_find_object(space, word) != NULL;
}

/* The lines or blocks that objects overlap, which are added in address order. */
struct cover {
    uint64_t count;
    uintptr_t end; /* the number of the unit after the last one counted */
};

static void extend_cover(struct cover *cover, const gc_word *object, size_t unit_bytes)
{
    const uintptr_t end = ((uintptr_t)object + gc_object_bytes(object) - 1) / unit_bytes + 1;
    cover->count += end - gc_max(cover->end, (uintptr_t)object / unit_bytes);
    cover->end = end;
}

struct footprint {
    struct gc_amount amount;
    struct cover lines, blocks;
};

static struct footprint measure_footprint(const struct gc_space *space, uint8_t bits)
{
    struct footprint footprint = {0};
    struct gc_walk walk = gc_walk_objects(space, bits);
    for (const gc_word *object; (object = gc_next_object(&walk));) {
        gc_add_to_amount(&footprint.amount, object);
        extend_cover(&footprint.lines, object, GC_LINE_BYTES);
        extend_cover(&footprint.blocks, object, GC_BLOCK_BYTES);
    }
    return footprint;
}

static void measure_pinning(struct gc_heap *heap, struct gc_conservatism *figures)
{
    gc_pin_ambiguous_roots(heap);
    const struct footprint pinned = measure_footprint(&heap->space, GC_PINNED);
    gc_unpin_ambiguous_roots(heap);
    const struct footprint used = measure_footprint(&heap->space, GC_START);
    figures->pinned = pinned.amount;
    figures->pinned_lines = pinned.lines.count;
    figures->pinned_blocks = pinned.blocks.count;
    figures->used_lines = used.lines.count;
    figures->used_blocks = used.blocks.count;
}

static void measure_retention(struct gc_search *search, struct gc_conservatism *figures)
{
    gc_visit_precise_roots(search->heap, &search->visitor);
    gc_visit_finalizable(search->heap, &search->visitor);
    gc_finish_search(search);
    const struct gc_amount exact = search->found;
    gc_visit_ambiguous_roots(search->heap, &search->visitor);
    gc_finish_search(search);
    figures->live = search->found;
    figures->retained = (struct gc_amount){search->found.objects - exact.objects,
                                           search->found.bytes - exact.bytes};
}

static void measure_conservatism(struct gc_search *search, void *context)
{
    struct survey survey = {.heap = search->heap};
    gc_each_stack_word(search->heap, count_word, &survey);
    measure_pinning(search->heap, &survey.figures);
    measure_retention(search, &survey.figures);
    if (!search->shadow.lacks_memory)
        *(struct gc_conservatism *)context = survey.figures;
}

enum gc_status gc_measure_conservatism(struct gc_mutator *mutator,
                                       struct gc_conservatism *conservatism)
{
    *conservatism = (struct gc_conservatism){0};
    return gc_inquire(mutator, measure_conservatism, conservatism);
}
