/* lisp/primitives/inexact.c: (scheme inexact). Where an exact argument has an exact result, as
 * in (exp 0), that is the result. */
#include "lisp/number/extreme.h"
#include "lisp/primitives/number_checks.h"

#include <complex.h>

/* ---- Extreme arguments ----------------------------------------------------------------------- */

static long double complex periodic_in_real_part(struct midden *vm, value z)
{
    return __builtin_complex(angle_to_wide(vm, real_part(z)), real_to_wide(imaginary_part(z), 0));
}

static long double complex extreme_exp(struct midden *vm, value z)
{
    return cexpl(
        __builtin_complex(real_to_wide(real_part(z), 0), angle_to_wide(vm, imaginary_part(z))));
}

static long double complex extreme_sin(struct midden *vm, value z)
{
    return csinl(periodic_in_real_part(vm, z));
}

static long double complex extreme_cos(struct midden *vm, value z)
{
    return ccosl(periodic_in_real_part(vm, z));
}

static long double complex extreme_tan(struct midden *vm, value z)
{
    return ctanl(periodic_in_real_part(vm, z));
}

/* Far from zero, doubling the argument of asin or acos only adds log 2 to the imaginary part. */
static long double complex by_logarithm(value z,
                                        long double complex (*function)(long double complex z))
{
    enum {
        FAR_EXPONENT = 64
    };
    const struct scaled_complex scaled = scale_point(real_part(z), imaginary_part(z));
    if (scaled.exponent <= FAR_EXPONENT)
        return function(number_to_wide(z));
    /* A real argument is on a cut, and takes the same side as in apply_inverse(). */
    const long double x = creall(scaled.fraction);
    const long double y = is_real(z) ? copysignl(0, -x) : cimagl(scaled.fraction);
    const long double complex near =
        function(__builtin_complex(ldexpl(x, FAR_EXPONENT), ldexpl(y, FAR_EXPONENT)));
    const long double rest = (long double)(scaled.exponent - FAR_EXPONENT) * LONG_LN2;
    return __builtin_complex(creall(near), cimagl(near) + copysignl(rest, cimagl(near)));
}

static long double complex extreme_asin(struct midden *vm, value z)
{
    (void)vm;
    return by_logarithm(z, casinl);
}

static long double complex extreme_acos(struct midden *vm, value z)
{
    (void)vm;
    return by_logarithm(z, cacosl);
}

static long double complex extreme_atan(struct midden *vm, value z)
{
    (void)vm;
    return catanl(number_to_wide(z));
}

/* ---- Choosing by the argument ---------------------------------------------------------------- */

struct function_family {
    double (*of_real)(double x);
    double complex (*of_complex)(double complex z);
    long double complex (*of_extreme)(struct midden *vm, value z);
};

#define FAMILY(name) ((struct function_family){name, c##name, extreme_##name})

static inline value apply_function(struct midden *vm, value z, struct function_family family)
{
    if (LIKELY(is_flonum(z)))
        return make_flonum(vm, family.of_real(flonum_value(z)));
    if (is_extreme(expect_number(vm, z))) {
        const long double complex result = family.of_extreme(vm, z);
        return is_complex(z) ? narrow_complex(vm, result) : make_flonum(vm, (double)creall(result));
    }
    if (is_complex(z))
        return make_inexact_complex(vm, family.of_complex(number_to_c_complex(z)));
    return make_flonum(vm, family.of_real(real_to_double(z)));
}

/* For asin and acos, which are complex outside [-1, 1]. The report's formulas approach the cut on
 * the right from below, and that on the left from above. */
static value apply_inverse(struct midden *vm, value z, struct function_family family)
{
    const double x = is_real(z) ? real_to_double(z) : 0;
    if (!(fabs(x) > 1))
        return apply_function(vm, z, family);
    if (real_is_extreme(z))
        return narrow_complex(vm, family.of_extreme(vm, z));
    return make_inexact_complex(vm, family.of_complex(__builtin_complex(x, copysign(0, -x))));
}

/* Beside 1 and -1, acos changes like a square root, so a double's rounding would hide it all. */
static value arccosine(struct midden *vm, value z)
{
    if (!is_nearly_unit(z))
        return apply_inverse(vm, z, FAMILY(acos));
    const value twice_the_gap = rational_multiply(vm, make_fixnum(-2), excess_over_unit(vm, z));
    const value root = number_to_inexact(vm, number_sqrt(vm, twice_the_gap));
    return rational_is_negative(z) ? number_subtract(vm, make_flonum(vm, M_PI), root) : root;
}

