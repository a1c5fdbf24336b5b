/* gc/run/sampler.h: the state behind gc_sample_every(). */
#ifndef MIDDEN_GC_RUN_SAMPLER_H
#define MIDDEN_GC_RUN_SAMPLER_H

#include "gc/experiments.h"

struct gc_sampler {
    gc_sample_function *sample; /* NULL while unused */
    void *context;
    uint64_t interval, due; /* in bytes allocated */
};

/* For the allocator's slow path, before it captures the stack. */
void gc_sample_if_due(struct gc_heap *heap);

#endif
