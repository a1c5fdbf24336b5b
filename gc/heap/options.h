/* gc/heap/options.h: the settings of a heap's options, which options.c describes. */
#ifndef MIDDEN_GC_HEAP_OPTIONS_H
#define MIDDEN_GC_HEAP_OPTIONS_H

#include "gc/gc.h"

enum gc_option_id {
    GC_BACKUP_EVERY,
    GC_SPLIT_THRESHOLD,
    GC_YOUNG_SIZE,
    GC_DEFRAGMENT,
    GC_HEAP_GROWTH,
    GC_WORK_LIST_LIMIT,
    GC_THREADS,
    GC_ENQUEUE,
    GC_PREFETCH_DISTANCE,
    GC_LAZY_SWEEP,
    GC_ADAPTIVE_SPLIT,
    GC_PROMOTION_AGE,
    GC_PIN_FACTOR,
    GC_GOAL,
    GC_BLOCK_MARKS,
    GC_FRAMES,
    GC_PIN_SHARE,
    GC_OPTION_COUNT,
};

enum gc_enqueue {
    GC_ENQUEUE_NODE,
    GC_ENQUEUE_EDGE,
};

enum gc_frames {
    GC_FRAMES_PRECISE,
    GC_FRAMES_AMBIGUOUS,
};

enum gc_goal {
    GC_GOAL_THROUGHPUT,
    GC_GOAL_PAUSE,
    GC_GOAL_MEMORY,
};

enum {
    GC_PREFETCH_AS_NEEDED = -1,
    GC_LONGEST_PREFETCH = 64,
    GC_WHOLE_PIN_SHARE = 1000,
};

void gc_set_default_options(struct gc_heap *heap);

#endif
