#include "gc/run/sampler.h"

#include "gc/run/runner.h"

void gc_sample_every(struct gc_mutator *mutator, size_t bytes, gc_sample_function *sample,
                     void *context)
{
    struct gc_heap *heap = mutator->heap;
    gc_runner_of(heap)->sampler =
        (struct gc_sampler){sample, context, bytes, gc_allocated_bytes(heap) + bytes};
}

void gc_sample_if_due(struct gc_heap *heap)
{
    struct gc_sampler *sampler = &gc_runner_of(heap)->sampler;
    if (gc_allocated_bytes(heap) < sampler->due)
        return;
    sampler->due = gc_allocated_bytes(heap) + sampler->interval;
    sampler->sample(&heap->thread.mutator, sampler->context);
}
