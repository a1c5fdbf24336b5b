#include "gc/heap/free_list.h"

#include "gc/heap/heap.h"

_Static_assert(sizeof(struct gc_hole) <= GC_GRANULE_SIZE, "the smallest hole holds its link");
_Static_assert(1 << (GC_HOLE_QUEUE - 1) == GC_BLOCK_GRANULES, "a class for every size");

static unsigned class_of(size_t bytes)
{
    return 63 - (unsigned)__builtin_clzll(bytes / GC_GRANULE_SIZE);
}

static void link_hole(struct gc_free_list *list, unsigned class, struct gc_range range)
{
    struct gc_hole *hole = (struct gc_hole *)range.start;
    *hole = (struct gc_hole){list->holes[class], gc_range_bytes(range)};
    if (!hole->next)
        list->last[class] = hole;
    list->holes[class] = hole;
    list->stocked_classes |= 1U << class;
    list->hole_count++;
    list->bytes += hole->bytes;
}

void gc_add_hole(struct gc_free_list *list, struct gc_range hole)
{
    GC_ASSERT(hole.start < hole.end &&
                  hole.start / GC_BLOCK_BYTES == (hole.end - 1) / GC_BLOCK_BYTES,
              "a hole is not empty, and lies within one block");
    struct gc_hole *last = list->holes[GC_HOLE_QUEUE] ? list->last[GC_HOLE_QUEUE] : NULL;
    struct gc_hole *added = (struct gc_hole *)hole.start;
    *added = (struct gc_hole){NULL, gc_range_bytes(hole)};
    *(last ? &last->next : &list->holes[GC_HOLE_QUEUE]) = list->last[GC_HOLE_QUEUE] = added;
    list->stocked_classes |= 1U << GC_HOLE_QUEUE;
    list->hole_count++;
    list->bytes += added->bytes;
}

void gc_merge_free_lists(struct gc_free_list *list, const struct gc_free_list *other)
{
    for (unsigned class = 0; class < GC_HOLE_CLASSES; class ++) {
        if (!other->holes[class])
            continue;
        if (!list->holes[class])
            list->last[class] = other->last[class];
        other->last[class]->next = list->holes[class];
        list->holes[class] = other->holes[class];
    }
    list->stocked_classes |= other->stocked_classes;
    list->hole_count += other->hole_count;
    list->bytes += other->bytes;
}

static struct gc_range take_hole(struct gc_free_list *list, unsigned class)
{
    const struct gc_hole *hole = list->holes[class];
    list->holes[class] = hole->next;
    if (hole->next)
        __builtin_prefetch(hole->next, 1);
    else
        list->stocked_classes &= ~(1U << class);
    list->hole_count--;
    list->bytes -= hole->bytes;
    return (struct gc_range){(uintptr_t)hole, (uintptr_t)hole + hole->bytes};
}

/* The class of a request also has holes that are too small for it. Those that the search meets go
 * down a class, so that it does not meet them again. */
static struct gc_range search_own_class(struct gc_free_list *list, size_t bytes)
{
    const unsigned class = class_of(bytes);
    while (list->holes[class]) {
        const struct gc_range hole = take_hole(list, class);
        if (gc_range_bytes(hole) >= bytes)
            return hole;
        link_hole(list, class - 1, hole);
    }
    return (struct gc_range){0, 0};
}

/* False if no block waits. */
static bool sweep_next_block(const struct gc_heap *heap, struct gc_free_list *list)
{
    if (list->next_unswept == list->end_unswept)
        return false;
    const size_t block = gc_next_block(&heap->space, list->next_unswept);
    if (block >= list->end_unswept) {
        list->next_unswept = list->end_unswept;
        return false;
    }
    const size_t before = list->bytes;
    gc_gather_holes(&heap->space, list, block);
    list->gap_bytes = gc_excess(list->gap_bytes, list->bytes - before);
    list->next_unswept = block + 1;
    list->lazily_swept_blocks++;
    return true;
}

struct gc_range gc_refill_from_free_list(struct gc_heap *heap, struct gc_free_list *list,
                                         size_t bytes, struct gc_range leftover)
{
    GC_ASSERT(list->smallest_hole, "the list comes from gc_make_free_list()");
    if (gc_range_bytes(leftover) >= list->smallest_hole)
        link_hole(list, class_of(gc_range_bytes(leftover)), leftover);

    const unsigned surely_fitting = class_of(2 * bytes - GC_GRANULE_SIZE);
    do {
        for (unsigned stocked; (stocked = list->stocked_classes >> surely_fitting);) {
            const struct gc_range hole =
                take_hole(list, surely_fitting + (unsigned)__builtin_ctz(stocked));
            if (gc_range_bytes(hole) >= bytes)
                return hole;
            link_hole(list, class_of(gc_range_bytes(hole)), hole);
        }
    } while (sweep_next_block(heap, list));
    const struct gc_range block = gc_acquire_window_block(heap);
    return block.start ? block : search_own_class(list, bytes);
}

