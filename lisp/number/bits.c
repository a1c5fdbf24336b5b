/* lisp/number/bits.c: bit operations. Bignums hold a sign and a magnitude; GMP makes them behave
 * as two's complement. */
#include "lisp/number/bits.h"

enum {
    WORD_BITS = 64
};

value integer_combine_bits(struct midden *vm, enum bit_operation operation, value a, value b)
{
    static void (*const combine[])(mpz_ptr, mpz_srcptr, mpz_srcptr) = {
        [BITS_AND] = mpz_and, [BITS_OR] = mpz_ior, [BITS_XOR] = mpz_xor};
    struct integer_view left, right;
    const mpz_srcptr x = view_as_mpz(&left, a), y = view_as_mpz(&right, b);

    /* Masking a product down to a word is the inner loop of most hash functions. */
    if (operation == BITS_AND && is_fixnum(b) && !right.negative) {
        const mp_limb_t low = left.negative ? -left.limbs[0] : left.limbs[0];
        return make_fixnum((intptr_t)(low & right.limbs[0]));
    }
    require_scratch(vm, left.size > right.size ? left.size : right.size);
    struct temporary result;
    combine[operation](begin_temporary(vm, &result), x, y);
    return finish_temporary(vm, &result);
}

value integer_complement(struct midden *vm, value n)
{
    return is_fixnum(n) ? make_fixnum(~fixnum_value(n)) : integer_subtract(vm, make_fixnum(-1), n);
}

value integer_shift_right(struct midden *vm, value n, size_t bits)
{
    if (is_fixnum(n))
        return make_fixnum(fixnum_value(n) >> (bits < WORD_BITS ? bits : WORD_BITS - 1));
    require_scratch(vm, bignum_size(n));
    struct integer_view view;
    struct temporary shifted;
    mpz_fdiv_q_2exp(begin_temporary(vm, &shifted), view_as_mpz(&view, n), bits);
    return finish_temporary(vm, &shifted);
}

bool integer_has_bit(value n, size_t index)
{
    if (is_fixnum(n))
        return index < WORD_BITS ? (fixnum_value(n) >> index) & 1 : fixnum_value(n) < 0;
    struct integer_view view;
    return mpz_tstbit(view_as_mpz(&view, n), index);
}

size_t integer_count_bits(struct midden *vm, value n)
{
    struct integer_view view;
    view_integer(&view, integer_is_negative(n) ? integer_complement(vm, n) : n);
    return view.size == 0 ? 0 : mpn_popcount(view.limbs, view.size);
}

size_t integer_significant_bits(value n)
{
    if (is_fixnum(n))
        return (size_t)(WORD_BITS - 1 - __builtin_clrsbll(fixnum_value(n)));
    /* The negative of a power of two needs one bit fewer than its magnitude. */
    const size_t length = integer_bit_length(n);
    return length - (bignum_is_negative(n) && mpn_scan1(bignum_limbs(n), 0) == length - 1);
}
