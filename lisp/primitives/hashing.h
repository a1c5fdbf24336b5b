/* lisp/primitives/hashing.h: hashes that agree with the standard equivalences. */
#ifndef MIDDEN_PRIMITIVES_HASHING_H
#define MIDDEN_PRIMITIVES_HASHING_H

#include "lisp/equal/equal.h"
#include "lisp/number/number.h"
#include "lisp/object/table.h"

enum {
    FIXNUM_RUN_BITS = 8
};

static inline uint64_t eqv_hash(struct midden *vm, value v)
{
    /* Runs of neighbouring integers get neighbouring buckets, which the cache likes. The runs
     * themselves are scattered, so that no stride piles keys up. */
    if (is_fixnum(v))
        return (v >> FIXNUM_SHIFT) + mix_hash(mix_hash(v >> (FIXNUM_SHIFT + FIXNUM_RUN_BITS)));
    if (!gc_is_reference(v))
        return mix_hash(mix_hash(v));
    return is_compared_by_identity(v) ? identity_hash(vm, v) : mix_hash(number_hash(v));
}

/* These may allocate. */
uint64_t string_hash(struct midden *vm, value string);
/* Ends on cyclic data, and uses no C stack for deep data. */
uint64_t equal_hash(struct midden *vm, value v);

#endif
