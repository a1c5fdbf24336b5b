/* gc/collectors/mark_split/mark_split.c: mark-split (Sagonas and Wilhelmsson, 2006).
 *
 * A collection starts from one free interval that covers the heap. Each object that marking reaches
 * is cut out of its interval, and pieces under a threshold are dropped. The intervals that are left
 * are the free memory, so nothing is swept: the price is searching for the intervals. As in the
 * paper, they are then turned into the ordinary free list.
 *
 * A search for each survivor would cost more than marking a pair does. So survivors that are met
 * in a row, with less than the threshold between them, are gathered into a *run*, and that is cut
 * out in one go. The pieces between them would have been dropped, so the result is the same.
 *
 * The dead must still leave the object map, or a stale stack word could revive them. Whole blocks
 * leave it unread, by being freed. Only in blocks that hold a survivor are entries erased.
 *
 * Under `adaptive-split` a collection gives up splitting when that costs too much, finishes marking
 * as mark-sweep would, and sweeps (the paper's section 6). It gives up if the tree outgrows its
 * limit, or if the latest searches took too many comparisons on average. The next 4 collections
 * then sweep from the start; 16 after a second failure in a row, and 64 after any more, unless most
 * of the live data dies meanwhile. A tree that finds no memory is given up whatever the option
 * says. Splitting runs on one thread; marking and sweeping in its stead may use several.
 *
 * The paper leaves the limits open. Here they grow with the heap, as the sweep that splitting saves
 * does, so that little live data in a large heap is split however it lies. One limit is our own:
 * on the bytes scanned, since where much of the heap is alive even gathering runs costs more than a
 * sweep.
 *
 * Objects never move, so a conservative root needs no pin.
 */
#include "gc/collectors/mark_split/interval_tree.h"
#include "gc/heap/sweep.h"
#include "gc/trace/trace.h"

enum {
    HINTS = 256,
    TURN_BYTES = 16 * 1024, /* scanned between two looks at the limits */

    /* The limits. Those for each block are about what it costs to sweep one. */
    NODES_PER_BLOCK = 1,
    NODES_ALWAYS_ALLOWED = 1024,
    BLOCKS_PER_TURN = 4,
    TURNS_ALWAYS_ALLOWED = 512,
    COMPARISONS_PER_BLOCK = 64, /* until these are spent, the mean may be anything */
    MEAN_COMPARISONS = 4,
    SEARCHES_IN_MEAN = 1024,

    BACK_OFF_FACTOR = 4,
    LONGEST_BACK_OFF = 64,
};

struct limits {
    size_t nodes;
    uint64_t turns, comparisons;
};

/* The paper's cache: what the latest search in a block found. */
struct hint {
    gc_node_index node;  /* its range is checked before use */
    struct gc_range gap; /* has no interval; it stays so, since intervals only shrink */
};

/* One collection's splitting. */
struct attempt {
    struct gc_interval_tree tree;
    size_t threshold;
    struct gc_range run; /* survivors that are yet to be cut out; empty at first */
    struct hint hints[HINTS];
    uint64_t searches, cache_misses;

    struct limits limits;
    uint64_t turns, searches_at_review, comparisons_at_review;
    bool abandoned;
};

struct mark_split {
    struct gc_free_list free_list;
    size_t wasted_bytes; /* in gaps under `split-threshold`, whether they were dropped or not */
    struct attempt latest;

    size_t back_off;    /* how many collections the latest attempt made sweep; 0 if it succeeded */
    size_t sweeps_owed; /* how many of them are still to come */
    size_t live_bytes_at_fallback;
    uint64_t splits, fallbacks, backed_off;
};

/* Survivors strewn thinly over the heap would make all of it unusable under the usual threshold. */
static size_t choose_threshold(const struct gc_heap *heap, const struct mark_split *self,
                               enum gc_pressure pressure)
{
    const size_t usual = gc_max(gc_setting(heap, GC_SPLIT_THRESHOLD), GC_GRANULE_SIZE);
    const bool wasteful = gc_setting(heap, GC_ADAPTIVE_SPLIT) &&
                          self->wasted_bytes > heap->sizing.size * GC_BLOCK_BYTES / 4 &&
                          self->wasted_bytes > heap->latest.used_bytes;
    return wasteful || pressure == GC_TIGHT ? gc_min(usual, gc_smallest_hole(pressure)) : usual;
}

static struct limits choose_limits(const struct gc_heap *heap)
{
    if (!gc_setting(heap, GC_ADAPTIVE_SPLIT))
        return (struct limits){SIZE_MAX, UINT64_MAX, UINT64_MAX};
    const size_t blocks = heap->sizing.size;
    return (struct limits){
        .nodes = gc_max(blocks * NODES_PER_BLOCK, NODES_ALWAYS_ALLOWED),
        .turns = gc_max(blocks / BLOCKS_PER_TURN, TURNS_ALWAYS_ALLOWED),
        .comparisons = blocks * COMPARISONS_PER_BLOCK,
    };
}

