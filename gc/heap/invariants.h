/* gc/heap/invariants.h: what a part of the heap or a collector needs in order to check its
 * invariants.
 *
 * A check trusts nothing that it reads, and goes on after a violation.
 */
#ifndef MIDDEN_GC_HEAP_INVARIANTS_H
#define MIDDEN_GC_HEAP_INVARIANTS_H

#include "gc/heap/space.h"

struct gc_verifier {
    const struct gc_space *space;
    gc_violation_function *report; /* may be NULL */
    void *context;
    size_t violations;
};

void gc_report(struct gc_verifier *verifier, const char *invariant, const void *object,
               const gc_word *slot, const char *detail);

/* Whether an entry of the object map can be read without leaving its block or blocks. */
bool gc_is_well_formed(const struct gc_space *space, const gc_word *object);

/* Whether the word is a reference to an entry of the object map. */
bool gc_refers_to_object(const struct gc_space *space, gc_word word);

/* Checks "vacant" for memory that is ready for allocation. */
void gc_verify_vacant(struct gc_verifier *verifier, struct gc_range range);

#endif
