/* gc/trace/workers.h: the threads that help with a collection.
 *
 * They start when first needed, sleep between jobs, take no signals and end with the heap.
 */
#ifndef MIDDEN_GC_TRACE_WORKERS_H
#define MIDDEN_GC_TRACE_WORKERS_H

#include "gc/gc.h"

/* With less to do than this, a worker saves less time than it takes to wake it. */
enum {
    GC_BYTES_PER_WORKER = 1024 * 1024
};

/* How many workers a job over this much of the heap deserves: from 1 to the `threads` option. */
size_t gc_worker_count(struct gc_heap *heap, size_t work_bytes);

/* Whether even the smallest job is shared, so that tests reach the parallel code: so it is when
 * `threads` is set to 2 or more on a heap that is verified or under stress. */
bool gc_always_uses_workers(const struct gc_heap *heap);

typedef void gc_task_function(void *context, size_t worker);

/* Runs `task` once on each of up to `count` workers, and returns when all have finished. The caller
 * is worker 0. The others may never run, if their thread cannot be started or wakes after worker 0
 * has finished. So a task claims its work from what all share, and waits for nobody in particular.
 * It has a small stack, and must not call this function. */
void gc_run_workers(struct gc_heap *heap, size_t count, gc_task_function *task, void *context);

void gc_stop_workers(struct gc_heap *heap);

#endif
