/* gc/run/runner.h: a heap, together with what only the running of it needs. */
#ifndef MIDDEN_GC_RUN_RUNNER_H
#define MIDDEN_GC_RUN_RUNNER_H

#include "gc/heap/heap.h"
#include "gc/run/pilot.h"
#include "gc/run/sampler.h"

struct gc_runner {
    struct gc_heap heap;
    struct gc_pilot pilot;
    struct gc_sampler sampler;
    uint64_t shuffles;
};

/* gc_create() makes every heap as part of a runner. */
static inline struct gc_runner *gc_runner_of(const struct gc_heap *heap)
{
    return (struct gc_runner *)((uintptr_t)heap - offsetof(struct gc_runner, heap));
}

#endif
