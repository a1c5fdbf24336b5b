/* lisp/number/arithmetic.c: arithmetic and comparison across the levels of the tower. */
#include "lisp/number/extreme.h"

/* An operation is done at the higher level of its two operands. */
enum level {
    LEVEL_INTEGER,
    LEVEL_RATIO,
    LEVEL_DOUBLE,
    LEVEL_MIXED, /* of two operands only: a double, and a bignum or a ratio */
    LEVEL_COMPLEX,
};

__attribute__((always_inline)) static inline enum level level_of(struct midden *vm, value v)
{
    if (is_exact_integer(v))
        return LEVEL_INTEGER;
    if (is_flonum(v))
        return LEVEL_DOUBLE;
    if (is_ratio(v))
        return LEVEL_RATIO;
    if (!is_complex(v))
        raise_wrong_type(vm, "a number", v);
    return LEVEL_COMPLEX;
}

__attribute__((always_inline)) static inline enum level common_level(struct midden *vm, value a,
                                                                     value b)
{
    const enum level first = level_of(vm, a), second = level_of(vm, b);
    const enum level higher = first > second ? first : second;
    if (higher != LEVEL_DOUBLE || first == second)
        return higher;
    return is_fixnum(a) || is_fixnum(b) ? LEVEL_DOUBLE : LEVEL_MIXED;
}

static inline double to_double(value real)
{
    return is_immediate_flonum(real) ? decode_flonum(real) : real_to_double(real);
}

static value map_parts(struct midden *vm, value z, value (*function)(struct midden *vm, value x))
{
    if (!is_complex(z))
        return function(vm, z);
    return make_rectangular(vm, function(vm, real_part(z)), function(vm, imaginary_part(z)));
}

/* ---- An inexact operand and an extreme one --------------------------------------------------- */

static value exact_sign(struct midden *vm, value q)
{
    (void)vm;
    return q == EXACT_ZERO ? q : make_fixnum(rational_is_negative(q) ? -1 : 1);
}

static bool number_is_finite(value z)
{
    return real_is_finite(real_part(z)) && real_is_finite(imaginary_part(z));
}

static value operate_exactly(struct midden *vm, value a, value b, number_operation *operation)
{
    return number_to_inexact(vm, operation(vm, number_to_exact(vm, a), number_to_exact(vm, b)));
}

static value operate_on_sign(struct midden *vm, value a, value b, number_operation *operation)
{
    return number_is_exact(a) ? operation(vm, map_parts(vm, a, exact_sign), b)
                              : operation(vm, a, map_parts(vm, b, exact_sign));
}

/* Beside an infinity or a NaN, the size of the exact operand does not matter. */
COLD static value sum_with_extreme(struct midden *vm, value a, value b, number_operation *operation)
{
    return number_is_finite(a) && number_is_finite(b) ? operate_exactly(vm, a, b, operation)
                                                      : operate_on_sign(vm, a, b, operation);
}

/* Nor does it beside a zero, whose sign an exact operation would lose. */
value product_with_extreme(struct midden *vm, value a, value b, number_operation *operation)
{
    const value inexact = number_is_exact(a) ? b : a;
    if (!number_is_finite(inexact) || number_is_zero(inexact))
        return operate_on_sign(vm, a, b, operation);
    const value result = operate_exactly(vm, a, b, operation);
    const bool has_lost_part = !is_complex(result) && (is_complex(a) || is_complex(b));
    return has_lost_part ? make_rectangular(vm, result, make_flonum(vm, 0)) : result;
}

/* ---- The four operations --------------------------------------------------------------------- */

/* Of a fixnum or a double. */
static inline double plain_to_double(value x)
{
    return is_fixnum(x) ? (double)fixnum_value(x) : flonum_value(x);
}

/* At LEVEL_MIXED. */
static value operate_on_mixed(struct midden *vm, value a, value b, number_operation *operation)
{
    const double x = to_double(a), y = to_double(b);
    const bool is_sum = operation == number_add || operation == number_subtract;
    if (UNLIKELY((!isnormal(x) && real_is_extreme(a)) || (!isnormal(y) && real_is_extreme(b))))
        return is_sum ? sum_with_extreme(vm, a, b, operation)
                      : product_with_extreme(vm, a, b, operation);
    if (is_sum)
        return make_flonum(vm, operation == number_add ? x + y : x - y);
    return make_flonum(vm, operation == number_multiply ? x * y : x / y);
}

value number_add(struct midden *vm, value a, value b)
{
    switch (common_level(vm, a, b)) {
    case LEVEL_INTEGER:
        return integer_add(vm, a, b);
    case LEVEL_RATIO:
        return rational_add(vm, a, b);
    case LEVEL_DOUBLE:
        return make_flonum(vm, plain_to_double(a) + plain_to_double(b));
    case LEVEL_MIXED:
        return operate_on_mixed(vm, a, b, number_add);
    default:
        return complex_add(vm, a, b);
    }
}