static value arcsine(struct midden *vm, value z)
{
    return is_nearly_unit(z) ? number_subtract(vm, make_flonum(vm, M_PI_2), arccosine(vm, z))
                             : apply_inverse(vm, z, FAMILY(asin));
}

/* The report's formula, (log (1 + iz) - log (1 - iz)) / 2i. */
static value arctangent_by_logarithms(struct midden *vm, value z)
{
    const value iz = number_multiply(vm, make_rectangular(vm, EXACT_ZERO, EXACT_ONE), z);
    const double complex difference =
        number_to_c_complex(number_subtract(vm, number_log(vm, number_add(vm, EXACT_ONE, iz)),
                                            number_log(vm, number_subtract(vm, EXACT_ONE, iz))));
    return make_inexact_complex(vm,
                                __builtin_complex(cimag(difference) / 2, -creal(difference) / 2));
}

static inline value arctangent(struct midden *vm, value z)
{
    if (!is_complex(z) || !number_is_exact(z))
        return apply_function(vm, z, FAMILY(atan));
    const double y = real_to_double(imaginary_part(z));
    if (fabs(y) == 1 && fabs(real_to_double(real_part(z))) < 1)
        return arctangent_by_logarithms(vm, z);
    /* An exact zero has no sign to choose a side of the cut. The formula approaches the upper cut
     * from the right and the lower one from the left, so that atan is odd. */
    if (real_part(z) == EXACT_ZERO && y < -1)
        return number_negate(vm, apply_function(vm, number_negate(vm, z), FAMILY(atan)));
    return apply_function(vm, z, FAMILY(atan));
}

/* ---- The procedures -------------------------------------------------------------------------- */

DEFINE_PRIMITIVE(exp, "exp", "scheme inexact", ARITY(1, 1), "(exp z) is e raised to the power z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ONE : apply_function(vm, args[0], FAMILY(exp));
}

DEFINE_PRIMITIVE(sin, "sin", "scheme inexact", ARITY(1, 1), "(sin z) is the sine of z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ZERO : apply_function(vm, args[0], FAMILY(sin));
}

DEFINE_PRIMITIVE(cos, "cos", "scheme inexact", ARITY(1, 1), "(cos z) is the cosine of z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ONE : apply_function(vm, args[0], FAMILY(cos));
}

DEFINE_PRIMITIVE(tan, "tan", "scheme inexact", ARITY(1, 1), "(tan z) is the tangent of z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ZERO : apply_function(vm, args[0], FAMILY(tan));
}

DEFINE_PRIMITIVE(asin, "asin", "scheme inexact", ARITY(1, 1), "(asin z) is the arcsine of z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ZERO : arcsine(vm, args[0]);
}

DEFINE_PRIMITIVE(acos, "acos", "scheme inexact", ARITY(1, 1), "(acos z) is the arccosine of z.")
{
    return args[0] == EXACT_ONE ? EXACT_ZERO : arccosine(vm, args[0]);
}

DEFINE_PRIMITIVE(atan, "atan", "scheme inexact", ARITY(1, 2),
                 "(atan z) is the arctangent of z; (atan y x) is the angle of the point (x, y).")
{
    if (count == 1)
        return args[0] == EXACT_ZERO ? EXACT_ZERO : arctangent(vm, args[0]);
    const value y = expect_real(vm, args[0]), x = expect_real(vm, args[1]);
    if (y == EXACT_ZERO && x == EXACT_ZERO)
        raise_error(vm, NIL, "the point (0, 0) has no angle");
    return real_atan2(vm, y, x);
}

DEFINE_PRIMITIVE(log, "log", "scheme inexact", ARITY(1, 2),
                 "(log z) is the natural logarithm of z; (log z base) is that in another base.")
{
    const value z = expect_number(vm, args[0]);
    return count == 1 ? number_log(vm, z) : number_log_in_base(vm, z, expect_number(vm, args[1]));
}

DEFINE_PRIMITIVE(sqrt, "sqrt", "scheme inexact", ARITY(1, 1),
                 "(sqrt z) is the principal square root of z, exact where z and the root are.")
{
    return number_sqrt(vm, expect_number(vm, args[0]));
}
