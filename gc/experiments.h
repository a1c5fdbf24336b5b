/* gc/experiments.h: instruments for experiments on a live heap.
 *
 * None of them collects, moves an object or changes a collector's state. They trace as the marking
 * loop does, from all roots and not through weak objects, but into marks of their own.
 */
#ifndef MIDDEN_GC_EXPERIMENTS_H
#define MIDDEN_GC_EXPERIMENTS_H

#include "gc.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* ---- Replay tracing (Garner, Blackburn and Frampton, 2007) ----------------------------------- */

enum gc_replay_scenario {
    GC_REPLAY_HARNESS, /* read the recording; all the others do so too */
    GC_REPLAY_QUEUE,   /* push each entry on a stack, and pop nine for every ten */
    GC_REPLAY_TOUCH,   /* load the first word of each entry's object */
    GC_REPLAY_SCAN,    /* load the slots of each object */
    GC_REPLAY_TRACE,   /* scan, and load the first word of each child */
    GC_REPLAY_MARK,    /* scan, and test and set the marks: all of marking but the stack */
    GC_REPLAY_SCENARIOS
};

const char *gc_scenario_name(enum gc_replay_scenario scenario);

struct gc_replayed_order {
    uint64_t entries; /* that came off the stack */
    double seconds[GC_REPLAY_SCENARIOS];
};

struct gc_replay {
    uint64_t objects, bytes;
    struct gc_replayed_order node, edge; /* as with the option `enqueue` */
};

enum gc_status gc_replay(struct gc_mutator *mutator, struct gc_replay *replay);

/* ---- Designs of the marking loop (the same paper) -------------------------------------------- */

struct gc_marking_design {
    bool marks_in_headers;    /* else at the side, where a cell's mark is in any case */
    bool atomic_marks;        /* set by an atomic update, and not by a plain store */
    bool stacks_edges;        /* as with the option `enqueue` */
    size_t prefetch_distance; /* as with that option, and in its range; only the loop uses it */
};

struct gc_marking_times {
    uint64_t objects, objects_with_headers;
    uint64_t entries;     /* that came off the stack */
    double loop_seconds;  /* a whole trace, with its stack and its prefetching */
    double mark_seconds;  /* the scenario GC_REPLAY_MARK */
    double alone_seconds; /* a replay that only tests and sets the mark of each entry */
};

/* Times a trace of the live heap in this design, from cold caches. It borrows a bit of each header
 * or side byte, and gives that back. GC_BAD_VALUE if the distance is too long. */
enum gc_status gc_time_marking(struct gc_mutator *mutator, const struct gc_marking_design *design,
                               struct gc_marking_times *times);

/* ---- Simulated parallel marking -------------------------------------------------------------- */

enum {
    GC_MOST_SIMULATED_THREADS = 1024
};

/* In steps: an object costs one, and so does each of its slots. */
struct gc_schedule {
    uint64_t work;      /* what one thread would take */
    uint64_t span;      /* until the last thread has finished */
    uint64_t transfers; /* entries stolen, or chunks claimed */
};

static inline double gc_speedup(const struct gc_schedule *schedule)
{
    return schedule->span ? (double)schedule->work / (double)schedule->span : 1;
}

struct gc_simulation {
    struct gc_schedule stealing; /* a trace of the live objects, with work stealing */
    struct gc_schedule linear;   /* linear-mark's pass over all allocated objects, in chunks */
};

/* GC_BAD_VALUE unless `threads` is from 1 to GC_MOST_SIMULATED_THREADS. */
enum gc_status gc_simulate_marking(struct gc_mutator *mutator, size_t threads,
                                   struct gc_simulation *simulation);

/* ---- Sampling -------------------------------------------------------------------------------- */

/* May use this header and gc/inspect.h, but must not allocate in the heap or collect. */
typedef void gc_sample_function(struct gc_mutator *mutator, void *context);

/* Has `sample` called after about every `bytes` of allocation, at a point where a collection could
 * start. It replaces the previous function; NULL ends the sampling. */
void gc_sample_every(struct gc_mutator *mutator, size_t bytes, gc_sample_function *sample,
                     void *context);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
