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
    GC_OPTION_COUNT,
};

void gc_set_default_options(struct gc_heap *heap);

#endif