static void presume_everything_free(struct gc_heap *heap, struct mark_split *self,
                                    enum gc_pressure pressure)
{
    const struct gc_space *space = &heap->space;
    struct attempt *attempt = &self->latest;
    *attempt = (struct attempt){.tree = {.ledger = &heap->ledger},
                                .threshold = choose_threshold(heap, self, pressure),
                                .limits = choose_limits(heap)};
    const struct gc_range everything = {space->base, gc_block_start(space, space->frontier)};
    attempt->abandoned = !gc_insert_interval(&attempt->tree, everything);
}

static inline struct hint *hint_for(struct attempt *attempt, uintptr_t address)
{
    return &attempt->hints[address / GC_BLOCK_BYTES % HINTS];
}

/* 0 if the address is in a gap that has been dropped, which its hint then has. */
static gc_node_index find_interval(struct attempt *attempt, uintptr_t address)
{
    struct hint *hint = hint_for(attempt, address);
    attempt->searches++;
    if (gc_range_has(hint->gap, address))
        return 0;
    if (!gc_range_has(attempt->tree.nodes[hint->node].range, address)) {
        attempt->cache_misses++;
        hint->node = gc_find_interval(&attempt->tree, address, &hint->gap);
    }
    return hint->node;
}

/* A tree that has reached its limit, or finds no memory, ends the attempt. */
static void add_interval(struct attempt *attempt, struct gc_range range)
{
    if (attempt->tree.size >= attempt->limits.nodes || !gc_insert_interval(&attempt->tree, range))
        attempt->abandoned = true;
}

static void split(struct attempt *attempt, gc_node_index node, struct gc_range live)
{
    struct gc_range *interval = &attempt->tree.nodes[node].range;
    GC_ASSERT(interval->start <= live.start && live.end <= interval->end,
              "what is cut out lies within the interval");
    const struct gc_range left = {interval->start, live.start};
    const struct gc_range right = {live.end, interval->end};
    const bool keep_left = gc_range_bytes(left) >= attempt->threshold;
    const bool keep_right = gc_range_bytes(right) >= attempt->threshold;
    if (keep_left && keep_right) {
        *interval = left;
        add_interval(attempt, right);
    } else if (keep_left) {
        *interval = left;
    } else if (keep_right) {
        *interval = right;
    } else {
        gc_remove_interval(&attempt->tree, interval->start);
    }
}

/* Survivors that were met earlier may lie among those of the run, so it may span intervals. */
static void cut_out_run(struct attempt *attempt)
{
    const struct gc_range run = attempt->run;
    for (uintptr_t start = run.start, end; start < run.end && !attempt->abandoned; start = end) {
        const gc_node_index node = find_interval(attempt, start);
        end = node ? attempt->tree.nodes[node].range.end : hint_for(attempt, start)->gap.end;
        if (node)
            split(attempt, node, (struct gc_range){start, gc_min(end, run.end)});
    }
}

__attribute__((noinline)) static void start_run(struct attempt *attempt, struct gc_range survivor)
{
    cut_out_run(attempt);
    attempt->run = survivor;
}

static inline void rescue(struct gc_tracer *tracer, gc_word *object, size_t bytes)
{
    struct attempt *attempt = tracer->context;
    struct gc_range *run = &attempt->run;
    const uintptr_t start = (uintptr_t)object;
    const uintptr_t end =
        start + (bytes < GC_LARGE_OBJECT_BYTES ? bytes : gc_round_up(bytes, GC_BLOCK_BYTES));
    if (run->start - end < attempt->threshold)
        run->start = start;
    else if (start - run->end < attempt->threshold)
        run->end = end;
    else if (!gc_range_has(*run, start) && !gc_range_has(hint_for(attempt, start)->gap, start))
        start_run(attempt, (struct gc_range){start, end});
}

static const struct gc_trace_policy splitting = {.note_survivor = rescue, .phase = GC_PHASE_SPLIT};

static bool searches_go_deep(struct attempt *attempt)
{
    const uint64_t searches = attempt->searches - attempt->searches_at_review;
    if (searches < SEARCHES_IN_MEAN)
        return false;
    const uint64_t comparisons = attempt->tree.comparisons;
    const uint64_t mean = (comparisons - attempt->comparisons_at_review) / searches;
    attempt->searches_at_review = attempt->searches;
    attempt->comparisons_at_review = comparisons;
    return mean >= MEAN_COMPARISONS && comparisons > attempt->limits.comparisons;
}

static void drain(struct gc_tracer *tracer)
{
    struct attempt *attempt = tracer->context;
    while (!attempt->abandoned && gc_drain_some(tracer, &splitting, TURN_BYTES))
        attempt->abandoned |= ++attempt->turns > attempt->limits.turns || searches_go_deep(attempt);
    if (attempt->abandoned) {
        gc_enter_phase(tracer->heap, GC_PHASE_MARK);
        gc_drain_in_place(tracer);
    }
}

