/* lisp/vm/arithmetic.c: instructions for fixnums and immediate doubles. */
#include "lisp/vm/dispatch.h"

#include <math.h>

/* Up to here every integer is a double. */
#define EXACT_DOUBLE_LIMIT ((intptr_t)1 << 53)

ALWAYS_INLINE bool both_fixnums(value a, value b)
{
    return is_fixnum(a | b);
}

ALWAYS_INLINE bool both_flonums(value a, value b)
{
    return is_immediate_flonum(a & b);
}

ALWAYS_INLINE bool converts_exactly(value v)
{
    return is_fixnum(v) &&
           (uintptr_t)(fixnum_value(v) + EXACT_DOUBLE_LIMIT) < 2 * (uintptr_t)EXACT_DOUBLE_LIMIT;
}

/* Comparison takes any fixnum beside a double. Arithmetic leaves exact zero to the primitive, for
 * which it is not the same as 0.0. */
enum zero_rule {
    ZERO_CONVERTS,
    ZERO_IS_SPECIAL,
};

ALWAYS_INLINE bool converts(value v, enum zero_rule rule)
{
    return converts_exactly(v) && (rule == ZERO_CONVERTS || v != make_fixnum(0));
}

ALWAYS_INLINE bool as_doubles(value a, value b, enum zero_rule rule, double *x, double *y)
{
    if (LIKELY(both_flonums(a, b))) {
        *x = decode_flonum(a);
        *y = decode_flonum(b);
    } else if (is_immediate_flonum(a) && converts(b, rule)) {
        *x = decode_flonum(a);
        *y = (double)fixnum_value(b);
    } else if (is_immediate_flonum(b) && converts(a, rule)) {
        *x = (double)fixnum_value(a);
        *y = decode_flonum(b);
    } else {
        return false;
    }
    return true;
}

ALWAYS_INLINE value from_double(double number)
{
    const value encoded = encode_flonum(number);
    return LIKELY(is_immediate_flonum(encoded)) ? known_value(encoded) : UNBOUND;
}

/* The tag of a fixnum is zero, so tagged sums and differences need no adjustment. */
ALWAYS_INLINE value add(value a, value b)
{
    intptr_t sum;
    double x, y;
    if (LIKELY(both_fixnums(a, b)))
        return __builtin_add_overflow((intptr_t)a, (intptr_t)b, &sum) ? UNBOUND
                                                                      : known_value((value)sum);
    return as_doubles(a, b, ZERO_IS_SPECIAL, &x, &y) ? from_double(x + y) : UNBOUND;
}

ALWAYS_INLINE value subtract(value a, value b)
{
    intptr_t difference;
    double x, y;
    if (LIKELY(both_fixnums(a, b)))
        return __builtin_sub_overflow((intptr_t)a, (intptr_t)b, &difference)
                   ? UNBOUND
                   : known_value((value)difference);
    return as_doubles(a, b, ZERO_IS_SPECIAL, &x, &y) ? from_double(x - y) : UNBOUND;
}

ALWAYS_INLINE value multiply(value a, value b)
{
    intptr_t product;
    double x, y;
    if (both_fixnums(a, b))
        return __builtin_mul_overflow((intptr_t)a, fixnum_value(b), &product)
                   ? UNBOUND
                   : known_value((value)product);
    return as_doubles(a, b, ZERO_IS_SPECIAL, &x, &y) ? from_double(x * y) : UNBOUND;
}

ALWAYS_INLINE value divide(value a, value b)
{
    double x, y;
    return as_doubles(a, b, ZERO_IS_SPECIAL, &x, &y) ? from_double(x / y) : UNBOUND;
}

/* With a positive divisor nothing overflows. */
ALWAYS_INLINE bool divides_simply(value a, value b)
{
    return LIKELY(both_fixnums(a, b) && (intptr_t)b > 0);
}

ALWAYS_INLINE value truncated_quotient(value a, value b)
{
    return divides_simply(a, b) ? make_fixnum((intptr_t)a / (intptr_t)b) : UNBOUND;
}

