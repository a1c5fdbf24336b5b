/* What one ordinary collection of each collector does, as the tests expect it. */
#ifndef MIDDEN_TESTS_GC_BEHAVIOUR_H
#define MIDDEN_TESTS_GC_BEHAVIOUR_H

#include "tests/gc/support.h"

enum frequency {
    NEVER,
    AT_TIMES,
    ALWAYS
};

enum share {
    NONE,
    ONE_PAIR,
    ALL
};

struct behaviour {
    const char *name;
    enum frequency moves_young_survivors;
    enum share frees_of_an_old_list;
    enum share frees_of_an_old_ring;
};

/* That of the current collector. Fails the test if none is listed. */
const struct behaviour *behaviour(void);

/* `zero` frees nothing, not even in a full collection. It is the only such collector. */
bool never_frees(void);

/* What the program can fill of a heap of this size: all of it, but under `semispace` half. */
size_t usable_bytes(size_t limit);

/* A full collection. Under `zero` it checks that this freed nothing, and then has the garbage freed
 * by a switch to `zero` itself, so that a test expects the same of every collector afterwards. */
#define free_all_garbage() (scrub_stack(), collect_or_switch())
void collect_or_switch(void);

/* For a test that allocates more than its heap holds. Under `zero` it checks that garbage alone
 * exhausts the heap, and returns true: the test can go no further. */
bool is_exhausted_by_garbage(void);

#endif
