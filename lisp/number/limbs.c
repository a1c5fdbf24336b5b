/* lisp/number/limbs.c: making exact integers from limbs, and refusing those that are too large. */
#include "lisp/number/limbs.h"

#include <stdlib.h>

enum {
    /* A bound on what GMP allocates, in multiples of its largest operand or result. */
    SCRATCH_FACTOR = 12,
    /* The default heap is a quarter of the memory, so this leaves the scratch room beside it. */
    RESULTS_PER_HEAP = 4,
};

static value set_sign(value bignum, bool negative)
{
    if (negative)
        *(gc_word *)untag_object(bignum) |= BIGNUM_NEGATIVE;
    return bignum;
}

static bool magnitude_fits_fixnum(wide_magnitude magnitude, bool negative)
{
    return magnitude <= (uint64_t)FIXNUM_MAX + negative;
}

value integer_from_magnitude(struct midden *vm, wide_magnitude magnitude, bool negative)
{
    if (magnitude_fits_fixnum(magnitude, negative))
        return make_fixnum(negative ? -(intptr_t)magnitude : (intptr_t)magnitude);
    const mp_limb_t high = (mp_limb_t)(magnitude >> GMP_NUMB_BITS);
    const value bignum = allocate_limbs(vm, high ? 2 : 1);
    bignum_limbs(bignum)[0] = (mp_limb_t)magnitude;
    if (high)
        bignum_limbs(bignum)[1] = high;
    return set_sign(bignum, negative);
}

value make_integer(struct midden *vm, int64_t n)
{
    return integer_from_wide(vm, n);
}

value make_unsigned_integer(struct midden *vm, uint64_t n)
{
    return integer_from_magnitude(vm, n, false);
}

/* The last of the limbs is not zero. */
static value integer_from_limbs(struct midden *vm, const mp_limb_t *limbs, mp_size_t size,
                                bool negative)
{
    if (size <= 1)
        return integer_from_magnitude(vm, size ? limbs[0] : 0, negative);
    const value bignum = allocate_limbs(vm, size);
    memcpy(bignum_limbs(bignum), limbs, (size_t)size * sizeof *limbs);
    return set_sign(bignum, negative);
}

value finish_integer(struct midden *vm, value filled, bool negative)
{
    const mp_limb_t *limbs = bignum_limbs(filled);
    const mp_size_t capacity = (mp_size_t)(object_length(filled) / sizeof *limbs);
    mp_size_t size = capacity;
    while (size > 0 && limbs[size - 1] == 0)
        size--;
    if (size > 1 && size >= capacity - 1)
        return set_sign(filled, negative);
    return integer_from_limbs(vm, limbs, size, negative);
}

value integer_from_mpz(struct midden *vm, mpz_srcptr integer)
{
    return integer_from_limbs(vm, mpz_limbs_read(integer), (mp_size_t)mpz_size(integer),
                              mpz_sgn(integer) < 0);
}

static void release_mpz(void *mpz)
{
    mpz_clear(mpz);
}

mpz_ptr begin_temporary(struct midden *vm, struct temporary *temporary)
{
    mpz_init(temporary->mpz);
    push_cleanup(vm, &temporary->cleanup, release_mpz, temporary->mpz);
    return temporary->mpz;
}

value finish_temporary(struct midden *vm, struct temporary *temporary)
{
    const value integer = integer_from_mpz(vm, temporary->mpz);
    pop_cleanup(vm);
    return integer;
}

void require_large_scratch(struct midden *vm, mp_size_t limbs)
{
    poll_interrupt(vm);
    /* Never touched, so it costs only address space; volatile keeps the compiler from eliding it.
     */
    void *volatile trial = malloc((size_t)limbs * sizeof(mp_limb_t) * SCRATCH_FACTOR);
    if (!trial)
        raise_error_of_kind(vm, ERROR_MEMORY, NIL,
                            "out of memory: the system has no room to work on an integer of %ld "
                            "bits",
                            (long)limbs * GMP_NUMB_BITS);
    free(trial);
}

void require_result_bits(struct midden *vm, double bits)
{
    if (bits <= UNCHECKED_LIMBS * GMP_NUMB_BITS)
        return;
    if (bits > MAX_INTEGER_BITS)
        raise_error(vm, NIL,
                    "number too large: an exact integer is limited to 2^30 bits, "
                    "about 323 million digits");
    const mp_size_t limbs = (mp_size_t)bits / GMP_NUMB_BITS;
    if (limbs * sizeof(mp_limb_t) * RESULTS_PER_HEAP > gc_read_stats(vm->heap).max_heap_bytes)
        raise_out_of_memory(vm);
    require_large_scratch(vm, limbs);
}
