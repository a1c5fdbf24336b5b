/* lisp/primitives/list_pairs.c: pairs, and the compositions of car and cdr. */
#include "lisp/object/primitive.h"

DEFINE_PRIMITIVE(is_pair, "pair?", "scheme base", ARITY(1, 1),
                 "(pair? obj) tells whether obj is a pair.")
{
    return make_boolean(is_pair(args[0]));
}

DEFINE_PRIMITIVE(cons, "cons", "scheme base", ARITY(2, 2),
                 "(cons a b) is a new pair whose car is a and whose cdr is b.")
{
    return cons(vm, args[0], args[1]);
}

DEFINE_PRIMITIVE(car, "car", "scheme base", ARITY(1, 1), "(car pair) is the first field of pair.")
{
    return car(expect_pair(vm, args[0]));
}

DEFINE_PRIMITIVE(cdr, "cdr", "scheme base", ARITY(1, 1), "(cdr pair) is the second field of pair.")
{
    return cdr(expect_pair(vm, args[0]));
}

DEFINE_PRIMITIVE(set_car, "set-car!", "scheme base", ARITY(2, 2),
                 "(set-car! pair obj) puts obj in the first field of pair.")
{
    set_car(vm, expect_pair(vm, args[0]), args[1]);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(set_cdr, "set-cdr!", "scheme base", ARITY(2, 2),
                 "(set-cdr! pair obj) puts obj in the second field of pair.")
{
    set_cdr(vm, expect_pair(vm, args[0]), args[1]);
    return UNSPECIFIED;
}

/* Takes the steps that `name` spells, from its last a or d to its first. */
static inline value follow(struct midden *vm, value start, const char *name, size_t steps)
{
    value v = expect_pair(vm, start);
    for (size_t i = steps; i > 1; i--) {
        v = name[i] == 'a' ? car(v) : cdr(v);
        if (UNLIKELY(!is_pair(v)))
            raise_error(vm, list1(vm, start), "expected a pair whose c%s is a pair, got", name + i);
    }
    return name[1] == 'a' ? car(v) : cdr(v);
}

#define DEFINE_ACCESSOR(name, library)                                                             \
    DEFINE_PRIMITIVE(name, #name, library, ARITY(1, 1),                                            \
                     "(" #name                                                                     \
                     " pair) takes the car for each a and the cdr for each d, last first.")        \
    {                                                                                              \
        return follow(vm, args[0], #name, sizeof #name - sizeof "cr");                             \
    }

DEFINE_ACCESSOR(caar, "scheme base")
DEFINE_ACCESSOR(cadr, "scheme base")
DEFINE_ACCESSOR(cdar, "scheme base")
DEFINE_ACCESSOR(cddr, "scheme base")

DEFINE_ACCESSOR(caaar, "scheme cxr")
DEFINE_ACCESSOR(caadr, "scheme cxr")
DEFINE_ACCESSOR(cadar, "scheme cxr")
DEFINE_ACCESSOR(caddr, "scheme cxr")
DEFINE_ACCESSOR(cdaar, "scheme cxr")
DEFINE_ACCESSOR(cdadr, "scheme cxr")
DEFINE_ACCESSOR(cddar, "scheme cxr")
DEFINE_ACCESSOR(cdddr, "scheme cxr")

DEFINE_ACCESSOR(caaaar, "scheme cxr")
DEFINE_ACCESSOR(caaadr, "scheme cxr")
DEFINE_ACCESSOR(caadar, "scheme cxr")
DEFINE_ACCESSOR(caaddr, "scheme cxr")
DEFINE_ACCESSOR(cadaar, "scheme cxr")
DEFINE_ACCESSOR(cadadr, "scheme cxr")
DEFINE_ACCESSOR(caddar, "scheme cxr")
DEFINE_ACCESSOR(cadddr, "scheme cxr")
DEFINE_ACCESSOR(cdaaar, "scheme cxr")
DEFINE_ACCESSOR(cdaadr, "scheme cxr")
DEFINE_ACCESSOR(cdadar, "scheme cxr")
DEFINE_ACCESSOR(cdaddr, "scheme cxr")
DEFINE_ACCESSOR(cddaar, "scheme cxr")
DEFINE_ACCESSOR(cddadr, "scheme cxr")
DEFINE_ACCESSOR(cdddar, "scheme cxr")
DEFINE_ACCESSOR(cddddr, "scheme cxr")
