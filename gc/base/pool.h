/* gc/base/pool.h: a pool of threads.
 *
 * They start when first needed, sleep between jobs and take no signals. A pool is NULL until then.
 */
#ifndef MIDDEN_GC_BASE_POOL_H
#define MIDDEN_GC_BASE_POOL_H

#include <stdbool.h>
#include <stddef.h>

enum {
    GC_MOST_THREADS = 64
};

struct gc_pool;

typedef void gc_task_function(void *context, size_t worker);

struct gc_job {
    gc_task_function *task;
    void *context;
    size_t workers;      /* the caller included */
    bool awaits_company; /* the caller starts only once another worker has */
};

/* Runs the task once on each worker, and returns when all have finished. The caller is worker 0.
 * The others may never run, if their thread cannot be started or wakes after worker 0 has finished.
 * So a task claims its work from what all share, and waits for nobody in particular. It has a small
 * stack, and must not call this function. */
void gc_run_in_pool(struct gc_pool **pool, struct gc_job job);

void gc_stop_pool(struct gc_pool **place);

#endif
