/* gc/trace/compact.h: a complete collection that slides the survivors together. */
#ifndef MIDDEN_GC_TRACE_COMPACT_H
#define MIDDEN_GC_TRACE_COMPACT_H

#include "gc/heap/heap.h"

enum gc_packing {
    GC_PACK_TIGHTLY, /* closes every gap that it can */
    GC_PACK_QUICKLY, /* unless memory is tight, spares a prefix that is under 1/64 gaps */
};

struct gc_compaction {
    size_t unmoved_blocks; /* of small objects, in which no survivor moved */
    size_t moved_bytes;
    size_t workers;
    bool slid; /* false if there was no memory for the tables, so that all stayed in place */
};

/* Traces the whole heap, in which no mark may be set, and slides the small survivors down in
 * address order, around pinned and large objects. It needs no free block. It leaves the neutral
 * state of heap/collector.h, with `used_bytes` set and `hole_bytes` zero. Gaps remain before pinned
 * objects and at the ends of blocks, where gc_adopt_with_free_list() can find them. */
struct gc_compaction gc_compact(struct gc_heap *heap, enum gc_packing packing);

#endif
