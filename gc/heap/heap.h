/* gc/heap/heap.h: the state that all collectors share. */
#ifndef MIDDEN_GC_HEAP_HEAP_H
#define MIDDEN_GC_HEAP_HEAP_H

#include <pthread.h>

#include "gc/base/address_map.h"
#include "gc/base/own_stack.h"
#include "gc/base/pool.h"
#include "gc/heap/cell_lists.h"
#include "gc/heap/collector.h"
#include "gc/heap/finalizer_table.h"
#include "gc/heap/journal.h"
#include "gc/heap/object_map.h"
#include "gc/heap/options.h"
#include "gc/heap/sizing.h"

/* The whole of a mutator. */
struct gc_thread {
    struct gc_mutator mutator;
    struct gc_range window;      /* `mutator.limit` is lower under stress, to force the slow path */
    struct gc_cell_lists *cells; /* lent by a collector's `refill` along with the window; or NULL */
    pthread_t owner;
    struct gc_own_stack stack;
    uintptr_t stack_top; /* during a pause, where the client's frames end; else 0 */
    size_t allocations_since_stress;
    enum gc_cause cause; /* of the collection that allocation is about to start */
};

/* It has one of the two functions. */
struct gc_root_source {
    gc_root_function *roots;
    gc_scan_function *scan;
    void *context;
    struct gc_root_source *next;
};

/* The objects that ambiguous roots pointed into when the pause began; see trace/pins.h. */
struct gc_pins {
    struct gc_worklist objects;
    bool are_set;
    bool overflowed; /* the list lacks some, which only a walk over the heap can find */
    uint64_t share;  /* `pin-share`, as a bound on a hash; see trace/extra_pins.h */
};

/* What a trace had to keep, though the client is about to let go of it. */
struct gc_dying {
    size_t queued_bytes; /* that only the objects in the queues, and their tokens, hold */
    size_t broken_bytes; /* the share of weak objects that their broken references take */
};

struct gc_heap {
    struct gc_thread thread;
    struct gc_space space;
    struct gc_sizing sizing;

    const struct gc_collector *named;     /* by the client */
    const struct gc_collector *collector; /* at work, so never `auto` */
    void *collector_state;
    struct gc_yield latest; /* of the latest collection or switch */
    struct gc_dying dying;

    struct gc_root_source *root_sources;
    struct gc_finalizers finalizers;
    struct gc_pins pins;
    struct gc_address_map hashes;
    uint64_t hashes_issued;
    struct gc_ledger ledger;
    struct gc_pool *pool; /* of worker threads; NULL until one is needed */
    size_t processors;    /* that the process may use; 0 until it matters */

    struct gc_config config;
    int64_t options[GC_OPTION_COUNT];
    gc_violation_function *report_violation;
    void *violation_context;

    struct gc_stats stats; /* see gc_read_stats() for what it lacks */
    uint64_t allocated_at_collection;
    uint64_t watched_stores; /* that took the barrier's slow path */
    struct gc_journal journal;
};

static inline bool gc_is_paused(const struct gc_heap *heap)
{
    return heap->thread.stack_top != 0;
}

/* Neither another thread, nor a function that a pause has called. */
static inline bool gc_mutator_calls(const struct gc_heap *heap)
{
    return pthread_equal(pthread_self(), heap->thread.owner) && !gc_is_paused(heap);
}

/* A pause scans its thread's own stack, from the caller's frame up, and cannot be nested. */
static inline bool gc_may_pause(struct gc_heap *heap)
{
    return gc_mutator_calls(heap) && gc_is_on_own_stack(&heap->thread.stack);
}

static inline size_t gc_setting(const struct gc_heap *heap, enum gc_option_id id)
{
    GC_ASSERT(id < GC_OPTION_COUNT, "the option exists");
    return (size_t)heap->options[id];
}

static inline uint64_t gc_allocated_bytes(const struct gc_heap *heap)
{
    return heap->stats.allocated_bytes + (heap->thread.mutator.cursor - heap->thread.window.start);
}

static inline uint64_t gc_allocated_since_collection(const struct gc_heap *heap)
{
    return gc_allocated_bytes(heap) - heap->allocated_at_collection;
}

/* Takes the window from the mutator, and returns its unused end. */
static inline struct gc_range gc_retire_window(struct gc_heap *heap)
{
    struct gc_thread *thread = &heap->thread;
    const struct gc_range leftover = {thread->mutator.cursor, thread->window.end};
    heap->stats.allocated_bytes = gc_allocated_bytes(heap);
    thread->window = (struct gc_range){0, 0};
    thread->cells = NULL;
    thread->mutator.cursor = thread->mutator.limit = 0;
    return leftover;
}

/* A free block for the mutator to allocate in, or an empty range. */
static inline struct gc_range gc_acquire_window_block(struct gc_heap *heap)
{
    return gc_acquire_blocks(&heap->space, GC_BLOCK_SMALL, 1, gc_window_budget(heap));
}

#endif
