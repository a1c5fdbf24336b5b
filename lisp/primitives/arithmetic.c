/* lisp/primitives/arithmetic.c: arithmetic, rounding and exactness. */
#include "lisp/primitives/number_checks.h"

/* Starts from the first argument, not from an identity: (+ -0.0) is -0.0. */
static inline value fold(struct midden *vm, const value *args, size_t count,
                         value (*operation)(struct midden *vm, value a, value b))
{
    value result = count == 1 ? expect_number(vm, args[0]) : args[0];
    for (size_t i = 1; i < count; i++)
        result = operation(vm, result, args[i]);
    return result;
}

DEFINE_PRIMITIVE(add, "+", "scheme base", ARITY(0, ANY_NUMBER),
                 "(+ z ...) is the sum of the numbers.")
{
    return count == 0 ? EXACT_ZERO : fold(vm, args, count, number_add);
}

DEFINE_PRIMITIVE(multiply, "*", "scheme base", ARITY(0, ANY_NUMBER),
                 "(* z ...) is the product of the numbers.")
{
    return count == 0 ? EXACT_ONE : fold(vm, args, count, number_multiply);
}

DEFINE_PRIMITIVE(subtract, "-", "scheme base", ARITY(1, ANY_NUMBER),
                 "(- z1 z2 ...) subtracts the others from z1; (- z) negates z.")
{
    if (count == 1)
        return number_negate(vm, expect_number(vm, args[0]));
    return fold(vm, args, count, number_subtract);
}

DEFINE_PRIMITIVE(divide, "/", "scheme base", ARITY(1, ANY_NUMBER),
                 "(/ z1 z2 ...) divides z1 by the others; (/ z) is the reciprocal of z.")
{
    if (count == 1)
        return number_divide(vm, EXACT_ONE, args[0]);
    return fold(vm, args, count, number_divide);
}

DEFINE_PRIMITIVE(abs, "abs", "scheme base", ARITY(1, 1), "(abs x) is the absolute value of x.")
{
    return real_abs(vm, expect_real(vm, args[0]));
}

DEFINE_PRIMITIVE(square, "square", "scheme base", ARITY(1, 1), "(square z) is z times z.")
{
    return number_multiply(vm, args[0], args[0]);
}

DEFINE_PRIMITIVE(expt, "expt", "scheme base", ARITY(2, 2),
                 "(expt z1 z2) is z1 raised to the power z2.")
{
    const value base = expect_number(vm, args[0]);
    return number_expt(vm, base, expect_number(vm, args[1]));
}

DEFINE_PRIMITIVE(floor, "floor", "scheme base", ARITY(1, 1),
                 "(floor x) is the greatest integer that is not above x.")
{
    return real_round(vm, expect_real(vm, args[0]), ROUND_DOWN);
}

DEFINE_PRIMITIVE(ceiling, "ceiling", "scheme base", ARITY(1, 1),
                 "(ceiling x) is the least integer that is not below x.")
{
    return real_round(vm, expect_real(vm, args[0]), ROUND_UP);
}

DEFINE_PRIMITIVE(truncate, "truncate", "scheme base", ARITY(1, 1),
                 "(truncate x) is x without its fractional part.")
{
    return real_round(vm, expect_real(vm, args[0]), ROUND_TO_ZERO);
}

DEFINE_PRIMITIVE(round, "round", "scheme base", ARITY(1, 1),
                 "(round x) is the integer nearest to x, the even one if two are as near.")
{
    return real_round(vm, expect_real(vm, args[0]), ROUND_TO_EVEN);
}

DEFINE_PRIMITIVE(exact, "exact", "scheme base", ARITY(1, 1),
                 "(exact z) is the exact number equal to z.")
{
    return number_to_exact(vm, expect_number(vm, args[0]));
}

DEFINE_PRIMITIVE(inexact, "inexact", "scheme base", ARITY(1, 1),
                 "(inexact z) is the inexact number nearest to z.")
{
    return number_to_inexact(vm, expect_number(vm, args[0]));
}

/* The result is exact. */
static value expect_rational(struct midden *vm, value v)
{
    return number_to_exact(vm, expect(vm, is_real(v) && real_is_finite(v), "a rational number", v));
}

DEFINE_PRIMITIVE(numerator, "numerator", "scheme base", ARITY(1, 1),
                 "(numerator q) is the numerator of q in lowest terms.")
{
    if (real_is_zero(args[0]))
        return args[0];
    return with_exactness_of(vm, args, count, numerator_of(expect_rational(vm, args[0])));
}

DEFINE_PRIMITIVE(denominator, "denominator", "scheme base", ARITY(1, 1),
                 "(denominator q) is the denominator of q in lowest terms, which is positive.")
{
    return with_exactness_of(vm, args, count, denominator_of(expect_rational(vm, args[0])));
}

/* One of the two is an infinity or a NaN. */
static double rationalize_extreme(value x, value tolerance)
{
    if (real_is_finite(tolerance))
        return flonum_value(x);
    return real_is_finite(x) && !real_is_nan(tolerance) ? 0 : NAN;
}

DEFINE_PRIMITIVE(
    rationalize, "rationalize", "scheme base", ARITY(2, 2),
    "(rationalize x y) is the simplest rational that differs from x by no more than y.")
{
    const value x = expect_real(vm, args[0]), tolerance = expect_real(vm, args[1]);
    if (!real_is_finite(x) || !real_is_finite(tolerance))
        return make_flonum(vm, rationalize_extreme(x, tolerance));
    const value middle = number_to_exact(vm, x);
    const value radius = real_abs(vm, number_to_exact(vm, tolerance));
    const value simplest = simplest_rational(vm, rational_subtract(vm, middle, radius),
                                             rational_add(vm, middle, radius));
    return with_exactness_of(vm, args, count, simplest);
}
