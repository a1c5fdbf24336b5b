/* gc/heap/workers.h: how many threads help with a job of a collection. */
#ifndef MIDDEN_GC_HEAP_WORKERS_H
#define MIDDEN_GC_HEAP_WORKERS_H

#include "gc/base/deque.h"
#include "gc/base/pool.h"
#include "gc/gc.h"

/* With less to do than this, a worker saves less time than it takes to wake it. */
enum {
    GC_BYTES_PER_WORKER = 1024 * 1024
};

/* How many workers a job over this much of the heap deserves: from 1 to the `threads` option. */
size_t gc_worker_count(struct gc_heap *heap, size_t work_bytes);

/* The same for the rest of a job whose size is not known. It goes by the job's stack, by the bytes
 * that it has done, and by those that the previous one did. */
size_t gc_workers_for_rest(struct gc_heap *heap, const struct gc_worklist *stack, size_t done_bytes,
                           size_t previous_bytes);

/* Whether even the smallest job is shared, so that tests reach the parallel code: so it is when
 * `threads` is set to 2 or more on a heap that is verified or under stress. */
bool gc_always_uses_workers(const struct gc_heap *heap);

/* As gc_run_in_pool(), with the heap's threads. */
void gc_run_workers(struct gc_heap *heap, size_t count, gc_task_function *task, void *context);

typedef void gc_team_task(void *context, struct gc_team *team, size_t worker);

/* The same for workers that steal. False, with nothing done, if there is no memory for a team. */
bool gc_run_team(struct gc_heap *heap, size_t count, gc_team_task *task, void *context);

#endif
