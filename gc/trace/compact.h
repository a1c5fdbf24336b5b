/* gc/trace/compact.h: a complete collection that slides the survivors together. */
#ifndef MIDDEN_GC_TRACE_COMPACT_H
#define MIDDEN_GC_TRACE_COMPACT_H

#include "gc/heap/heap.h"

enum gc_packing {
    GC_PACK_QUICKLY,      /* spares a prefix that is under 1/64 gaps */
    GC_PACK_TIGHTLY,      /* closes every gap that it can */
    GC_PACK_INTO_ONE_RUN, /* fills the free blocks too, so that the free memory is in one piece */
};

struct gc_compaction {
    size_t live_bytes;
    size_t unmoved_blocks; /* of small objects, in which no survivor moved */
    size_t moved_bytes;
    size_t workers;
    bool slid; /* false if there was no memory for the tables, so that all stayed in place */
};

/* Traces the whole heap, in which no mark may be set, and slides the small survivors down in
 * address order, around pinned and large objects. It needs no free block. It leaves the neutral
 * state of heap/collector.h. Gaps remain before pinned
 * objects and at the ends of blocks, where gc_list_all_holes() can find them. */
struct gc_compaction gc_compact(struct gc_heap *heap, enum gc_packing packing);

#endif
