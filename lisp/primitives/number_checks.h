/* lisp/primitives/number_checks.h: checking the arguments of numeric primitives. */
#ifndef MIDDEN_PRIMITIVES_NUMBER_CHECKS_H
#define MIDDEN_PRIMITIVES_NUMBER_CHECKS_H

#include "lisp/number/tower.h"
#include "lisp/object/primitive.h"

static inline value expect_number(struct midden *vm, value v)
{
    return expect(vm, is_number(v), "a number", v);
}

static inline value expect_real(struct midden *vm, value v)
{
    return expect(vm, is_real(v), "a real number", v);
}

/* An integer, exact or not; the result is exact. */
static inline value expect_integer(struct midden *vm, value v)
{
    if (LIKELY(is_exact_integer(v)))
        return v;
    return double_to_exact(vm, flonum_value(expect(vm, is_integer(v), "an integer", v)));
}

/* A result that was computed exactly is inexact if one of the arguments is. */
static inline value with_exactness_of(struct midden *vm, const value *args, size_t count,
                                      value result)
{
    for (size_t i = 0; i < count; i++)
        if (is_flonum(args[i]))
            return number_to_inexact(vm, result);
    return result;
}

#endif
