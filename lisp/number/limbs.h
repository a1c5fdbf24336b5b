/* lisp/number/limbs.h: exact integers as GMP sees them.
 *
 * A bignum is a heap object of limbs, least significant first, with its sign among the header's
 * flags. Its last limb may be zero, since a sum or a product is allocated before its size is known.
 *
 * GMP aborts when it cannot allocate, so each call that needs memory comes after one of the
 * require_ functions below.
 */
#ifndef MIDDEN_NUMBER_LIMBS_H
#define MIDDEN_NUMBER_LIMBS_H

#include "lisp/number/number.h"

#include <gmp.h>

_Static_assert(GMP_NUMB_BITS == 64, "a limb holds the magnitude of any fixnum");

typedef __int128 wide_integer;
typedef unsigned __int128 wide_magnitude;

#define BIGNUM_NEGATIVE ((gc_word)1 << GC_HEADER_FLAGS_SHIFT)

enum {
    MAX_INTEGER_BITS = 1 << 30,
    /* Up to this size, GMP's needs are too small to be worth a check. */
    UNCHECKED_LIMBS = 1024,
};

static inline bool bignum_is_negative(value bignum)
{
    ASSERT(is_bignum(bignum), "the value is a bignum");
    return object_header(bignum) & BIGNUM_NEGATIVE;
}

static inline mp_limb_t *bignum_limbs(value bignum)
{
    ASSERT(is_bignum(bignum), "the value is a bignum");
    return (mp_limb_t *)(void *)object_bytes(bignum);
}

static inline mp_size_t bignum_size(value bignum)
{
    const mp_size_t capacity = (mp_size_t)(object_length(bignum) / sizeof(mp_limb_t));
    return capacity - (bignum_limbs(bignum)[capacity - 1] == 0);
}

static inline uint64_t magnitude_of(int64_t n)
{
    return n < 0 ? -(uint64_t)n : (uint64_t)n;
}

/* ---- Reading --------------------------------------------------------------------------------- */

/* The limbs of a fixnum or a bignum. It may point into itself, so it is never copied. */
struct integer_view {
    mp_limb_t *limbs;
    mp_size_t size; /* 0 for zero, yet limbs[0] can always be read */
    bool negative;
    mp_limb_t only_limb;
    mpz_t mpz;
};

static inline void view_integer(struct integer_view *view, value integer)
{
    if (is_fixnum(integer)) {
        view->only_limb = magnitude_of(fixnum_value(integer));
        view->limbs = &view->only_limb;
        view->size = view->only_limb != 0;
        view->negative = fixnum_value(integer) < 0;
    } else {
        view->limbs = bignum_limbs(integer);
        view->size = bignum_size(integer);
        view->negative = bignum_is_negative(integer);
    }
}

/* The result is valid for as long as `view` is. */
static inline mpz_srcptr view_as_mpz(struct integer_view *view, value integer)
{
    view_integer(view, integer);
    return mpz_roinit_n(view->mpz, view->limbs, view->negative ? -view->size : view->size);
}

/* ---- Writing --------------------------------------------------------------------------------- */

/* Room for a result. Fill every limb, then pass it to finish_integer(). */
static inline value allocate_limbs(struct midden *vm, mp_size_t size)
{
    return make_bytes(vm, TYPE_BIGNUM, (size_t)size * sizeof(mp_limb_t));
}

value finish_integer(struct midden *vm, value filled, bool negative);
value integer_from_magnitude(struct midden *vm, wide_magnitude magnitude, bool negative);
value integer_from_mpz(struct midden *vm, mpz_srcptr integer);

static inline value integer_from_wide(struct midden *vm, wide_integer n)
{
    if (LIKELY(n >= FIXNUM_MIN && n <= FIXNUM_MAX))
        return make_fixnum((intptr_t)n);
    return integer_from_magnitude(vm, n < 0 ? -(wide_magnitude)n : (wide_magnitude)n, n < 0);
}

/* A result that GMP allocates, which is freed even if an error unwinds the stack. */
struct temporary {
    mpz_t mpz;
    struct cleanup cleanup;
};

mpz_ptr begin_temporary(struct midden *vm, struct temporary *temporary);
/* Moves the latest temporary to the heap. */
value finish_temporary(struct midden *vm, struct temporary *temporary);

/* ---- Limits ---------------------------------------------------------------------------------- */

void require_large_scratch(struct midden *vm, mp_size_t limbs);

/* Raises an error unless GMP can get the memory to work on integers of this size. */
static inline void require_scratch(struct midden *vm, mp_size_t limbs)
{
    if (UNLIKELY(limbs > UNCHECKED_LIMBS))
        require_large_scratch(vm, limbs);
}

/* Raises an error unless a result of this size can be computed and kept. */
void require_result_bits(struct midden *vm, double bits);

#endif
