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

static mp_limb_t limb_at(const struct integer_view *n, long index)
{
    return index >= 0 && index < n->size ? n->limbs[index] : 0;
}

/* The 64 bits of the magnitude from bit `first` upwards. Those below bit 0 are zero. */
static mp_limb_t bits_at(const struct integer_view *n, long first)
{
    const long offset = first & (GMP_NUMB_BITS - 1), index = (first - offset) / GMP_NUMB_BITS;
    const wide_magnitude high = limb_at(n, index + 1);
    return (mp_limb_t)((high << GMP_NUMB_BITS | limb_at(n, index)) >> offset);
}

/* Compares the magnitudes of n and q * d, making the product a limb at a time. */
static enum order compare_with_product(const struct integer_view *n, struct scaled q,
                                       const struct integer_view *d)
{
    const long end = (d->size + 1) * GMP_NUMB_BITS + q.exponent;
    enum order order = ORDER_EQUAL;
    wide_magnitude carry = 0;
    for (long bit = q.exponent < 0 ? q.exponent : 0; bit < end; bit += GMP_NUMB_BITS) {
        carry += (wide_magnitude)q.significand * bits_at(d, bit - q.exponent);
        const mp_limb_t limb = bits_at(n, bit), product = (mp_limb_t)carry;
        if (limb != product)
            order = limb < product ? ORDER_LESS : ORDER_GREATER;
        carry >>= GMP_NUMB_BITS;
    }
    return order;
}

/* A quotient of 63 or 64 bits. The leading bits give it, or at most three too much. Unlike GMP's
 * division this needs no memory, so a conversion to a double cannot fail. */
static struct scaled approximate_quotient(value numerator, value denominator)
{
    if (denominator == EXACT_ONE)
        return approximate_integer(numerator);
    struct integer_view n, d;
    view_integer(&n, numerator);
    view_integer(&d, denominator);
    const long n_start = (long)integer_bit_length(numerator) - (2 * GMP_NUMB_BITS - 1);
    const long d_start = (long)integer_bit_length(denominator) - GMP_NUMB_BITS;
    const wide_magnitude high = bits_at(&n, n_start + GMP_NUMB_BITS);
    const wide_magnitude leading = high << GMP_NUMB_BITS | bits_at(&n, n_start);
    const mp_limb_t divisor = bits_at(&d, d_start);
    ASSERT(divisor != 0, "it starts with the leading bit");
    struct scaled quotient = {(uint64_t)(leading / divisor), n_start - d_start};
    enum order order;
    while ((order = compare_with_product(&n, quotient, &d)) == ORDER_LESS)
        quotient.significand--;
    quotient.significand |= order != ORDER_EQUAL;
    return quotient;
}

struct scaled approximate_exact(value q)
{
    return approximate_quotient(numerator_of(q), denominator_of(q));
}

long double exact_log_magnitude(value q)
{
    const struct scaled magnitude = approximate_exact(q);
    return logl(ldexpl((long double)magnitude.significand, -GMP_NUMB_BITS)) +
           (long double)(magnitude.exponent + GMP_NUMB_BITS) * LONG_LN2;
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
