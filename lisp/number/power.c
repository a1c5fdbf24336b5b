/* lisp/number/power.c: square roots, powers and logarithms of any number. */
#include "lisp/number/extreme.h"

#include <complex.h>
#include <stdlib.h>

static long double log_magnitude(value x)
{
    return real_is_extreme(x) ? exact_log_magnitude(x) : log(fabs(real_to_double(x)));
}

static long double complex wide_log(value z)
{
    const struct scaled_complex scaled = scale_point(real_part(z), imaginary_part(z));
    /* Near the unit circle, the two terms would cancel. */
    if (labs(scaled.exponent) < DBL_MAX_EXP || !number_is_exact(z))
        return clogl(number_to_wide(z));
    return clogl(scaled.fraction) + (long double)scaled.exponent * LONG_LN2;
}

static double complex complex_log(value z)
{
    return is_extreme(z) ? (double complex)wide_log(z) : clog(number_to_c_complex(z));
}

value number_log(struct midden *vm, value z)
{
    if (z == EXACT_ONE)
        return EXACT_ZERO;
    if (is_nearly_unit(z))
        return make_rectangular(vm, number_to_inexact(vm, excess_over_unit(vm, z)),
                                number_angle(vm, z));
    if (is_complex(z) || has_minus_sign(z))
        return make_inexact_complex(vm, complex_log(z));
    return make_flonum(vm, (double)log_magnitude(z));
}

static long double wide_real_log(struct midden *vm, value x)
{
    return is_nearly_unit(x) ? real_to_wide(excess_over_unit(vm, x), 0) : creall(wide_log(x));
}

/* A quotient of rounded logarithms would miss (log 1000 10). */
value number_log_in_base(struct midden *vm, value z, value base)
{
    if (is_real(z) && is_real(base) && !has_minus_sign(z) && !has_minus_sign(base)) {
        const double x = real_to_double(z), radix = real_to_double(base);
        if (base != EXACT_ONE && (real_is_extreme(z) || is_nearly_unit(z) || is_nearly_unit(base)))
            return make_flonum(vm, (double)(wide_real_log(vm, z) / wide_real_log(vm, base)));
        if (isnormal(x) && (radix == 2 || radix == 10))
            return make_flonum(vm, radix == 2 ? log2(x) : log10(x));
    }
    return number_divide(vm, number_log(vm, z), number_log(vm, base));
}

/* ---- Roots ----------------------------------------------------------------------------------- */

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

/* Scaling may lose the root's smaller part, so that comes from y = 2pq. */
static value extreme_complex_sqrt(struct midden *vm, value z)
{
    const value x = real_part(z), y = imaginary_part(z);
    const struct scaled_complex scaled = scale_point(x, y);
    const long half = scaled.exponent / 2;
    const long double fraction =
        sqrtl((cabsl(scaled.fraction) + fabsl(creall(scaled.fraction))) / 2);
    const long double larger = scalblnl(fraction, half);
    const long double smaller = real_to_wide(y, half) / (2 * fraction);
    return narrow_complex(vm, rational_is_negative(x)
                                  ? __builtin_complex(fabsl(smaller), copysignl(larger, smaller))
                                  : __builtin_complex(larger, smaller));
}

value number_sqrt(struct midden *vm, value z)
{
    if (is_flonum(z) && !(flonum_value(z) < 0))
        return make_flonum(vm, sqrt(flonum_value(z)));
    const value exact = number_is_exact(z) ? exact_sqrt(vm, z) : FALSE;
    if (exact != FALSE)
        return exact;
    if (is_complex(z))
        return is_extreme(z) ? extreme_complex_sqrt(vm, z)
                             : make_inexact_complex(vm, csqrt(number_to_c_complex(z)));
    const value root = make_flonum(vm, sqrt_of_magnitude(z));
    return real_is_negative(z) ? make_rectangular(vm, EXACT_ZERO, root) : root;
}

/* ---- Powers ---------------------------------------------------------------------------------- */

/* An estimate, so that a hopeless power is refused before its first squaring. Only the powers of
 * i and -i stay small: any other exact base gains half a bit or more with each factor. */
