/* gc/inspect.h: questions about the objects of a heap, under any collector.
 *
 * These functions neither allocate in the heap nor collect, and leave no mark that a collector
 * sees. An object is live if a full collection would keep it now. They work in memory from malloc,
 * and return GC_OUT_OF_MEMORY, with an empty result, if that or `work-list-limit` runs out.
 * They return GC_BAD_CALLER on another thread or stack than the heap's.
 * References in a result are no roots: they hold until the next allocation or collection.
 */
#ifndef MIDDEN_GC_INSPECT_H
#define MIDDEN_GC_INSPECT_H

#include "gc.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

struct gc_amount {
    uint64_t objects, bytes;
};

/* ---- The census ------------------------------------------------------------------------------ */

/* Any word but 0 that stands for the object's class. It must not allocate in the heap. */
typedef gc_word gc_classifier(gc_word reference);

struct gc_census_row {
    gc_word kind; /* what the classifier gave */
    struct gc_amount live;
};

struct gc_census {
    struct gc_census_row *rows; /* the most bytes first; the caller frees them */
    size_t row_count;
};

enum gc_status gc_take_census(struct gc_mutator *mutator, gc_classifier *classify,
                              struct gc_census *census);

/* ---- Why an object lives --------------------------------------------------------------------- */

enum gc_root_kind {
    GC_NO_ROOT,
    GC_VARIABLE_ROOT,  /* see gc_variable_finder */
    GC_PRECISE_ROOT,   /* from a root function, a finalizer's token, or their queue */
    GC_AMBIGUOUS_ROOT, /* a word of the C stack, or a register */
    GC_FINALIZER_ROOT, /* unreachable, but yet to be finalized */
};

/* For a client that keeps its global variables in the heap: the slot with the variable's value, or
 * NULL if the object is no variable. Live variables count as precise roots. */
typedef const gc_word *gc_variable_finder(gc_word reference);

/* In place of a slot: the object is the key of an ephemeron whose value comes next. */
#define GC_AS_KEY SIZE_MAX

struct gc_step {
    gc_word object;
    size_t slot; /* the one that refers to the next object; a header is no slot */
};

struct gc_path {
    enum gc_root_kind root;
    gc_word variable; /* with GC_VARIABLE_ROOT */
    struct gc_step
        *steps; /* from the root's object on, without the target; the caller frees them */
    size_t step_count;
};

/* A shortest chain to the object at `place`, which itself does not count as a reference. A chain
 * from an ambiguous root is given only if there is none from a precise one, and a chain from an
 * object that awaits finalization only if there is neither. `find_variable` may be NULL. */
enum gc_status gc_find_path(struct gc_mutator *mutator, gc_word *place,
                            gc_variable_finder *find_variable, struct gc_path *path);

/* ---- Levels of garbage ----------------------------------------------------------------------
 *
 * The level of a dead object is the length of the longest chain of dead objects that leads to it.
 * Weak references are links too, as they are to linear-mark's pass.
 */
struct gc_garbage_levels {
    struct gc_amount *levels; /* from level 0 up; the caller frees them */
    size_t level_count;
    struct gc_amount cyclic; /* on a dead cycle or reached from one: they have no level */
    struct gc_amount live;
};

enum gc_status gc_measure_garbage_levels(struct gc_mutator *mutator,
                                         struct gc_garbage_levels *garbage);

/* ---- The price of conservatism --------------------------------------------------------------- */

struct gc_conservatism {
    uint64_t stack_words;                 /* with the registers, and what scan functions report */
    uint64_t ambiguous_roots;             /* those of them that point into the heap */
    uint64_t accepted_roots;              /* those that point into an object */
    struct gc_amount pinned;              /* with what `pin-factor` and `pin-share` add */
    uint64_t pinned_lines, pinned_blocks; /* that a pinned object overlaps */
    uint64_t used_lines, used_blocks;     /* that any object overlaps, live or dead */
    struct gc_amount live;
    struct gc_amount retained; /* live only because of ambiguous roots */
};

enum gc_status gc_measure_conservatism(struct gc_mutator *mutator,
                                       struct gc_conservatism *conservatism);

/* What the same pins would hold in a mostly-copying collector with pages of this size. */
enum {
    GC_PINNED_PAGE_BYTES = 4096
};

struct gc_page_pinning {
    uint64_t pinned_pages, used_pages; /* as for the lines and blocks above */
    struct gc_amount neighbours;       /* live objects that start on a pinned page, unpinned */
    struct gc_amount
        large; /* the pinned objects that would not move anyway, and what they overlap */
    uint64_t large_lines, large_pages;
};

/* Measures both at one moment. */
enum gc_status gc_measure_page_pinning(struct gc_mutator *mutator,
                                       struct gc_conservatism *conservatism,
                                       struct gc_page_pinning *pages);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
