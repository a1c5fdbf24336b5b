/* lisp/equal/equal.h: eqv? and equal?. */
#ifndef MIDDEN_EQUAL_EQUAL_H
#define MIDDEN_EQUAL_EQUAL_H

#include "lisp/object/interpreter.h"

/* Of two different objects with TAG_OBJECT. */
bool objects_eqv(value a, value b);

static inline bool values_eqv(value a, value b)
{
    return a == b || (has_tag(a, TAG_OBJECT) && has_tag(b, TAG_OBJECT) && objects_eqv(a, b));
}

/* Whether eqv? to this value is the same as eq?. */
static inline bool is_compared_by_identity(value v)
{
    return !(has_type(v, TYPE_BIGNUM) || has_type(v, TYPE_FLONUM) || has_type(v, TYPE_RATIO) ||
             has_type(v, TYPE_COMPLEX));
}

/* Ends on cyclic data, and uses no C stack for deep data. May allocate. */
bool values_equal(struct midden *vm, value a, value b);

#endif