value number_subtract(struct midden *vm, value a, value b)
{
    switch (common_level(vm, a, b)) {
    case LEVEL_INTEGER:
        return integer_subtract(vm, a, b);
    case LEVEL_RATIO:
        return rational_subtract(vm, a, b);
    case LEVEL_DOUBLE:
        return make_flonum(vm, plain_to_double(a) - plain_to_double(b));
    case LEVEL_MIXED:
        return operate_on_mixed(vm, a, b, number_subtract);
    default:
        return complex_subtract(vm, a, b);
    }
}

value number_multiply(struct midden *vm, value a, value b)
{
    switch (common_level(vm, a, b)) {
    case LEVEL_INTEGER:
        return integer_multiply(vm, a, b);
    case LEVEL_RATIO:
        return rational_multiply(vm, a, b);
    case LEVEL_DOUBLE:
        return make_flonum(vm, plain_to_double(a) * plain_to_double(b));
    case LEVEL_MIXED:
        return operate_on_mixed(vm, a, b, number_multiply);
    default:
        return complex_multiply(vm, a, b);
    }
}

void raise_division_by_zero(struct midden *vm)
{
    raise_error(vm, NIL, "division by zero");
}

value number_divide(struct midden *vm, value a, value b)
{
    const enum level level = common_level(vm, a, b);
    if (b == EXACT_ZERO)
        raise_division_by_zero(vm);
    if (level == LEVEL_COMPLEX)
        return complex_divide(vm, a, b);
    if (level == LEVEL_DOUBLE)
        return make_flonum(vm, plain_to_double(a) / plain_to_double(b));
    return level == LEVEL_MIXED ? operate_on_mixed(vm, a, b, number_divide)
                                : rational_divide(vm, a, b);
}

static value real_negate(struct midden *vm, value x)
{
    return is_flonum(x) ? make_flonum(vm, -flonum_value(x)) : rational_negate(vm, x);
}

value number_negate(struct midden *vm, value z)
{
    return map_parts(vm, z, real_negate);
}

value real_abs(struct midden *vm, value x)
{
    return has_minus_sign(x) ? real_negate(vm, x) : x;
}

value real_round(struct midden *vm, value x, enum rounding rounding)
{
    static double (*const round_double[])(double) = {
        [ROUND_DOWN] = floor, [ROUND_UP] = ceil, [ROUND_TO_ZERO] = trunc, [ROUND_TO_EVEN] = rint};
    if (is_flonum(x))
        return make_flonum(vm, round_double[rounding](flonum_value(x)));
    return rational_round(vm, x, rounding);
}

/* ---- Exactness ------------------------------------------------------------------------------- */

static value real_to_exact(struct midden *vm, value x)
{
    if (!real_is_finite(x))
        raise_wrong_type(vm, "a finite number", x);
    return is_flonum(x) ? double_to_exact(vm, flonum_value(x)) : x;
}

static value real_to_inexact(struct midden *vm, value x)
{
    return is_flonum(x) ? x : make_flonum(vm, real_to_double(x));
}

value number_to_exact(struct midden *vm, value z)
{
    return map_parts(vm, z, real_to_exact);
}

value number_to_inexact(struct midden *vm, value z)
{
    return map_parts(vm, z, real_to_inexact);
}

/* ---- Comparison ------------------------------------------------------------------------------ */

enum order real_compare(struct midden *vm, value a, value b)
{
    if (!is_flonum(a) && !is_flonum(b))
        return is_ratio(a) || is_ratio(b) ? rational_compare(vm, a, b) : integer_compare(a, b);
    /* Rounding never reverses an order, so only a tie needs the exact values. */
    const double x = to_double(a), y = to_double(b);
    if (x < y)
        return ORDER_LESS;
    if (x != y)
        return x > y ? ORDER_GREATER : ORDER_NONE;
    if (is_flonum(a) && is_flonum(b))
        return ORDER_EQUAL;
    if (isinf(x))
        return is_flonum(a) == (x > 0) ? ORDER_GREATER : ORDER_LESS;
    return rational_compare(vm, real_to_exact(vm, a), real_to_exact(vm, b));
}

bool numbers_equal(struct midden *vm, value a, value b)
{
    if (!is_complex(a) && !is_complex(b))
        return real_compare(vm, a, b) == ORDER_EQUAL;
    return real_compare(vm, real_part(a), real_part(b)) == ORDER_EQUAL &&
           real_compare(vm, imaginary_part(a), imaginary_part(b)) == ORDER_EQUAL;
}
