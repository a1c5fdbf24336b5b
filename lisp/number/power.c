/* lisp/number/power.c: square roots, powers and logarithms of any number. */
#include "lisp/number/tower.h"

#include <complex.h>

/* Whether a double cannot stand in for this real: it is exact, and too large or too near zero. */
static bool is_beyond_doubles(value x)
{
    return (is_bignum(x) || is_ratio(x)) && !isnormal(real_to_double(x));
}

static long double log_magnitude(value x)
{
    return is_beyond_doubles(x) ? exact_log_magnitude(x) : log(fabs(real_to_double(x)));
}

static double complex complex_log(struct midden *vm, value z)
{
    if (!is_beyond_doubles(real_part(z)) && !is_beyond_doubles(imaginary_part(z)))
        return clog(number_to_c_complex(z));
    return __builtin_complex((double)(log_magnitude(squared_magnitude(vm, z)) / 2),
                             real_to_double(number_angle(vm, z)));
}

value number_log(struct midden *vm, value z)
{
    if (z == EXACT_ONE)
        return EXACT_ZERO;
    if (is_complex(z) || has_minus_sign(z))
        return make_inexact_complex(vm, complex_log(vm, z));
    return make_flonum(vm, (double)log_magnitude(z));
}

/* ---- Roots --------------------------------------------------------------------------------- */

/* Of an exact rational that is not negative; FALSE if the root is irrational. */
static value rational_root(struct midden *vm, value q, unsigned long degree)
{
    const value numerator = integer_exact_root(vm, numerator_of(q), degree);
    if (numerator == FALSE)
        return FALSE;
    const value denominator = integer_exact_root(vm, denominator_of(q), degree);
    return denominator == FALSE ? FALSE : make_reduced_rational(vm, numerator, denominator);
}

/* The principal root of an exact number; FALSE if it is not exact. */
static value exact_sqrt(struct midden *vm, value z)
{
    if (!is_complex(z)) {
        const value root = rational_root(vm, real_abs(vm, z), 2);
        return root != FALSE && rational_is_negative(z) ? make_rectangular(vm, EXACT_ZERO, root)
                                                        : root;
    }
    /* If (p + qi)^2 = x + yi, then p^2 = (|z| + x) / 2 and q = y / 2p. */
    const value magnitude = number_magnitude(vm, z), two = make_fixnum(2);
    if (is_flonum(magnitude))
        return FALSE;
    const value p =
        rational_root(vm, rational_divide(vm, rational_add(vm, magnitude, real_part(z)), two), 2);
    if (p == FALSE)
        return FALSE;
    return make_rectangular(vm, p,
                            rational_divide(vm, imaginary_part(z), rational_multiply(vm, two, p)));
}

static double sqrt_of_magnitude(value x)
{
    if (is_fixnum(x) || is_flonum(x))
        return sqrt(fabs(real_to_double(x)));
    const struct scaled magnitude = approximate_exact(x);
    const int odd = (int)(magnitude.exponent & 1);
    const long double root = sqrtl(ldexpl((long double)magnitude.significand, odd));
    return (double)scalblnl(root, (magnitude.exponent - odd) / 2);
}

value number_sqrt(struct midden *vm, value z)
{
    if (is_flonum(z) && !(flonum_value(z) < 0))
        return make_flonum(vm, sqrt(flonum_value(z)));
    const value exact = number_is_exact(z) ? exact_sqrt(vm, z) : FALSE;
    if (exact != FALSE)
        return exact;
    if (is_complex(z))
        return make_inexact_complex(vm, csqrt(number_to_c_complex(z)));
    const value root = make_flonum(vm, sqrt_of_magnitude(z));
    return real_is_negative(z) ? make_rectangular(vm, EXACT_ZERO, root) : root;
}

/* ---- Powers -------------------------------------------------------------------------------- */

/* An estimate, so that a hopeless power is refused before its first squaring. Only the powers of
 * i and -i stay small: any other exact base gains half a bit or more with each factor. */
static void require_complex_power(struct midden *vm, value base, value exponent)
{
    const value x = real_part(base), y = imaginary_part(base);
    const value denominator = integer_lcm(vm, denominator_of(x), denominator_of(y));
    const double magnitude_bits = creal(complex_log(vm, base)) / M_LN2;
    const double denominator_bits = (double)(log_magnitude(denominator) / M_LN2) / 2;
    const double bits = fmax(magnitude_bits, 0) + denominator_bits;
    if (bits > 0)
        require_result_bits(vm, bits * real_to_double(exponent));
}

