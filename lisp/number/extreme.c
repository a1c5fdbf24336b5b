/* lisp/number/extreme.c: scaling exact numbers, and reducing huge angles. */
#include "lisp/number/extreme.h"

#include <limits.h>
#include <stdlib.h>

enum {
    /* Leaves a long double room for the product of two such numbers. */
    WIDEST_EXPONENT = LDBL_MAX_EXP / 2 - 2 * GMP_NUMB_BITS,
    GUARD_BITS = 256,
};

long double real_to_wide(value x, long exponent)
{
    if (is_flonum(x) || x == EXACT_ZERO)
        return scalblnl(real_to_double(x), -exponent);
    const struct scaled parts = approximate_exact(x);
    /* Rounds off the last bit, which only says that some were dropped. */
    const long double significand = rintl((long double)parts.significand / 4) * 4;
    const long shift = parts.exponent - exponent;
    const long limit = shift < 0 ? -WIDEST_EXPONENT : WIDEST_EXPONENT;
    const long double magnitude =
        scalblnl(significand, labs(shift) > WIDEST_EXPONENT ? limit : shift);
    return rational_is_negative(x) ? -magnitude : magnitude;
}

long double _Complex number_to_wide(value z)
{
    return __builtin_complex(real_to_wide(real_part(z), 0), real_to_wide(imaginary_part(z), 0));
}

/* About its logarithm to base 2; very low if scaling cannot change the number. */
static long binary_exponent(value x)
{
    if (real_is_zero(x) || !real_is_finite(x))
        return INT_MIN;
    return is_flonum(x) ? ilogb(flonum_value(x)) : approximate_exact(x).exponent + GMP_NUMB_BITS;
}

struct scaled_complex scale_point(value x, value y)
{
    const long of_x = binary_exponent(x), of_y = binary_exponent(y);
    const long exponent = (of_x > of_y ? of_x : of_y) / 2 * 2;
    return (struct scaled_complex){
        __builtin_complex(real_to_wide(x, exponent), real_to_wide(y, exponent)), exponent};
}

/* 2 pi * 2^bits, with its last few dozen bits wrong. The arithmetic-geometric mean, in fixed point,
 * doubles the correct bits in each round (Brent, 1976; Salamin, 1976). */
static value full_turn(struct midden *vm, size_t bits)
{
    const value one = integer_shift_left(vm, EXACT_ONE, bits), two = make_fixnum(2);
    value a = one, b = integer_sqrt(vm, integer_shift_left(vm, one, bits - 1));
    value divisor = integer_shift_left(vm, one, bits - 1); /* has twice the bits */
    for (size_t round = 1; bits >> (round - 1) > 0; round++) {
        const value mean = integer_quotient(vm, integer_add(vm, a, b), two);
        const value change = integer_subtract(vm, a, mean);
        b = integer_sqrt(vm, integer_multiply(vm, a, b));
        a = mean;
        divisor = integer_subtract(
            vm, divisor, integer_shift_left(vm, integer_multiply(vm, change, change), round));
        poll_interrupt(vm);
    }
    return integer_quotient(vm, integer_shift_left(vm, integer_multiply(vm, a, a), bits + 2),
                            divisor);
}

long double angle_to_wide(struct midden *vm, value angle)
{
    if (!real_is_extreme(angle) || binary_exponent(angle) < 0)
        return real_to_wide(angle, 0);
    const long bits = binary_exponent(angle) + GUARD_BITS;
    const value fixed = integer_quotient(
        vm, integer_shift_left(vm, numerator_of(angle), (size_t)bits), denominator_of(angle));
    return real_to_wide(integer_remainder(vm, fixed, full_turn(vm, (size_t)bits)), bits);
}