static void keep_fragment(struct mark_split *self, struct gc_range fragment)
{
    if (gc_range_bytes(fragment) >= gc_min(self->latest.threshold, self->free_list.smallest_hole))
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
        keep_fragment(self, interval);
        return;
    }
    keep_fragment(self, (struct gc_range){interval.start, gc_block_start(space, first)});
    gc_release_blocks(space, first, end);
    keep_fragment(self, (struct gc_range){gc_block_start(space, end), interval.end});
}

static struct gc_yield free_what_remains(struct gc_heap *heap, struct mark_split *self,
                                         size_t live_bytes, enum gc_pressure pressure)
{
    gc_enter_phase(heap, GC_PHASE_FREE);
    self->free_list = gc_make_free_list(pressure);
    self->wasted_bytes = 0;
    gc_each_interval(&self->latest.tree, free_interval, heap);
    gc_erase_unmarked(&heap->space);
    const size_t hole_bytes = self->free_list.bytes;
    self->wasted_bytes +=
        gc_excess(heap->space.used_blocks * GC_BLOCK_BYTES, live_bytes + hole_bytes);
    self->back_off = self->sweeps_owed = 0;
    self->splits++;
    return (struct gc_yield){
        .effort = gc_effort_under(pressure), .used_bytes = live_bytes, .hole_bytes = hole_bytes};
}

/* The marks are those that mark-sweep would have made, so no work is done again. */
static struct gc_yield fall_back(struct gc_heap *heap, struct mark_split *self, size_t live_bytes,
                                 enum gc_pressure pressure)
{
    self->back_off = gc_min(gc_max(self->back_off, 1) * BACK_OFF_FACTOR, LONGEST_BACK_OFF);
    self->sweeps_owed = self->back_off;
    self->live_bytes_at_fallback = live_bytes;
    self->fallbacks++;
    return gc_sweep(heap, &self->free_list, live_bytes, pressure);
}

static struct gc_yield mark_and_split(struct gc_heap *heap, struct mark_split *self,
                                      enum gc_pressure pressure)
{
    presume_everything_free(heap, self, pressure);
    const size_t live_bytes = gc_trace(heap, &splitting, drain, &self->latest);
    gc_enter_phase(heap, GC_PHASE_SPLIT);
    cut_out_run(&self->latest);
    const struct gc_yield yield = self->latest.abandoned
                                      ? fall_back(heap, self, live_bytes, pressure)
                                      : free_what_remains(heap, self, live_bytes, pressure);
    gc_free_intervals(&self->latest.tree);
    return yield;
}

static struct gc_yield mark_and_sweep(struct gc_heap *heap, struct mark_split *self,
                                      enum gc_pressure pressure)
{
    const size_t live_bytes = gc_trace_for_sweep(heap);
    /* When most of the data that defeated splitting has died, it deserves another try. */
    const bool collapsed = live_bytes < self->live_bytes_at_fallback / 4;
    self->sweeps_owed = collapsed ? 0 : self->sweeps_owed - 1;
    self->backed_off++;
    return gc_sweep(heap, &self->free_list, live_bytes, pressure);
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    (void)effort;
    struct mark_split *self = heap->collector_state;
    const bool backs_off = self->sweeps_owed && gc_setting(heap, GC_ADAPTIVE_SPLIT);
    return backs_off ? mark_and_sweep(heap, self, pressure) : mark_and_split(heap, self, pressure);
}

static struct gc_free_list *free_list(const struct gc_heap *heap)
{
    struct mark_split *self = heap->collector_state;
    return &self->free_list;
}

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    return gc_list_all_holes(&heap->space, free_list(heap), live_bytes, pressure);
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    return gc_refill_from_free_list(heap, free_list(heap), bytes, leftover);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct mark_split *self = heap->collector_state;
    const struct attempt *latest = &self->latest;
    gc_report_free_list(free_list(heap), report, context);
    report("free-intervals", latest->tree.size, context);
    report("tree-size", latest->tree.largest_size, context);
    report("tree-comparisons", latest->tree.comparisons, context);
    report("interval-searches", latest->searches, context);
    report("cache-hits", latest->searches - latest->cache_misses, context);
    report("threshold-in-force", latest->threshold, context);
    report("split-collections", self->splits, context);
    report("fallbacks", self->fallbacks, context);
    report("backed-off-collections", self->backed_off, context);
}

const struct gc_collector gc_mark_split = {
    .name = "mark-split",
    .summary =
        "marks, splitting a tree of free intervals around each survivor, instead of sweeping",
    .state_bytes = sizeof(struct mark_split),

    .adopt = adopt,
    .refill = refill,
    .collect = collect,

    .free_list = free_list,
    .report_figures = report_figures,
};