static value complex_power(struct midden *vm, value base, value exponent)
{
    if (number_is_exact(base))
        require_complex_power(vm, base, exponent);
    struct integer_view view;
    mpz_srcptr bits = view_as_mpz(&view, exponent);
    value power = number_is_exact(base) ? EXACT_ONE : make_flonum(vm, 1);
    for (size_t bit = integer_bit_length(exponent); bit-- > 0;) {
        power = number_multiply(vm, power, power);
        if (mpz_tstbit(bits, bit))
            power = number_multiply(vm, power, base);
        poll_interrupt(vm);
    }
    return power;
}

static value power_by_integer(struct midden *vm, value base, value exponent)
{
    if (is_flonum(base)) {
        /* A large exponent would lose its parity as a double. */
        const double x = flonum_value(base), magnitude = pow(fabs(x), real_to_double(exponent));
        return make_flonum(vm, integer_is_odd(exponent) ? copysign(magnitude, x) : magnitude);
    }
    if (integer_is_negative(exponent))
        return power_by_integer(vm, number_divide(vm, EXACT_ONE, base),
                                integer_negate(vm, exponent));
    if (is_complex(base))
        return complex_power(vm, base, exponent);
    return make_reduced_rational(vm, integer_power(vm, numerator_of(base), exponent),
                                 integer_power(vm, denominator_of(base), exponent));
}

/* The principal root of an exact number; FALSE if it is not exact. Off the positive axis, only
 * repeated square roots are tried. */
static value exact_root(struct midden *vm, value z, value degree)
{
    if (!is_fixnum(degree))
        return FALSE;
    unsigned long rest = (unsigned long)fixnum_value(degree);
    if (!is_complex(z) && !rational_is_negative(z))
        return rational_root(vm, z, rest);
    for (; rest % 2 == 0 && z != FALSE; rest /= 2)
        z = exact_sqrt(vm, z);
    return rest == 1 ? z : FALSE;
}

/* For a real exponent, and a real base that is not negative unless the exponent is an integer. */
static double real_power(struct midden *vm, value base, value exponent)
{
    const double y = real_to_double(exponent);
    if (!is_beyond_doubles(base))
        return pow(real_to_double(base), y);
    const double magnitude = (double)expl(y * exact_log_magnitude(base));
    const bool negative = real_is_negative(base) && integer_is_odd(number_to_exact(vm, exponent));
    return negative ? -magnitude : magnitude;
}

static value power_of_zero(struct midden *vm, value zero, value exponent)
{
    if (number_is_zero(exponent))
        return make_flonum(vm, 1);
    if (real_compare(vm, real_part(exponent), EXACT_ZERO) != ORDER_GREATER)
        raise_error(vm, list1(vm, exponent), "zero cannot be raised to the power");
    return number_is_exact(zero) && number_is_exact(exponent) ? EXACT_ZERO : make_flonum(vm, 0);
}

value number_expt(struct midden *vm, value base, value exponent)
{
    if (is_exact_integer(exponent))
        return power_by_integer(vm, base, exponent);
    if (base == EXACT_ONE && number_is_exact(exponent))
        return EXACT_ONE;
    if (is_ratio(exponent) && number_is_exact(base)) {
        const value root = exact_root(vm, base, denominator_of(exponent));
        if (root != FALSE)
            return power_by_integer(vm, root, numerator_of(exponent));
    }
    if (is_real(base) && is_real(exponent) && (!real_is_negative(base) || is_integer(exponent)))
        return make_flonum(vm, real_power(vm, base, exponent));
    if (is_real(base) && is_flonum(exponent) && !real_is_finite(exponent))
        return make_flonum(vm, pow(real_to_double(base), flonum_value(exponent)));
    if (number_is_zero(base))
        return power_of_zero(vm, base, exponent);
    if (is_integer(exponent))
        return power_by_integer(vm, number_to_inexact(vm, base), number_to_exact(vm, exponent));
    return make_inexact_complex(vm, cexp(number_to_c_complex(exponent) * complex_log(vm, base)));
}