ALWAYS_INLINE value truncated_remainder(value a, value b)
{
    return divides_simply(a, b) ? known_value((value)((intptr_t)a % (intptr_t)b)) : UNBOUND;
}

ALWAYS_INLINE value floored_remainder(value a, value b)
{
    if (!divides_simply(a, b))
        return UNBOUND;
    const intptr_t rest = (intptr_t)a % (intptr_t)b;
    return known_value((value)(rest < 0 ? rest + (intptr_t)b : rest));
}

ALWAYS_INLINE value negate(value a)
{
    if (is_fixnum(a))
        return subtract(make_fixnum(0), a);
    return is_immediate_flonum(a) ? from_double(-decode_flonum(a)) : UNBOUND;
}

ALWAYS_INLINE value absolute(value a)
{
    if (is_fixnum(a))
        return (intptr_t)a < 0 ? negate(a) : a;
    return is_immediate_flonum(a) ? from_double(fabs(decode_flonum(a))) : UNBOUND;
}

ALWAYS_INLINE value square_root(value a)
{
    if (!is_immediate_flonum(a) || !(decode_flonum(a) >= 0))
        return UNBOUND;
    return from_double(sqrt(decode_flonum(a)));
}

ALWAYS_INLINE value to_inexact(value a)
{
    if (is_immediate_flonum(a))
        return a;
    return converts_exactly(a) ? from_double((double)fixnum_value(a)) : UNBOUND;
}

BINARY_OPERATION(ADD, add)
BINARY_OPERATION(SUBTRACT, subtract)
BINARY_OPERATION(MULTIPLY, multiply)
BINARY_OPERATION(DIVIDE, divide)
BINARY_OPERATION(QUOTIENT, truncated_quotient)
BINARY_OPERATION(REMAINDER, truncated_remainder)
BINARY_OPERATION(MODULO, floored_remainder)
UNARY_OPERATION(NEGATE, negate)
UNARY_OPERATION(ABS, absolute)
UNARY_OPERATION(SQRT, square_root)
UNARY_OPERATION(INEXACT, to_inexact)

#define ORDER(function, relation)                                                                  \
    ALWAYS_INLINE enum verdict function(value a, value b)                                          \
    {                                                                                              \
        double x, y;                                                                               \
        if (LIKELY(both_fixnums(a, b)))                                                            \
            return decide((intptr_t)a relation(intptr_t) b);                                       \
        return as_doubles(a, b, ZERO_CONVERTS, &x, &y) ? decide(x relation y) : UNDECIDED;         \
    }

ORDER(is_equal_to, ==)
ORDER(is_less, <)
ORDER(is_greater, >)
ORDER(is_at_most, <=)
ORDER(is_at_least, >=)

ALWAYS_INLINE enum verdict has_parity(value a, intptr_t parity)
{
    return LIKELY(is_fixnum(a)) ? decide((fixnum_value(a) & 1) == parity) : UNDECIDED;
}

ALWAYS_INLINE enum verdict is_any_number(value a)
{
    if (is_fixnum(a) || is_immediate_flonum(a))
        return YES;
    return has_tag(a, TAG_OBJECT) && !is_symbol(a) ? UNDECIDED : NO;
}

BINARY_TEST(NUMBER_EQUAL, is_equal_to)
BINARY_TEST(LESS, is_less)
BINARY_TEST(GREATER, is_greater)
BINARY_TEST(AT_MOST, is_at_most)
BINARY_TEST(AT_LEAST, is_at_least)
TEST(ZERO, 2, is_equal_to(*slot(pc, fp, 1), make_fixnum(0)))
TEST(POSITIVE, 2, is_greater(*slot(pc, fp, 1), make_fixnum(0)))
TEST(NEGATIVE, 2, is_less(*slot(pc, fp, 1), make_fixnum(0)))
TEST(EVEN, 2, has_parity(*slot(pc, fp, 1), 0))
TEST(ODD, 2, has_parity(*slot(pc, fp, 1), 1))
UNARY_TEST(NUMBER, is_any_number)
