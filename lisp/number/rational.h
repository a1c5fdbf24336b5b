/* lisp/number/rational.h: arithmetic on exact integers and ratios. The caller has checked the
 * types, and no divisor is zero. */
#ifndef MIDDEN_NUMBER_RATIONAL_H
#define MIDDEN_NUMBER_RATIONAL_H

#include "lisp/number/integer.h"

static inline value numerator_of(value q)
{
    return is_ratio(q) ? as_ratio(q)->numerator : q;
}

static inline value denominator_of(value q)
{
    return is_ratio(q) ? as_ratio(q)->denominator : EXACT_ONE;
}

static inline bool rational_is_negative(value q)
{
    return integer_is_negative(numerator_of(q));
}

/* From parts in lowest terms, with a positive denominator. */
value make_reduced_rational(struct midden *vm, value numerator, value denominator);

enum order rational_compare(struct midden *vm, value a, value b);
value rational_add(struct midden *vm, value a, value b);
value rational_subtract(struct midden *vm, value a, value b);
value rational_multiply(struct midden *vm, value a, value b);
value rational_divide(struct midden *vm, value a, value b);
value rational_negate(struct midden *vm, value q);
value rational_round(struct midden *vm, value q, enum rounding rounding);

/* The one with the least denominator from `low` to `high`, both included. */
value simplest_rational(struct midden *vm, value low, value high);

#endif
