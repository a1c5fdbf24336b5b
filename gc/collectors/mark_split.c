/* gc/collectors/mark_split.c: mark-split (Sagonas and Wilhelmsson, 2006).
 *
 * A collection starts from one free interval that covers the heap. Each object that marking reaches
 * is cut out of its interval, and pieces under a threshold are dropped. The intervals that are left
 * are the free memory, so nothing is swept: the price is a search for each survivor. As in the
 * paper, they are then turned into the ordinary free list.
 *
 * The dead must still leave the object map, or a stale stack word could revive them. Whole blocks
 * leave it unread, by being freed. Only in blocks that hold a survivor are entries erased.
 *
 * Objects never move, so a conservative root needs no pin.
 */
#include "gc/heap/free_list.h"
#include "gc/heap/interval_tree.h"
#include "gc/trace/trace.h"

enum {
    CACHED_INTERVALS = 4
};

struct mark_split {
    struct gc_free_list free_list;
    size_t wasted_bytes; /* in gaps under `split-threshold`, whether they were dropped or not */

    /* These are about the latest collection. */
    struct gc_interval_tree tree;
    size_t threshold;
    gc_node_index recent[CACHED_INTERVALS]; /* only hints: a node's range is checked before use */
    unsigned oldest_recent;
    struct gc_range recent_gap; /* has no interval; it stays so, since intervals only shrink */
    uint64_t cache_hits;
};

/* Survivors strewn thinly over the heap would make all of it unusable under the usual threshold. */
static size_t choose_threshold(const struct gc_heap *heap, const struct mark_split *self)
{
    const size_t usual = gc_max(gc_setting(heap, GC_SPLIT_THRESHOLD), GC_GRANULE_BYTES);
    const bool wasteful = self->wasted_bytes > heap->sizing.size * GC_BLOCK_BYTES / 4 &&
                          self->wasted_bytes > heap->stats.used_bytes;
    return wasteful || heap->sizing.tight ? gc_min(usual, gc_smallest_hole(heap)) : usual;
}

static void presume_everything_free(struct gc_heap *heap, struct mark_split *self)
{
    const struct gc_space *space = &heap->space;
    *self = (struct mark_split){.tree = {.ledger = &heap->ledger},
                                .threshold = choose_threshold(heap, self)};
    const struct gc_range everything = {space->base, gc_block_start(space, space->frontier)};
    if (!gc_insert_interval(&self->tree, everything))
        self->recent_gap = everything;
}

static void remember(struct mark_split *self, gc_node_index node)
{
    self->recent[self->oldest_recent++ % CACHED_INTERVALS] = node;
}

/* 0 if the address is in a gap that has been dropped. */
static gc_node_index find_interval(struct mark_split *self, uintptr_t address)
{
    if (gc_range_has(self->recent_gap, address)) {
        self->cache_hits++;
        return 0;
    }
    for (size_t i = 0; i < CACHED_INTERVALS; i++) {
        if (gc_range_has(self->tree.nodes[self->recent[i]].range, address)) {
            self->cache_hits++;
            return self->recent[i];
        }
    }
    const gc_node_index node = gc_find_interval(&self->tree, address, &self->recent_gap);
    if (node)
        remember(self, node);
    return node;
}

static void split(struct mark_split *self, gc_node_index node, struct gc_range object)
{
    struct gc_range *interval = &self->tree.nodes[node].range;
    const struct gc_range left = {interval->start, object.start};
    const struct gc_range right = {object.end, interval->end};
    const bool keep_left = gc_range_bytes(left) >= self->threshold;
    const bool keep_right = gc_range_bytes(right) >= self->threshold;
    if (keep_left && keep_right) {
        /* If the tree cannot grow, the right piece is dropped like a small one. */
        *interval = left;
        remember(self, gc_insert_interval(&self->tree, right));
    } else if (keep_left) {
        *interval = left;
    } else if (keep_right) {
        *interval = right;
    } else {
        gc_remove_interval(&self->tree, interval->start);
    }
}

static inline void rescue(struct gc_tracer *tracer, gc_word *object, size_t bytes)
{
    struct mark_split *self = tracer->heap->collector_state;
    const uintptr_t start = (uintptr_t)object;
    const gc_node_index node = find_interval(self, start);
    if (!node)
        return;
    if (bytes >= GC_LARGE_OBJECT_BYTES)
        bytes = gc_blocks_for(bytes) * GC_BLOCK_BYTES;
    split(self, node, (struct gc_range){start, start + bytes});
}

static const struct gc_trace_policy splitting = {.note_survivor = rescue};

static void drain(struct gc_tracer *tracer)
{
    gc_drain(tracer, &splitting);
}

static void keep_fragment(struct gc_heap *heap, struct mark_split *self, struct gc_range fragment)
{
    if (gc_range_bytes(fragment) >= gc_min(self->threshold, gc_smallest_hole(heap)))
        gc_add_hole(&self->free_list, fragment);
}

/* An interval is some whole blocks, and at either end a fragment of a block that has a survivor. */
static void free_interval(struct gc_range interval, void *context)
{
    struct gc_heap *heap = context;
    struct mark_split *self = heap->collector_state;
    struct gc_space *space = &heap->space;
    const size_t first = gc_blocks_for(interval.start - space->base);
    const size_t end = gc_block_index(space, interval.end);
    if (gc_range_bytes(interval) < gc_setting(heap, GC_SPLIT_THRESHOLD))
        self->wasted_bytes += gc_range_bytes(interval);
    if (first > end) {
        keep_fragment(heap, self, interval);
        return;
    }
    keep_fragment(heap, self, (struct gc_range){interval.start, gc_block_start(space, first)});
    gc_release_blocks(space, first, end);
    keep_fragment(heap, self, (struct gc_range){gc_block_start(space, end), interval.end});
}

static size_t dropped_bytes(const struct gc_heap *heap)
{
    return gc_excess(heap->space.used_blocks * GC_BLOCK_BYTES,
                     heap->stats.used_bytes + heap->hole_bytes);
}

static enum gc_effort mark_and_split(struct gc_heap *heap, enum gc_effort effort)
{
    (void)effort;
    struct mark_split *self = heap->collector_state;
    presume_everything_free(heap, self);
    gc_trace(heap, &splitting, drain);
    gc_each_interval(&self->tree, free_interval, heap);
    gc_free_intervals(&self->tree);
    gc_erase_unmarked(&heap->space);
    heap->hole_bytes = self->free_list.bytes;
    self->wasted_bytes += dropped_bytes(heap);
    return gc_effort_of_sweep(heap);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct mark_split *self = heap->collector_state;
    gc_report_free_list(heap, report, context);
    report("free-intervals", self->tree.size, context);
    report("tree-size", self->tree.largest_size, context);
    report("tree-comparisons", self->tree.comparisons, context);
    report("cache-hits", self->cache_hits, context);
    report("threshold-in-force", self->threshold, context);
}

const struct gc_collector gc_mark_split = {
    .name = "mark-split",
    .summary = "marks, splitting a tree of free intervals around each survivor; never sweeps",
    .state_bytes = sizeof(struct mark_split),

    .adopt = gc_adopt_with_free_list,
    .refill = gc_refill_from_free_list,
    .collect = mark_and_split,

    .verify = gc_verify_free_list,
    .report_figures = report_figures,
};