static void require_complex_power(struct midden *vm, value base, value exponent)
{
    const value x = real_part(base), y = imaginary_part(base);
    const value denominator = integer_lcm(vm, denominator_of(x), denominator_of(y));
    const double magnitude_bits = creal(complex_log(base)) / M_LN2;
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
        return z == EXACT_ZERO ? z : FALSE;
    unsigned long rest = (unsigned long)fixnum_value(degree);
    if (!is_complex(z) && !rational_is_negative(z))
        return rational_root(vm, z, rest);
    for (; rest % 2 == 0 && z != FALSE; rest /= 2)
        z = exact_sqrt(vm, z);
    return rest == 1 ? z : FALSE;
}

/* |base| to the power of a real exponent. */
static long double wide_power(struct midden *vm, value base, value exponent)
{
    if (is_nearly_unit(base))
        return expl(real_to_wide(number_multiply(vm, excess_over_unit(vm, base), exponent), 0));
    const long double y = real_to_wide(exponent, 0);
    return real_is_extreme(base) ? expl(y * exact_log_magnitude(base))
                                 : powl(fabsl(real_to_wide(base, 0)), y);
}

/* For a real exponent, and a real base that is not negative unless the exponent is an integer. */
static double real_power(struct midden *vm, value base, value exponent)
{
    if (!real_is_extreme(base) && !is_nearly_unit(base) && !real_is_extreme(exponent))
        return pow(real_to_double(base), real_to_double(exponent));
    const double magnitude = (double)wide_power(vm, base, exponent);
    const bool negative = real_is_negative(base) && integer_is_odd(number_to_exact(vm, exponent));
    return negative ? -magnitude : magnitude;
}

/* Of a base on the negative or the imaginary axis, whose angle is a fraction of pi. So whole turns
 * can be taken off the result's angle exactly. */
static value extreme_power_on_axis(struct midden *vm, value base, value exponent)
{
    const value two = make_fixnum(2), length = is_real(base) ? base : imaginary_part(base);
    const value divisor =
        is_real(base) ? EXACT_ONE : make_fixnum(real_is_negative(length) ? -2 : 2);
    const value exact = rational_divide(vm, number_to_exact(vm, exponent), divisor);
    const value turns = rational_round(vm, rational_divide(vm, exact, two), ROUND_TO_ZERO);
    const long double half_turns =
        real_to_wide(rational_subtract(vm, exact, integer_multiply(vm, turns, two)), 0);
    const long double magnitude = wide_power(vm, length, exponent), angle = half_turns * LONG_PI;
    const bool is_imaginary = fabsl(fmodl(half_turns, 1)) == 0.5L;
    return narrow_complex(
        vm, __builtin_complex(is_imaginary ? 0 : magnitude * cosl(angle), magnitude * sinl(angle)));
}

/* For a result that is not real. */
static value extreme_power(struct midden *vm, value base, value exponent)
{
    enum {
        MOST_EXACT_FACTORS = 16
    };
    if (is_integer(exponent) && fabs(flonum_value(exponent)) <= MOST_EXACT_FACTORS)
        return number_to_inexact(vm, power_by_integer(vm, base, number_to_exact(vm, exponent)));
    if (is_real(exponent) && real_is_finite(exponent) &&
        (is_real(base) || real_is_zero(real_part(base))))
        return extreme_power_on_axis(vm, base, exponent);
    const long double complex logarithm = wide_log(base);
    const long double complex product = is_real(exponent) ? real_to_wide(exponent, 0) * logarithm
                                                          : number_to_wide(exponent) * logarithm;
    /* No digit of a huge angle is known. As a double it is infinite, and makes a NaN. */
    const long double angle = fabsl(cimagl(product)) > DBL_MAX ? INFINITY : cimagl(product);
    return narrow_complex(vm, cexpl(__builtin_complex(creall(product), angle)));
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
    if (is_extreme(base) || is_extreme(exponent))
        return extreme_power(vm, base, exponent);
    if (is_integer(exponent))
        return power_by_integer(vm, number_to_inexact(vm, base), number_to_exact(vm, exponent));
    return make_inexact_complex(vm, cexp(number_to_c_complex(exponent) * complex_log(base)));
}
