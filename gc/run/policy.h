/* gc/run/policy.h: which collector should work next? A pure function of what collections yield. */
#ifndef MIDDEN_GC_RUN_POLICY_H
#define MIDDEN_GC_RUN_POLICY_H

#include "gc/heap/options.h"

enum gc_candidate {
    GC_USE_GENERATIONAL,
    GC_USE_MARK_SWEEP,
    GC_USE_MARK_COMPACT,
    GC_USE_RC_IMMIX,
    GC_CANDIDATES
};

/* What only a collector that compacts can mend. */
enum gc_plight {
    GC_NO_PLIGHT,
    GC_FOUND_NO_ROOM, /* though it was the last resort */
    GC_IS_SPARSE,     /* and the client has asked for its memory back */
};

/* One collection, and the time since the one before. Sizes are bytes. */
struct gc_observation {
    double allocated;
    double survival; /* the share of the newest objects that was still alive */
    double stores;   /* that took the barrier's slow path */
    double holes;    /* that allocation went through */
    double live;     /* after a partial collection, an estimate */
    double room;     /* what a full collection would leave free */
    double nursery;  /* its size, if there is room for it */
    double pause_seconds, program_seconds;
    bool was_full;
    bool was_imposed; /* for finalizers or the heap's size, as it would be on any nursery */
    bool is_early; /* the program may still be building its data, which says little of the rest */
    enum gc_plight plight;
};

/* What a collector spends its time on. */
enum gc_burden {
    GC_BURDEN_SURVIVORS,
    GC_BURDEN_STORES,
    GC_BURDEN_TRACES,
    GC_BURDEN_PAUSES,
    GC_BURDEN_SWEEPS,
    GC_BURDEN_HOLES,
    GC_BURDENS
};

/* Work is counted in bytes of marking. */
struct gc_account {
    double savings;       /* the work that this candidate would have saved lately */
    double work, seconds; /* of its own recent pauses: as the model counts them, and as measured */
    /* Lately, under this candidate: the full collections beyond those that the model expected. */
    double extra_traces, allocated;
    unsigned mistakes; /* switches to it, in a row, that never repaid their price */
};

/* All that the policy remembers. Start from gc_first_policy(). */
struct gc_policy {
    enum gc_candidate current, previous;
    struct gc_account accounts[GC_CANDIDATES];
    double debt; /* the latest switch's price, less what it has saved since */
    /* For each byte allocated. Only some collectors can count these, so they are remembered. */
    double stores, holes;
    bool is_warm; /* the first collection, which moves the client's start-up data, is over */
};

enum gc_verdict {
    GC_STAY,
    GC_SWITCH,
    GC_GO_BACK, /* to the previous collector, before the switch from it was repaid */
    GC_RESCUE,  /* to one that compacts, for a plight */
};

struct gc_decision {
    struct gc_policy policy; /* for the next call; its `current` is the choice */
    enum gc_verdict verdict;
    enum gc_burden burden; /* the one that the choice lightens most */
    double ratio;          /* the choice's expected cost, over that of the collector that is left */
};

const char *gc_candidate_name(enum gc_candidate candidate);
struct gc_policy gc_first_policy(void);
struct gc_decision gc_decide(struct gc_policy policy, struct gc_observation seen,
                             enum gc_goal goal);

#endif