/* The address of the first object from `granule` on, or the end of the block. */
static uintptr_t next_start(const uint64_t *starts, uintptr_t block_start, size_t granule)
{
    return block_start + gc_bitmap_find(starts, granule, GC_BLOCK_GRANULES, true) * GC_GRANULE_SIZE;
}

/* Of the objects that start in a group, those with no other in the `distance` granules after. Only
 * these can be followed by a hole, so the size of no other is read. */
static uint64_t starts_before_gaps(const uint64_t *group, size_t distance)
{
    uint64_t crowded = 0;
    for (size_t shift = 1; shift <= distance; shift++)
        crowded |= group[0] >> shift | group[1] << (GC_GROUP_GRANULES - shift);
    return group[0] & ~crowded;
}

void gc_gather_holes(const struct gc_space *space, struct gc_free_list *list, size_t block)
{
    if (space->blocks[block].kind != GC_BLOCK_SMALL)
        return;
    const size_t smallest = list->smallest_hole;
    const uintptr_t start = gc_block_start(space, block);
    const uint8_t *metadata = gc_block_metadata(space, block);
    uint64_t starts[GC_BLOCK_GROUPS + 1];
    for (size_t group = 0; group < GC_BLOCK_GROUPS; group++)
        starts[group] = gc_group_mask(metadata + group * GC_GROUP_GRANULES, GC_START);
    starts[GC_BLOCK_GROUPS] = 1; /* the block's end bounds a hole as an object would */

    const struct gc_range leading = {start, next_start(starts, start, 0)};
    if (gc_range_bytes(leading) >= smallest)
        gc_add_hole(list, leading);
    for (size_t group = 0; group < GC_BLOCK_GROUPS; group++) {
        uint64_t lonely = starts_before_gaps(&starts[group], smallest / GC_GRANULE_SIZE);
        for (; lonely; lonely &= lonely - 1) {
            const size_t granule = group * GC_GROUP_GRANULES + (size_t)__builtin_ctzll(lonely);
            const uintptr_t object = start + granule * GC_GRANULE_SIZE;
            const struct gc_range gap = {object + gc_object_bytes((const gc_word *)object),
                                         next_start(starts, start, granule + 1)};
            if (gap.end >= gap.start + smallest)
                gc_add_hole(list, gap);
        }
    }
}

struct gc_yield gc_list_all_holes(const struct gc_space *space, struct gc_free_list *list,
                                  size_t live_bytes, enum gc_pressure pressure)
{
    *list = gc_make_free_list(pressure);
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        gc_gather_holes(space, list, block);
    return (struct gc_yield){
        .effort = gc_effort_under(pressure), .used_bytes = live_bytes, .hole_bytes = list->bytes};
}

static void verify_swept(struct gc_verifier *verifier, const struct gc_free_list *list,
                         uintptr_t start)
{
    const size_t block = gc_block_index(verifier->space, start);
    if (block >= list->next_unswept && block < list->end_unswept)
        gc_report(verifier, "unswept", (const void *)start, NULL,
                  "free memory is on offer in a block that is yet to be swept");
}

void gc_verify_free_list(struct gc_verifier *verifier, const struct gc_free_list *list,
                         struct gc_range window)
{
    if (window.start)
        verify_swept(verifier, list, window.start);
    size_t seen = 0;
    for (unsigned class = 0; class < GC_HOLE_CLASSES; class ++) {
        for (const struct gc_hole *hole = list->holes[class]; hole; hole = hole->next) {
            const uintptr_t start = (uintptr_t)hole;
            if (++seen > list->hole_count || start % GC_GRANULE_SIZE ||
                !gc_is_in_used_block(verifier->space, start)) {
                gc_report(verifier, "vacant", NULL, NULL, "a link of the free list is damaged");
                return;
            }
            gc_verify_vacant(verifier, (struct gc_range){start, start + hole->bytes});
            verify_swept(verifier, list, start);
        }
    }
}

void gc_report_free_list(const struct gc_free_list *list, gc_figure_function *report, void *context)
{
    report("free-list-holes", list->hole_count, context);
    report("free-list-bytes", list->bytes, context);
    report("lazily-swept-blocks", list->lazily_swept_blocks, context);
}
