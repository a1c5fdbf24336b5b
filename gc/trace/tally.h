/* gc/trace/tally.h: adding up the objects that become old, or those that die.
 *
 * They mostly come in the order of their addresses. So the collector is told once for each line,
 * which also spares threads most of their atomic operations.
 */
#ifndef MIDDEN_GC_TRACE_TALLY_H
#define MIDDEN_GC_TRACE_TALLY_H

#include "gc/heap/heap.h"

/* Some objects that start in one line. */
struct gc_batch {
    uintptr_t line;
    size_t objects, bytes;
    size_t further_lines; /* that one of them reaches into */
};

/* `is_shared` says that other threads may be in the function too. */
typedef void gc_batch_function(struct gc_heap *heap, const struct gc_batch *batch, bool is_shared);

struct gc_tally {
    struct gc_batch batch;
    struct gc_heap *heap;
    gc_batch_function *report; /* may be NULL */
    bool is_shared;
    size_t objects, bytes; /* of the batches that are closed */
};

static inline void gc_close_batch(struct gc_tally *tally)
{
    if (tally->report && tally->batch.objects)
        tally->report(tally->heap, &tally->batch, tally->is_shared);
    tally->objects += tally->batch.objects;
    tally->bytes += tally->batch.bytes;
    tally->batch.objects = tally->batch.bytes = tally->batch.further_lines = 0;
}

GC_ALWAYS_INLINE void gc_add_to_tally(struct gc_tally *tally, uintptr_t object, size_t bytes)
{
    if (object - tally->batch.line >= GC_LINE_BYTES) {
        gc_close_batch(tally);
        tally->batch.line = object - object % GC_LINE_BYTES;
    }
    tally->batch.objects++;
    tally->batch.bytes += bytes;
    if (bytes > GC_GRANULE_SIZE)
        tally->batch.further_lines |= (object % GC_LINE_BYTES + bytes - 1) / GC_LINE_BYTES;
}

/* One for a further thread, and the return of its sums. */
static inline struct gc_tally gc_fork_tally(const struct gc_tally *first)
{
    return (struct gc_tally){.heap = first->heap, .report = first->report, .is_shared = true};
}

static inline void gc_join_tally(struct gc_tally *first, const struct gc_tally *further)
{
    GC_ASSERT(!further->batch.objects, "its last batch is closed");
    first->objects += further->objects;
    first->bytes += further->bytes;
}

#endif
