/* lisp/primitives/list.c: making, measuring, indexing and searching lists. */
#include "lisp/equal/equal.h"
#include "lisp/object/primitive.h"

DEFINE_PRIMITIVE(is_null, "null?", "scheme base", ARITY(1, 1),
                 "(null? obj) tells whether obj is the empty list.")
{
    return make_boolean(args[0] == NIL);
}

DEFINE_PRIMITIVE(is_list, "list?", "scheme base", ARITY(1, 1),
                 "(list? obj) tells whether obj is a chain of pairs that ends in the empty list.")
{
    return make_boolean(list_length(args[0]) >= 0);
}

DEFINE_PRIMITIVE(list, "list", "scheme base", ARITY(0, ANY_NUMBER),
                 "(list obj ...) is a new list of its arguments.")
{
    return list_from_array(vm, args, count);
}

enum {
    /* A longer list is refused at once if it cannot fit, rather than after filling the heap. */
    UNCHECKED_LIST_LENGTH = 1 << 16
};

DEFINE_PRIMITIVE(make_list, "make-list", "scheme base", ARITY(1, 2),
                 "(make-list k [fill]) is a new list of k elements, each fill.")
{
    const size_t length = expect_size(vm, args[0]);
    if (length > UNCHECKED_LIST_LENGTH &&
        length > gc_read_stats(vm->heap).max_heap_bytes / sizeof(struct pair))
        raise_out_of_memory(vm);
    value list = NIL;
    for (size_t i = 0; i < length; i++)
        list = cons(vm, count > 1 ? args[1] : FALSE, list);
    return list;
}

DEFINE_PRIMITIVE(length, "length", "scheme base", ARITY(1, 1),
                 "(length list) is the number of elements in list.")
{
    return make_fixnum((intptr_t)expect_list(vm, args[0]));
}

/* Adds the elements of a chain that is not circular, and returns what it ends in. */
static inline value add_elements(struct midden *vm, struct list_builder *copy, value list)
{
    for (; is_pair(list); list = cdr(list))
        list_add(vm, copy, car(list));
    return list;
}

DEFINE_PRIMITIVE(append, "append", "scheme base", ARITY(0, ANY_NUMBER),
                 "(append list ... obj) is the elements of the lists, followed by obj itself.")
{
    if (count == 0)
        return NIL;
    struct list_builder joined = EMPTY_LIST_BUILDER;
    for (size_t i = 0; i + 1 < count; i++) {
        expect_list(vm, args[i]);
        add_elements(vm, &joined, args[i]);
    }
    return list_finish(vm, &joined, args[count - 1]);
}

DEFINE_PRIMITIVE(reverse, "reverse", "scheme base", ARITY(1, 1),
                 "(reverse list) is a new list of the elements in the opposite order.")
{
    expect_list(vm, args[0]);
    return list_reverse(vm, args[0]);
}

DEFINE_PRIMITIVE(list_copy, "list-copy", "scheme base", ARITY(1, 1),
                 "(list-copy obj) copies the pairs of a list; anything else is returned as it is.")
{
    expect(vm, list_length(args[0]) != CIRCULAR_LIST, "a list that ends", args[0]);
    struct list_builder copy = EMPTY_LIST_BUILDER;
    const value tail = add_elements(vm, &copy, args[0]);
    return list_finish(vm, &copy, tail);
}

/* ---- Indexing -------------------------------------------------------------------------------- */

/* A walk along a list that notices when it has come round (Brent, 1980). */
struct walk {
    value rest;
    size_t steps;
    value milestone; /* the pair where `steps` was last a power of two */
    size_t milestone_steps;
};

static inline struct walk start_walk(value list)
{
    return (struct walk){.rest = list, .milestone = list};
}

/* Steps past a pair. Returns the length of the cycle on meeting the milestone again, else 0. */
static inline size_t step(struct walk *walk)
{
    walk->rest = cdr(walk->rest);
    walk->steps++;
    if (UNLIKELY(walk->rest == walk->milestone))
        return walk->steps - walk->milestone_steps;
    if ((walk->steps & (walk->steps - 1)) == 0) {
        walk->milestone = walk->rest;
        walk->milestone_steps = walk->steps;
    }
    return 0;
}

COLD noreturn static void raise_too_short(struct midden *vm, value list, value index)
{
    expect(vm, is_pair(list) || list == NIL, "a list", list);
    raise_error(vm, list1(vm, list), "index %zu is past the end of", (size_t)fixnum_value(index));
}

