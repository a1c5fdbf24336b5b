/* gc/observe/conservatism.c: what the ambiguous roots pin and retain, measured as by Shahriyar,
 * Blackburn and McKinley (2014): one closure without those roots, and one with them. */
#include "gc/observe/search.h"
#include "gc/trace/extra_pins.h"
#include "gc/trace/finalizers.h"
#include "gc/trace/pins.h"
#include "gc/trace/stack.h"

struct survey {
    const struct gc_heap *heap;
    struct gc_conservatism figures;
    struct gc_page_pinning pages;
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

/* The lines, pages or blocks that objects overlap, which are added in address order. */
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
    struct cover lines, pages, blocks;
};

static struct footprint measure_footprint(const struct gc_space *space, uint8_t bits,
                                          size_t least_bytes)
{
    struct footprint footprint = {0};
    struct gc_walk walk = gc_walk_objects(space, bits);
    for (const gc_word *object; (object = gc_next_object(&walk));) {
        if (gc_object_bytes(object) < least_bytes)
            continue;
        gc_add_to_amount(&footprint.amount, object);
        extend_cover(&footprint.lines, object, GC_LINE_BYTES);
        extend_cover(&footprint.pages, object, GC_PINNED_PAGE_BYTES);
        extend_cover(&footprint.blocks, object, GC_BLOCK_BYTES);
    }
    return footprint;
}

static struct gc_amount measure_neighbours(const struct gc_search *search)
{
    const struct gc_space *space = &search->heap->space;
    struct gc_amount neighbours = {0, 0};
    uintptr_t next = 0; /* the first granule that has not been looked at */
    struct gc_walk walk = gc_walk_objects(space, GC_PINNED);
    for (const gc_word *object; (object = gc_next_object(&walk));) {
        const uintptr_t start = (uintptr_t)object;
        const uintptr_t end = gc_round_up(start + gc_object_bytes(object), GC_PINNED_PAGE_BYTES);
        for (next = gc_max(next, start - start % GC_PINNED_PAGE_BYTES); next < end;
             next += GC_GRANULE_SIZE)
            if (gc_was_found(search, next) && !(*gc_metadata_of(space, next) & GC_PINNED))
                gc_add_to_amount(&neighbours, (const gc_word *)next);
    }
    return neighbours;
}

/* The search has found the live objects. */
static void measure_pinning(const struct gc_search *search, struct survey *survey)
{
    struct gc_heap *heap = search->heap;
    gc_pin_ambiguous_roots(heap);
    for (size_t i = 0; i < gc_find_count(search); i++) {
        gc_word *object = gc_address_of(gc_find_at(search, i).reference);
        if (gc_is_in_pinned_share(heap, object))
            gc_pin_object(heap, object);
    }
    const struct footprint pinned = measure_footprint(&heap->space, GC_PINNED, 0);
    const struct gc_amount neighbours = measure_neighbours(search);
    const struct footprint large =
        measure_footprint(&heap->space, GC_PINNED, GC_LARGE_OBJECT_BYTES);
    gc_unpin_ambiguous_roots(heap);

    const struct footprint used = measure_footprint(&heap->space, GC_START, 0);
    struct gc_conservatism *figures = &survey->figures;
    figures->pinned = pinned.amount;
    figures->pinned_lines = pinned.lines.count;
    figures->pinned_blocks = pinned.blocks.count;
    figures->used_lines = used.lines.count;
    figures->used_blocks = used.blocks.count;
    survey->pages =
        (struct gc_page_pinning){pinned.pages.count, used.pages.count,  neighbours,
                                 large.amount,       large.lines.count, large.pages.count};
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
    struct survey *survey = context;
    gc_each_stack_word(search->heap, count_word, survey);
    measure_retention(search, &survey->figures);
    measure_pinning(search, survey);
}

enum gc_status gc_measure_page_pinning(struct gc_mutator *mutator,
                                       struct gc_conservatism *conservatism,
                                       struct gc_page_pinning *pages)
{
    /* These may lie on the stack, where what they held would count as roots. */
    *conservatism = (struct gc_conservatism){0};
    *pages = (struct gc_page_pinning){0};
    struct survey survey = {.heap = mutator->heap};
    const enum gc_status status = gc_inquire(mutator, measure_conservatism, &survey);
    if (status == GC_OK) {
        *conservatism = survey.figures;
        *pages = survey.pages;
    }
    return status;
}

enum gc_status gc_measure_conservatism(struct gc_mutator *mutator,
                                       struct gc_conservatism *conservatism)
{
    struct gc_page_pinning pages;
    return gc_measure_page_pinning(mutator, conservatism, &pages);
}
