#include "gc/heap/options.h"

#include <strings.h>

#include "gc/heap/heap.h"

#define GIGABYTE ((int64_t)1 << 30)

static const char *const enqueue_choices[] = {"node", "edge", NULL};
static const char *const frames_choices[] = {"precise", "ambiguous", NULL};
static const char *const goal_choices[] = {"throughput", "pause", "memory", NULL};

static const struct {
    struct gc_option option;
    int64_t initial;
} options[GC_OPTION_COUNT] = {
    [GC_BACKUP_EVERY] =
        {{"backup-every",
          "linear-mark: every Nth collection is a trace; 0 for only when memory runs short",
          GC_OPTION_INTEGER, 0, INT32_MAX, NULL},
         2},
    [GC_SPLIT_THRESHOLD] = {{"split-threshold",
                             "mark-split: the smallest free interval that is kept", GC_OPTION_BYTES,
                             1, GIGABYTE, NULL},
                            2048},
    [GC_YOUNG_SIZE] = {{"young-size",
                        "collectors with a nursery: the allocation between two collections",
                        GC_OPTION_BYTES, GC_BLOCK_BYTES, 1024 * GIGABYTE, NULL},
                       4 << 20},
    [GC_DEFRAGMENT] = {{"defragment",
                        "the Immix collectors: whether a full trace empties sparse blocks",
                        GC_OPTION_BOOLEAN, 0, 1, NULL},
                       1},
    [GC_HEAP_GROWTH] = {{"heap-growth",
                         "free space that a growing heap aims at, in percent of its live data",
                         GC_OPTION_INTEGER, 10, 10000, NULL},
                        100},
    [GC_WORK_LIST_LIMIT] = {{"work-list-limit",
                             "the size that no work list or side table may pass; 0 for no limit",
                             GC_OPTION_BYTES, 0, 1024 * GIGABYTE, NULL},
                            0},
    [GC_THREADS] = {{"threads", "threads that collect; 0 for as many as the process has CPUs",
                     GC_OPTION_INTEGER, 0, GC_MOST_THREADS, NULL},
                    0},
    [GC_ENQUEUE] = {{"enqueue",
                     "what the marking loop stacks: each newly marked node, or every edge",
                     GC_OPTION_CHOICE, GC_ENQUEUE_NODE, GC_ENQUEUE_EDGE, enqueue_choices},
                    GC_ENQUEUE_NODE},
    [GC_PREFETCH_DISTANCE] =
        {{"prefetch-distance",
          "objects that the marking loop prefetches ahead; -1 for as it finds need",
          GC_OPTION_INTEGER, GC_PREFETCH_AS_NEEDED, GC_LONGEST_PREFETCH, NULL},
         GC_PREFETCH_AS_NEEDED},
    [GC_LAZY_SWEEP] = {{"lazy-sweep", "whether a block is swept only when the allocator reaches it",
                        GC_OPTION_BOOLEAN, 0, 1, NULL},
                       0},
    [GC_ADAPTIVE_SPLIT] = {{"adaptive-split",
                            "mark-split: whether it may sweep instead, or lower its threshold",
                            GC_OPTION_BOOLEAN, 0, 1, NULL},
                           1},
    [GC_PROMOTION_AGE] =
        {{"promotion-age",
          "generational: an object is promoted when it survives this many collections",
          GC_OPTION_INTEGER, 1, 7, NULL},
         2},
    [GC_GOAL] = {{"goal", "auto: what it is to keep low: the total time, the pauses or the memory",
                  GC_OPTION_CHOICE, GC_GOAL_THROUGHPUT, GC_GOAL_MEMORY, goal_choices},
                 GC_GOAL_THROUGHPUT},
    [GC_PIN_FACTOR] = {{"pin-factor",
                        "live objects are pinned at random, until N times as many are pinned",
                        GC_OPTION_INTEGER, 1, 1024, NULL},
                       1},
    [GC_PIN_SHARE] = {{"pin-share", "of every thousand survivors, so many are pinned at random",
                       GC_OPTION_INTEGER, 0, GC_WHOLE_PIN_SHARE, NULL},
                      0},
    [GC_BLOCK_MARKS] = {{"block-marks",
                         "whether marking also marks blocks, so that dead ones are freed unread",
                         GC_OPTION_BOOLEAN, 0, 1, NULL},
                        0},
    [GC_FRAMES] = {{"frames", "whether an interpreter's frames are scanned like the C stack",
                    GC_OPTION_CHOICE, GC_FRAMES_PRECISE, GC_FRAMES_AMBIGUOUS, frames_choices},
                   GC_FRAMES_PRECISE},
};

void gc_set_default_options(struct gc_heap *heap)
{
    for (size_t id = 0; id < GC_OPTION_COUNT; id++)
        heap->options[id] = options[id].initial;
}

size_t gc_option_count(void)
{
    return GC_OPTION_COUNT;
}

const struct gc_option *gc_option_at(size_t index)
{
    return index < GC_OPTION_COUNT ? &options[index].option : NULL;
}

const struct gc_option *gc_find_option(const char *name)
{
    for (size_t id = 0; name && id < GC_OPTION_COUNT; id++)
        if (strcasecmp(name, options[id].option.name) == 0)
            return &options[id].option;
    return NULL;
}

/* GC_OPTION_COUNT if it is none of ours. */
static enum gc_option_id id_of(const struct gc_option *option)
{
    enum gc_option_id id = 0;
    while (id < GC_OPTION_COUNT && option != &options[id].option)
        id++;
    return id;
}

int64_t gc_get_option(const struct gc_mutator *mutator, const struct gc_option *option)
{
    const enum gc_option_id id = id_of(option);
    return id < GC_OPTION_COUNT ? mutator->heap->options[id] : 0;
}

enum gc_status gc_set_option(struct gc_mutator *mutator, const struct gc_option *option,
                             int64_t setting)
{
    const enum gc_option_id id = id_of(option);
    if (id == GC_OPTION_COUNT)
        return GC_UNKNOWN_OPTION;
    if (setting < options[id].option.minimum || setting > options[id].option.maximum)
        return GC_BAD_VALUE;
    struct gc_heap *heap = mutator->heap;
    heap->options[id] = setting;
    heap->ledger.largest_request = gc_setting(heap, GC_WORK_LIST_LIMIT);
    return GC_OK;
}
