/* lisp/primitives/equivalence.c: sameness, and the types that have nothing else to them. */
#include "lisp/equal/equal.h"
#include "lisp/object/primitive.h"

DEFINE_PRIMITIVE(is_eq, "eq?", "scheme base", ARITY(2, 2),
                 "(eq? a b) tells whether a and b are the same object.")
{
    return make_boolean(args[0] == args[1]);
}

DEFINE_PRIMITIVE(is_eqv, "eqv?", "scheme base", ARITY(2, 2),
                 "(eqv? a b) is like eq?, and also holds for numbers of one value and exactness.")
{
    return make_boolean(values_eqv(args[0], args[1]));
}

DEFINE_PRIMITIVE(is_equal, "equal?", "scheme base", ARITY(2, 2),
                 "(equal? a b) compares pairs, vectors, strings and bytevectors by their contents.")
{
    return make_boolean(values_equal(vm, args[0], args[1]));
}

DEFINE_PRIMITIVE(not, "not", "scheme base", ARITY(1, 1), "(not obj) tells whether obj is #f.")
{
    return make_boolean(args[0] == FALSE);
}

DEFINE_PRIMITIVE(is_boolean, "boolean?", "scheme base", ARITY(1, 1),
                 "(boolean? obj) tells whether obj is #t or #f.")
{
    return make_boolean(is_boolean(args[0]));
}

DEFINE_PRIMITIVE(is_symbol, "symbol?", "scheme base", ARITY(1, 1),
                 "(symbol? obj) tells whether obj is a symbol.")
{
    return make_boolean(is_symbol(args[0]));
}

DEFINE_PRIMITIVE(is_procedure, "procedure?", "scheme base", ARITY(1, 1),
                 "(procedure? obj) tells whether obj is a procedure.")
{
    return make_boolean(is_procedure(args[0]));
}

static value are_all_same(struct midden *vm, const value *args, size_t count,
                          bool (*has_right_type)(value v), const char *expected)
{
    bool same = true;
    for (size_t i = 0; i < count; i++)
        same &= expect(vm, has_right_type(args[i]), expected, args[i]) == args[0];
    return make_boolean(same);
}

DEFINE_PRIMITIVE(booleans_equal, "boolean=?", "scheme base", ARITY(2, ANY_NUMBER),
                 "(boolean=? a b ...) tells whether the booleans are all #t or all #f.")
{
    return are_all_same(vm, args, count, is_boolean, "a boolean");
}

DEFINE_PRIMITIVE(symbols_equal, "symbol=?", "scheme base", ARITY(2, ANY_NUMBER),
                 "(symbol=? a b ...) tells whether the symbols are all the same.")
{
    return are_all_same(vm, args, count, is_symbol, "a symbol");
}
