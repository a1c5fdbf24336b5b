/* lisp/number/factors.c: common divisors, powers and roots of exact integers. */
#include "lisp/number/double.h"

#include <math.h>

/* Stein's algorithm, after one division that evens out the sizes. */
static uint64_t limb_gcd(uint64_t a, uint64_t b)
{
    ASSERT(a != 0 && b != 0, "integer_gcd() deals with zeros");
    uint64_t smaller = a < b ? a : b;
    uint64_t other = (a < b ? b : a) % smaller;
    if (other == 0)
        return smaller;
    const int shared_twos = __builtin_ctzl(smaller | other);
    smaller >>= __builtin_ctzl(smaller);
    while (other != 0) {
        other >>= __builtin_ctzl(other);
        const uint64_t difference = other > smaller ? other - smaller : smaller - other;
        smaller = other > smaller ? smaller : other;
        other = difference;
    }
    return smaller << shared_twos;
}

value integer_gcd(struct midden *vm, value a, value b)
{
    if (a == EXACT_ZERO || b == EXACT_ZERO)
        return integer_abs(vm, a == EXACT_ZERO ? b : a);
    if (a == EXACT_ONE || b == EXACT_ONE)
        return EXACT_ONE;
    struct integer_view x, y;
    view_integer(&x, a);
    view_integer(&y, b);
    const struct integer_view *longer = x.size >= y.size ? &x : &y;
    const struct integer_view *shorter = x.size >= y.size ? &y : &x;
    if (longer->size == 1)
        return make_unsigned_integer(vm, limb_gcd(x.limbs[0], y.limbs[0]));
    if (shorter->size == 1)
        return make_unsigned_integer(vm, mpn_gcd_1(longer->limbs, longer->size, shorter->limbs[0]));

    require_scratch(vm, longer->size);
    struct temporary divisor;
    mpz_gcd(begin_temporary(vm, &divisor), view_as_mpz(&x, a), view_as_mpz(&y, b));
    return finish_temporary(vm, &divisor);
}

value integer_lcm(struct midden *vm, value a, value b)
{
    if (a == EXACT_ZERO || b == EXACT_ZERO)
        return EXACT_ZERO;
    const value cofactor = integer_quotient(vm, b, integer_gcd(vm, a, b));
    return integer_abs(vm, integer_multiply(vm, a, cofactor));
}

/* The result is known to fit; a square that wraps around is one that is never used. */
static value small_power(struct midden *vm, intptr_t base, uintptr_t exponent)
{
    const bool negative = base < 0 && (exponent & 1);
    wide_magnitude power = 1;
    for (wide_magnitude square = magnitude_of(base); exponent != 0; exponent >>= 1) {
        if (exponent & 1)
            power *= square;
        square *= square;
    }
    return integer_from_magnitude(vm, power, negative);
}

value integer_power(struct midden *vm, value base, value exponent)
{
    if (exponent == EXACT_ZERO)
        return EXACT_ONE;
    const size_t base_bits = integer_bit_length(base);
    if (base_bits <= 1)
        return base == EXACT_ZERO || integer_is_odd(exponent) ? base : EXACT_ONE;
    const double times = real_to_double(exponent);
    if (is_fixnum(base) && times * (double)base_bits <= 2 * GMP_NUMB_BITS)
        return small_power(vm, fixnum_value(base), (uintptr_t)fixnum_value(exponent));

    require_result_bits(vm, times * (double)(exact_log_magnitude(base) / M_LN2));
    struct integer_view view;
    struct temporary power;
    mpz_pow_ui(begin_temporary(vm, &power), view_as_mpz(&view, base),
               (unsigned long)fixnum_value(exponent));
    return finish_temporary(vm, &power);
}

value integer_sqrt(struct midden *vm, value n)
{
    if (is_fixnum(n)) {
        /* Rounding can only push the double's root up to the next integer. */
        const intptr_t root = (intptr_t)sqrt((double)fixnum_value(n));
        return make_fixnum(root - (root * root > fixnum_value(n)));
    }
    const mp_size_t size = bignum_size(n);
    const value root = allocate_limbs(vm, (size + 1) / 2);
    require_scratch(vm, size);
    mpn_sqrtrem(bignum_limbs(root), NULL, bignum_limbs(n), size);
    return finish_integer(vm, root, false);
}

value integer_exact_root(struct midden *vm, value n, unsigned long degree)
{
    if (is_fixnum(n) && degree == 2) {
        const intptr_t root = fixnum_value(integer_sqrt(vm, n));
        return root * root == fixnum_value(n) ? make_fixnum(root) : FALSE;
    }
    const size_t bits = integer_bit_length(n);
    if (bits <= 1 || bits <= degree)
        return bits <= 1 ? n : FALSE;

    require_scratch(vm, (mp_size_t)(bits / GMP_NUMB_BITS));
    struct integer_view view;
    struct temporary temporary;
    const bool is_exact = mpz_root(begin_temporary(vm, &temporary), view_as_mpz(&view, n), degree);
    const value root = finish_temporary(vm, &temporary);
    return is_exact ? root : FALSE;
}
