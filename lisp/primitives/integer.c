/* lisp/primitives/integer.c: division, divisors and roots of integers, exact or not. */
#include "lisp/primitives/number_checks.h"

typedef value integer_operation(struct midden *vm, value a, value b);

static inline value expect_divisor(struct midden *vm, value v)
{
    const value divisor = expect_integer(vm, v);
    if (divisor == EXACT_ZERO)
        raise_division_by_zero(vm);
    return divisor;
}

static inline value divide(struct midden *vm, const value *args, integer_operation *operation)
{
    const value dividend = expect_integer(vm, args[0]);
    return with_exactness_of(vm, args, 2, operation(vm, dividend, expect_divisor(vm, args[1])));
}

static value divide_with_remainder(struct midden *vm, const value *args,
                                   struct division (*operation)(struct midden *vm, value a,
                                                                value b))
{
    const value dividend = expect_integer(vm, args[0]);
    const struct division division = operation(vm, dividend, expect_divisor(vm, args[1]));
    const value results[] = {with_exactness_of(vm, args, 2, division.quotient),
                             with_exactness_of(vm, args, 2, division.remainder)};
    return return_values(vm, results, COUNT_OF(results));
}

static value floored_quotient(struct midden *vm, value a, value b)
{
    return integer_floor_divide(vm, a, b).quotient;
}

DEFINE_PRIMITIVE(floor_divide, "floor/", "scheme base", ARITY(2, 2),
                 "(floor/ n1 n2) returns the floor-quotient and the floor-remainder.")
{
    return divide_with_remainder(vm, args, integer_floor_divide);
}

DEFINE_PRIMITIVE(floor_quotient, "floor-quotient", "scheme base", ARITY(2, 2),
                 "(floor-quotient n1 n2) is n1 divided by n2, rounded down.")
{
    return divide(vm, args, floored_quotient);
}

DEFINE_PRIMITIVE(floor_remainder, "floor-remainder", "scheme base", ARITY(2, 2),
                 "(floor-remainder n1 n2) is the remainder that has the sign of n2.")
{
    return divide(vm, args, integer_modulo);
}

DEFINE_PRIMITIVE(truncate_divide, "truncate/", "scheme base", ARITY(2, 2),
                 "(truncate/ n1 n2) returns the truncate-quotient and the truncate-remainder.")
{
    return divide_with_remainder(vm, args, integer_truncate_divide);
}

DEFINE_PRIMITIVE(truncate_quotient, "truncate-quotient", "scheme base", ARITY(2, 2),
                 "(truncate-quotient n1 n2) is n1 divided by n2, rounded towards zero.")
{
    return divide(vm, args, integer_quotient);
}

DEFINE_PRIMITIVE(truncate_remainder, "truncate-remainder", "scheme base", ARITY(2, 2),
                 "(truncate-remainder n1 n2) is the remainder that has the sign of n1.")
{
    return divide(vm, args, integer_remainder);
}

DEFINE_PRIMITIVE(quotient, "quotient", "scheme base", ARITY(2, 2),
                 "(quotient n1 n2) is n1 divided by n2, rounded towards zero.")
{
    return divide(vm, args, integer_quotient);
}

DEFINE_PRIMITIVE(remainder, "remainder", "scheme base", ARITY(2, 2),
                 "(remainder n1 n2) is the remainder that has the sign of n1.")
{
    return divide(vm, args, integer_remainder);
}

DEFINE_PRIMITIVE(modulo, "modulo", "scheme base", ARITY(2, 2),
                 "(modulo n1 n2) is the remainder that has the sign of n2.")
{
    return divide(vm, args, integer_modulo);
}

static value fold_integers(struct midden *vm, const value *args, size_t count, value identity,
                           integer_operation *operation)
{
    value result = identity;
    for (size_t i = 0; i < count; i++)
        result = operation(vm, result, expect_integer(vm, args[i]));
    return with_exactness_of(vm, args, count, result);
}

DEFINE_PRIMITIVE(gcd, "gcd", "scheme base", ARITY(0, ANY_NUMBER),
                 "(gcd n ...) is the greatest common divisor of the integers.")
{
    return fold_integers(vm, args, count, EXACT_ZERO, integer_gcd);
}

DEFINE_PRIMITIVE(lcm, "lcm", "scheme base", ARITY(0, ANY_NUMBER),
                 "(lcm n ...) is the least common multiple of the integers.")
{
    return fold_integers(vm, args, count, EXACT_ONE, integer_lcm);
}

DEFINE_PRIMITIVE(exact_integer_sqrt, "exact-integer-sqrt", "scheme base", ARITY(1, 1),
                 "(exact-integer-sqrt k) returns the root of k, rounded down, and what is left.")
{
    const value k = args[0];
    expect(vm, is_exact_integer(k) && !integer_is_negative(k),
           "an exact integer that is not negative", k);
    const value root = integer_sqrt(vm, k);
    const value results[] = {root, integer_subtract(vm, k, integer_multiply(vm, root, root))};
    return return_values(vm, results, COUNT_OF(results));
}
