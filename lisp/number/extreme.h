/* lisp/number/extreme.h: exact numbers that no double can stand in for.
 *
 * Such a number would become an infinity, a zero or a few imprecise bits, though the result of an
 * operation on it may be an ordinary double. These functions bring it within the reach of <math.h>
 * in other ways. */
#ifndef MIDDEN_NUMBER_EXTREME_H
#define MIDDEN_NUMBER_EXTREME_H

#include "lisp/number/tower.h"

/* Whether a real is exact, and too large or too near zero for a double. */
static inline bool real_is_extreme(value x)
{
    return (is_bignum(x) || is_ratio(x)) && !isnormal(real_to_double(x));
}

static inline bool is_extreme(value z)
{
    if (!is_complex(z))
        return real_is_extreme(z);
    return number_is_exact(z) &&
           (real_is_extreme(real_part(z)) || real_is_extreme(imaginary_part(z)));
}

/* Whether a real is a ratio that a double cannot tell from 1 or -1. */
static inline bool is_nearly_unit(value x)
{
    return is_ratio(x) && fabs(real_to_double(x)) == 1;
}

/* |x| - 1, of an exact real. */
static inline value excess_over_unit(struct midden *vm, value x)
{
    return rational_subtract(vm, real_abs(vm, x), EXACT_ONE);
}

/* x / 2^exponent. An exact number stays finite, and is zero only if it was. */
long double real_to_wide(value x, long exponent);
long double _Complex number_to_wide(value z);

/* fraction * 2^exponent */
struct scaled_complex {
    long double _Complex fraction;
    long exponent;
};

/* The point (x, y), with an even exponent that brings its larger finite part near 1. */
struct scaled_complex scale_point(value x, value y);

/* Like real_to_wide(), but a huge angle first loses its whole turns. */
long double angle_to_wide(struct midden *vm, value angle);

#endif
