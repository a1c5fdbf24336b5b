/* lisp/number/double.c: converting between doubles and exact rationals. */
#include "lisp/number/double.h"

#include <math.h>

enum {
    FRACTION_BITS = DBL_MANT_DIG - 1,
    EXPONENT_MASK = 0x7ff,
};

struct scaled decompose_double(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t hidden_bit = (uint64_t)1 << FRACTION_BITS;
    const uint64_t fraction = bits & (hidden_bit - 1);
    const long biased = (long)(bits >> FRACTION_BITS & EXPONENT_MASK);
    if (biased == 0)
        return (struct scaled){fraction, LEAST_BINARY_EXPONENT};
    return (struct scaled){hidden_bit | fraction, LEAST_BINARY_EXPONENT + biased - 1};
}

value double_to_exact(struct midden *vm, double x)
{
    if (fabs(x) < (double)FIXNUM_MAX && (double)(intptr_t)x == x)
        return make_fixnum((intptr_t)x);
    const struct scaled parts = decompose_double(x);
    const int twos = __builtin_ctzl(parts.significand);
    const long exponent = parts.exponent + twos;
    const value odd = integer_from_magnitude(vm, parts.significand >> twos, x < 0);
    if (exponent >= 0)
        return integer_shift_left(vm, odd, (size_t)exponent);
    return make_reduced_rational(vm, odd, integer_shift_left(vm, EXACT_ONE, (size_t)-exponent));
}

/* The leading 64 bits of an integer that is not zero. */
static struct scaled approximate_integer(value n)
{
    struct integer_view view;
    view_integer(&view, n);
    const mp_size_t size = view.size;
    const int spare = __builtin_clzl(view.limbs[size - 1]);
    const mp_limb_t second = size > 1 ? view.limbs[size - 2] : 0;
    const wide_magnitude top = ((wide_magnitude)view.limbs[size - 1] << GMP_NUMB_BITS | second)
                               << spare;
    const bool dropped = (mp_limb_t)top != 0 || (size > 2 && !mpn_zero_p(view.limbs, size - 2));
    return (struct scaled){(uint64_t)(top >> GMP_NUMB_BITS) | dropped,
                           (size - 1) * GMP_NUMB_BITS - spare};
}

/* Scales one operand so that the quotient has 63 or 64 bits. */
static struct scaled approximate_quotient(value numerator, value denominator)
{
    if (denominator == EXACT_ONE)
        return approximate_integer(numerator);
    const long exponent = (long)integer_bit_length(numerator) -
                          (long)integer_bit_length(denominator) - (GMP_NUMB_BITS - 1);
    struct integer_view numerator_view, denominator_view;
    mpz_srcptr dividend = view_as_mpz(&numerator_view, numerator);
    mpz_srcptr divisor = view_as_mpz(&denominator_view, denominator);
    mpz_t quotient, rest;
    mpz_inits(quotient, rest, NULL);
    if (exponent < 0) {
        mpz_mul_2exp(rest, dividend, (mp_bitcnt_t)-exponent);
        mpz_tdiv_qr(quotient, rest, rest, divisor);
    } else {
        mpz_mul_2exp(rest, divisor, (mp_bitcnt_t)exponent);
        mpz_tdiv_qr(quotient, rest, dividend, rest);
    }
    const uint64_t significand = mpz_getlimbn(quotient, 0) | (mpz_sgn(rest) != 0);
    mpz_clears(quotient, rest, NULL);
    return (struct scaled){significand, exponent};
}

struct scaled approximate_exact(value q)
{
    return approximate_quotient(numerator_of(q), denominator_of(q));
}

long double exact_log_magnitude(value q)
{
    const struct scaled magnitude = approximate_exact(q);
    return logl(ldexpl((long double)magnitude.significand, -GMP_NUMB_BITS)) +
           (long double)(magnitude.exponent + GMP_NUMB_BITS) * M_LN2l;
}

/* Rounds once, to the bits that the result has room for: fewer than 53 if it is subnormal. */
static double round_to_double(struct scaled x)
{
    if (x.exponent > DBL_MAX_EXP)
        return HUGE_VAL;
    long dropped = GMP_NUMB_BITS - __builtin_clzl(x.significand) - DBL_MANT_DIG;
    if (x.exponent + dropped < LEAST_BINARY_EXPONENT)
        dropped = LEAST_BINARY_EXPONENT - x.exponent;
    if (dropped > GMP_NUMB_BITS)
        return 0;
    const wide_magnitude bits = x.significand;
    const wide_magnitude below_half = ((wide_magnitude)1 << (dropped - 1)) - 1;
    const uint64_t kept = (uint64_t)((bits + below_half + (bits >> dropped & 1)) >> dropped);
    return ldexp((double)kept, (int)(x.exponent + dropped));
}

static bool converts_exactly(value integer)
{
    return is_fixnum(integer) && magnitude_of(fixnum_value(integer)) >> DBL_MANT_DIG == 0;
}

double quotient_to_double(value numerator, value denominator)
{
    if (numerator == EXACT_ZERO)
        return 0;
    if (converts_exactly(numerator) && converts_exactly(denominator))
        return (double)fixnum_value(numerator) / (double)fixnum_value(denominator);
    const double magnitude = round_to_double(approximate_quotient(numerator, denominator));
    return integer_is_negative(numerator) ? -magnitude : magnitude;
}

double real_to_double(value real)
{
    if (is_fixnum(real))
        return (double)fixnum_value(real);
    if (is_flonum(real))
        return flonum_value(real);
    return quotient_to_double(numerator_of(real), denominator_of(real));
}
