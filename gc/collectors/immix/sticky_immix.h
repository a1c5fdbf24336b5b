/* gc/collectors/immix/sticky_immix.h: Immix with two generations, for a collector that is built on
 * it. sticky_immix.c has the algorithm. */
#ifndef MIDDEN_GC_COLLECTORS_IMMIX_STICKY_IMMIX_H
#define MIDDEN_GC_COLLECTORS_IMMIX_STICKY_IMMIX_H

#include "gc/collectors/immix/young.h"
#include "gc/trace/promotion.h"

struct gc_sticky {
    struct gc_immix immix;
    struct gc_store_log remembered;
    bool incomplete; /* a list could not grow: only a full collection will do */
    size_t old_bytes;
    size_t promoted_bytes; /* by the latest young trace */
    uint64_t remembered_granules, promotions, parallel_collections;
};

struct gc_yield gc_sticky_adopt(struct gc_heap *heap, struct gc_sticky *sticky, size_t live_bytes);
void gc_sticky_release(struct gc_heap *heap, struct gc_sticky *sticky);

void gc_sticky_remember(const struct gc_heap *heap, struct gc_sticky *sticky, gc_word *slot);

/* Marks the young survivors, and copies them with Immix's evacuator. If it returns false, a full
 * collection must follow at once. */
bool gc_sticky_trace_young(struct gc_heap *heap, struct gc_sticky *sticky,
                           gc_batch_function *occupy_lines);

struct gc_yield gc_sticky_collect_fully(struct gc_heap *heap, struct gc_sticky *sticky,
                                        enum gc_effort effort, enum gc_pressure pressure);

void gc_sticky_verify(struct gc_verifier *verifier, const struct gc_sticky *sticky);
void gc_sticky_report(const struct gc_sticky *sticky, gc_figure_function *report, void *context);

#endif
