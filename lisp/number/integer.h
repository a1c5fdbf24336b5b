/* lisp/number/integer.h: arithmetic on exact integers. The caller has checked the types. */
#ifndef MIDDEN_NUMBER_INTEGER_H
#define MIDDEN_NUMBER_INTEGER_H

#include "lisp/number/limbs.h"

#define EXACT_ZERO ((value)0)
#define EXACT_ONE ((value)1 << FIXNUM_SHIFT)

enum order {
    ORDER_LESS = 1,
    ORDER_EQUAL = 2,
    ORDER_GREATER = 4,
    ORDER_NONE = 8, /* beside a NaN */
};

static inline enum order order_of_integers(wide_integer a, wide_integer b)
{
    if (a == b)
        return ORDER_EQUAL;
    return a < b ? ORDER_LESS : ORDER_GREATER;
}

enum rounding {
    ROUND_DOWN,
    ROUND_UP,
    ROUND_TO_ZERO,
    ROUND_TO_EVEN,
};

static inline bool integer_is_negative(value n)
{
    return is_fixnum(n) ? fixnum_value(n) < 0 : bignum_is_negative(n);
}

static inline bool integer_is_odd(value n)
{
    return (is_fixnum(n) ? (mp_limb_t)fixnum_value(n) : bignum_limbs(n)[0]) & 1;
}

/* Of its magnitude. */
size_t integer_bit_length(value n);
enum order integer_compare(value a, value b);

value integer_add(struct midden *vm, value a, value b);
value integer_subtract(struct midden *vm, value a, value b);
value integer_multiply(struct midden *vm, value a, value b);
value integer_negate(struct midden *vm, value n);
value integer_abs(struct midden *vm, value n);
value integer_shift_left(struct midden *vm, value n, size_t bits);

struct division {
    value quotient, remainder;
};

/* No divisor is zero. `quotient` and `remainder` truncate, and `modulo` floors. */
struct division integer_truncate_divide(struct midden *vm, value a, value b);
struct division integer_floor_divide(struct midden *vm, value a, value b);
value integer_quotient(struct midden *vm, value a, value b);
value integer_remainder(struct midden *vm, value a, value b);
value integer_modulo(struct midden *vm, value a, value b);

value integer_gcd(struct midden *vm, value a, value b);
value integer_lcm(struct midden *vm, value a, value b);

/* These take a base of any sign, and no other negative operand. */
value integer_power(struct midden *vm, value base, value exponent);
/* Rounded down. */
value integer_sqrt(struct midden *vm, value n);
/* FALSE if the root is no integer. */
value integer_exact_root(struct midden *vm, value n, unsigned long degree);

#endif