/* A circular list has every index; whole laps are skipped. */
static value tail_at(struct midden *vm, value list, value index)
{
    struct walk walk = start_walk(list);
    for (size_t left = expect_size(vm, index); left > 0;) {
        if (!is_pair(walk.rest))
            raise_too_short(vm, list, index);
        const size_t lap = step(&walk);
        left = lap ? (left - 1) % lap : left - 1;
    }
    return walk.rest;
}

static value pair_at(struct midden *vm, value list, value index)
{
    const value tail = tail_at(vm, list, index);
    if (!is_pair(tail))
        raise_too_short(vm, list, index);
    return tail;
}

DEFINE_PRIMITIVE(list_tail, "list-tail", "scheme base", ARITY(2, 2),
                 "(list-tail list k) is what follows the first k elements of list.")
{
    return tail_at(vm, args[0], args[1]);
}

DEFINE_PRIMITIVE(list_ref, "list-ref", "scheme base", ARITY(2, 2),
                 "(list-ref list k) is the element at index k of list.")
{
    return car(pair_at(vm, args[0], args[1]));
}

DEFINE_PRIMITIVE(list_set, "list-set!", "scheme base", ARITY(3, 3),
                 "(list-set! list k obj) puts obj at index k of list.")
{
    set_car(vm, pair_at(vm, args[0], args[1]), args[2]);
    return UNSPECIFIED;
}

/* ---- Searching ------------------------------------------------------------------------------- */

enum sameness {
    SAME_EQ,
    SAME_EQV,
    SAME_EQUAL,
};

enum search {
    SEARCH_ELEMENTS,
    SEARCH_KEYS,
};

static inline bool is_same(struct midden *vm, value a, value b, enum sameness sameness)
{
    if (sameness == SAME_EQUAL)
        return values_equal(vm, a, b);
    return sameness == SAME_EQV ? values_eqv(a, b) : a == b;
}

/* Inlined so that each kind of search gets a loop of its own. */
__attribute__((always_inline)) static inline value find(struct midden *vm, value wanted, value list,
                                                        enum search search, enum sameness sameness)
{
    struct walk walk = start_walk(list);
    while (is_pair(walk.rest)) {
        const value element = car(walk.rest);
        if (search == SEARCH_KEYS)
            expect(vm, is_pair(element), "a pair in the association list", element);
        if (is_same(vm, wanted, search == SEARCH_KEYS ? car(element) : element, sameness))
            return search == SEARCH_KEYS ? element : walk.rest;
        expect(vm, step(&walk) == 0, "a list that ends", list);
    }
    expect(vm, walk.rest == NIL, "a list", list);
    return FALSE;
}

/* Most keys are symbols or fixnums, for which all three comparisons are eq?. */
__attribute__((always_inline)) static inline value
find_quickly(struct midden *vm, const value *args, enum search search, enum sameness sameness)
{
    if (!gc_is_reference(args[0]) || is_symbol(args[0]))
        return find(vm, args[0], args[1], search, SAME_EQ);
    return find(vm, args[0], args[1], search, sameness);
}

DEFINE_PRIMITIVE(memq, "memq", "scheme base", ARITY(2, 2),
                 "(memq obj list) is the first tail of list whose car is eq? to obj, or #f.")
{
    return find(vm, args[0], args[1], SEARCH_ELEMENTS, SAME_EQ);
}

DEFINE_PRIMITIVE(memv, "memv", "scheme base", ARITY(2, 2),
                 "(memv obj list) is the first tail of list whose car is eqv? to obj, or #f.")
{
    return find_quickly(vm, args, SEARCH_ELEMENTS, SAME_EQV);
}

DEFINE_PRIMITIVE(member, "%member", INTERNAL, ARITY(2, 2),
                 "(%member obj list) is member with equal?.")
{
    vm->who = "member";
    return find_quickly(vm, args, SEARCH_ELEMENTS, SAME_EQUAL);
}

DEFINE_PRIMITIVE(assq, "assq", "scheme base", ARITY(2, 2),
                 "(assq key alist) is the first pair in alist whose car is eq? to key, or #f.")
{
    return find(vm, args[0], args[1], SEARCH_KEYS, SAME_EQ);
}

DEFINE_PRIMITIVE(assv, "assv", "scheme base", ARITY(2, 2),
                 "(assv key alist) is the first pair in alist whose car is eqv? to key, or #f.")
{
    return find_quickly(vm, args, SEARCH_KEYS, SAME_EQV);
}

DEFINE_PRIMITIVE(assoc, "%assoc", INTERNAL, ARITY(2, 2), "(%assoc key alist) is assoc with equal?.")
{
    vm->who = "assoc";
    return find_quickly(vm, args, SEARCH_KEYS, SAME_EQUAL);
}
