/* gc/base/deque.h: work stealing (Chase and Lev, 2005) and termination (Flood et al., 2001).
 *
 * As in Swiper, a worker keeps its work on a private stack, which needs no synchronisation, and now
 * and then moves some to its deque, from which the others steal. Since the stack can grow, the
 * deque need not. A task of gc_run_in_pool() goes like this:
 *
 *     gc_join_team(team, worker);
 *     do {
 *         while (the private stack has work) {
 *             do a few hundred items;
 *             gc_share_work(team, worker, stack);
 *         }
 *     } while (gc_find_work(team, worker, &item) and it is done or stacked);
 *
 * Invariant: a worker that is not counted as busy has no work, neither private nor in its deque.
 * Only the busy make new work, so when none is busy the job is done.
 */
#ifndef MIDDEN_GC_BASE_DEQUE_H
#define MIDDEN_GC_BASE_DEQUE_H

#include <stdatomic.h>

#include "gc/base/worklist.h"

enum {
    GC_DEQUE_CAPACITY = 256,
    GC_CACHE_LINE_BYTES = 128, /* processors fetch lines of 64 in pairs */
};

/* Holds the items [top, bottom). Its owner pushes and pops at the bottom; thieves take the top. */
struct gc_deque {
    _Atomic int64_t top, bottom;
    _Atomic gc_word items[GC_DEQUE_CAPACITY];
    char apart_from_the_next[GC_CACHE_LINE_BYTES];
};

/* False if the deque is full. */
bool gc_push_bottom(struct gc_deque *deque, gc_word item);
/* False if it is empty, or another worker was quicker. */
bool gc_pop_bottom(struct gc_deque *deque, gc_word *item);
bool gc_steal(struct gc_deque *deque, gc_word *item);

/* The workers of one job. */
struct gc_team {
    struct gc_deque *deques;
    size_t size;
    struct gc_ledger *ledger;
    _Atomic uint32_t busy;
};

/* False if there is no memory: then the job has to be done alone. */
bool gc_make_team(struct gc_team *team, struct gc_ledger *ledger, size_t size);
void gc_free_team(struct gc_team *team);

/* Each worker calls this before it takes any work. */
void gc_join_team(struct gc_team *team, size_t worker);

/* If the worker's deque is empty, moves there up to half of its stack, the oldest items first. An
 * item is one word, and the order of those that stay may change. */
void gc_share_work(struct gc_team *team, size_t worker, struct gc_worklist *stack);

/* For a worker that has no private work left: takes an item from its own deque or another's, and
 * waits for one if need be. False once all have run out of work, and then the worker has left. */
bool gc_find_work(struct gc_team *team, size_t worker, gc_word *item);

enum {
    GC_TURN_STEPS = 256 /* the items that a worker does between two offers of work */
};

/* The whole of that task. `take_turn` does some items of the stack. When it returns true no worker
 * has any work left; false if there was no memory for a stack, and this one never joined. */
bool gc_work_in_team(struct gc_team *team, size_t worker, struct gc_worklist *stack,
                     void (*take_turn)(void *context), void *context);

#endif
