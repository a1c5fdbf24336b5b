#include "gc/heap/workers.h"

#include "gc/base/control_groups.h"
#include "gc/heap/heap.h"

enum {
    LEAST_ITEMS_TO_SHARE = 4, /* one long list has no work for a second thread */
    BYTES_PER_WAITING_ITEM = 64,
};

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

size_t gc_workers_for_rest(struct gc_heap *heap, const struct gc_worklist *stack, size_t done_bytes,
                           size_t previous_bytes)
{
    const size_t items = gc_worklist_length(stack);
    const size_t bytes =
        gc_max(done_bytes, gc_excess(previous_bytes, done_bytes)) + items * BYTES_PER_WAITING_ITEM;
    return gc_worker_count(heap, items < LEAST_ITEMS_TO_SHARE ? 0 : bytes);
}

void gc_run_workers(struct gc_heap *heap, size_t count, gc_task_function *task, void *context)
{
    gc_run_in_pool(&heap->pool,
                   (struct gc_job){task, context, count, gc_always_uses_workers(heap)});
}

struct team_job {
    struct gc_team team;
    gc_team_task *task;
    void *context;
};

static void run_team_task(void *context, size_t worker)
{
    struct team_job *job = context;
    job->task(job->context, &job->team, worker);
}

bool gc_run_team(struct gc_heap *heap, size_t count, gc_team_task *task, void *context)
{
    struct team_job job = {.task = task, .context = context};
    if (!gc_make_team(&job.team, &heap->ledger, count))
        return false;
    gc_run_workers(heap, count, run_team_task, &job);
    gc_free_team(&job.team);
    return true;
}
