#include "gc/heap/workers.h"

#include "gc/base/control_groups.h"
#include "gc/heap/heap.h"

bool gc_always_uses_workers(const struct gc_heap *heap)
{
    return gc_setting(heap, GC_THREADS) > 1 &&
           (heap->config.verify || heap->config.stress_interval);
}

static size_t thread_limit(struct gc_heap *heap)
{
    if (gc_setting(heap, GC_THREADS))
        return gc_setting(heap, GC_THREADS);
    if (!heap->processors)
        heap->processors = gc_processors_at_hand();
    return gc_min(heap->processors, GC_MOST_THREADS);
}

size_t gc_worker_count(struct gc_heap *heap, size_t work_bytes)
{
    if (gc_always_uses_workers(heap))
        return thread_limit(heap);
    const size_t deserved = work_bytes / GC_BYTES_PER_WORKER;
    return deserved < 2 ? 1 : gc_min(deserved, thread_limit(heap));
}

void gc_run_workers(struct gc_heap *heap, size_t count, gc_task_function *task, void *context)
{
    gc_run_in_pool(&heap->pool,
                   (struct gc_job){task, context, count, gc_always_uses_workers(heap)});
}
