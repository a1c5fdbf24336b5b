/* lisp/primitives/number_predicates.c: classifying and comparing numbers. */
#include "lisp/primitives/number_checks.h"

DEFINE_PRIMITIVE(is_number, "number?", "scheme base", ARITY(1, 1),
                 "(number? obj) tells whether obj is a number.")
{
    return make_boolean(is_number(args[0]));
}

DEFINE_PRIMITIVE(is_complex, "complex?", "scheme base", ARITY(1, 1),
                 "(complex? obj) tells whether obj is a complex number, as every number is.")
{
    return make_boolean(is_number(args[0]));
}

DEFINE_PRIMITIVE(is_real, "real?", "scheme base", ARITY(1, 1),
                 "(real? obj) tells whether obj is a number whose imaginary part is an exact zero.")
{
    return make_boolean(is_real(args[0]));
}

DEFINE_PRIMITIVE(is_rational, "rational?", "scheme base", ARITY(1, 1),
                 "(rational? obj) tells whether obj is a finite real number.")
{
    return make_boolean(is_real(args[0]) && real_is_finite(args[0]));
}

DEFINE_PRIMITIVE(is_integer, "integer?", "scheme base", ARITY(1, 1),
                 "(integer? obj) tells whether obj is an integer, exact or not.")
{
    return make_boolean(is_integer(args[0]));
}

DEFINE_PRIMITIVE(is_exact_integer, "exact-integer?", "scheme base", ARITY(1, 1),
                 "(exact-integer? obj) tells whether obj is an exact integer.")
{
    return make_boolean(is_exact_integer(args[0]));
}

DEFINE_PRIMITIVE(is_exact, "exact?", "scheme base", ARITY(1, 1),
                 "(exact? z) tells whether z is exact.")
{
    return make_boolean(number_is_exact(expect_number(vm, args[0])));
}

DEFINE_PRIMITIVE(is_inexact, "inexact?", "scheme base", ARITY(1, 1),
                 "(inexact? z) tells whether z is inexact.")
{
    return make_boolean(!number_is_exact(expect_number(vm, args[0])));
}

DEFINE_PRIMITIVE(is_zero, "zero?", "scheme base", ARITY(1, 1), "(zero? z) tells whether z is zero.")
{
    return make_boolean(number_is_zero(expect_number(vm, args[0])));
}

DEFINE_PRIMITIVE(is_positive, "positive?", "scheme base", ARITY(1, 1),
                 "(positive? x) tells whether x is above zero.")
{
    const value x = expect_real(vm, args[0]);
    return make_boolean(!real_is_negative(x) && !real_is_zero(x) && !real_is_nan(x));
}

DEFINE_PRIMITIVE(is_negative, "negative?", "scheme base", ARITY(1, 1),
                 "(negative? x) tells whether x is below zero.")
{
    return make_boolean(real_is_negative(expect_real(vm, args[0])));
}

DEFINE_PRIMITIVE(is_odd, "odd?", "scheme base", ARITY(1, 1),
                 "(odd? n) tells whether the integer n is odd.")
{
    return make_boolean(integer_is_odd(expect_integer(vm, args[0])));
}

DEFINE_PRIMITIVE(is_even, "even?", "scheme base", ARITY(1, 1),
                 "(even? n) tells whether the integer n is even.")
{
    return make_boolean(!integer_is_odd(expect_integer(vm, args[0])));
}

static bool some_part_is(struct midden *vm, value z, bool (*holds)(value x))
{
    return holds(real_part(expect_number(vm, z))) || holds(imaginary_part(z));
}

static bool real_is_infinite(value x)
{
    return is_flonum(x) && isinf(flonum_value(x));
}

DEFINE_PRIMITIVE(is_finite, "finite?", "scheme inexact", ARITY(1, 1),
                 "(finite? z) tells whether both parts of z are finite.")
{
    const value z = expect_number(vm, args[0]);
    return make_boolean(real_is_finite(real_part(z)) && real_is_finite(imaginary_part(z)));
}

DEFINE_PRIMITIVE(is_infinite, "infinite?", "scheme inexact", ARITY(1, 1),
                 "(infinite? z) tells whether a part of z is an infinity.")
{
    return make_boolean(some_part_is(vm, args[0], real_is_infinite));
}

DEFINE_PRIMITIVE(is_nan, "nan?", "scheme inexact", ARITY(1, 1),
                 "(nan? z) tells whether a part of z is a NaN.")
{
    return make_boolean(some_part_is(vm, args[0], real_is_nan));
}

DEFINE_PRIMITIVE(numbers_equal, "=", "scheme base", ARITY(1, ANY_NUMBER),
                 "(= z1 z2 ...) tells whether the numbers are all equal.")
{
    bool holds = true;
    expect_number(vm, args[0]);
    for (size_t i = 1; i < count; i++)
        holds &= numbers_equal(vm, args[i - 1], expect_number(vm, args[i]));
    return make_boolean(holds);
}

/* `allowed` is a set of enum order. Every argument is checked, even once the answer is known. */
static value are_ordered(struct midden *vm, const value *args, size_t count, unsigned allowed)
{
    unsigned seen = 0;
    expect_real(vm, args[0]);
    for (size_t i = 1; i < count; i++)
        seen |= real_compare(vm, args[i - 1], expect_real(vm, args[i]));
    return make_boolean((seen & ~allowed) == 0);
}

DEFINE_PRIMITIVE(less, "<", "scheme base", ARITY(1, ANY_NUMBER),
                 "(< x1 x2 ...) tells whether the numbers increase.")
{
    return are_ordered(vm, args, count, ORDER_LESS);
}

DEFINE_PRIMITIVE(greater, ">", "scheme base", ARITY(1, ANY_NUMBER),
                 "(> x1 x2 ...) tells whether the numbers decrease.")
{
    return are_ordered(vm, args, count, ORDER_GREATER);
}

DEFINE_PRIMITIVE(less_or_equal, "<=", "scheme base", ARITY(1, ANY_NUMBER),
                 "(<= x1 x2 ...) tells whether the numbers never decrease.")
{
    return are_ordered(vm, args, count, ORDER_LESS | ORDER_EQUAL);
}

DEFINE_PRIMITIVE(greater_or_equal, ">=", "scheme base", ARITY(1, ANY_NUMBER),
                 "(>= x1 x2 ...) tells whether the numbers never increase.")
{
    return are_ordered(vm, args, count, ORDER_GREATER | ORDER_EQUAL);
}

/* A NaN wins over every number. */
static value extreme(struct midden *vm, const value *args, size_t count, enum order better)
{
    value best = expect_real(vm, args[0]);
    for (size_t i = 1; i < count; i++)
        if (real_compare(vm, expect_real(vm, args[i]), best) == better || real_is_nan(args[i]))
            best = args[i];
    return with_exactness_of(vm, args, count, best);
}

DEFINE_PRIMITIVE(max, "max", "scheme base", ARITY(1, ANY_NUMBER),
                 "(max x1 x2 ...) is the greatest of the numbers, inexact if any of them is.")
{
    return extreme(vm, args, count, ORDER_GREATER);
}

DEFINE_PRIMITIVE(min, "min", "scheme base", ARITY(1, ANY_NUMBER),
                 "(min x1 x2 ...) is the least of the numbers, inexact if any of them is.")
{
    return extreme(vm, args, count, ORDER_LESS);
}
