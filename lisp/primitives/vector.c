/* lisp/primitives/vector.c: vectors. */
#include "lisp/object/primitive.h"

static size_t expect_vector_length(struct midden *vm, value v)
{
    return object_length(expect_vector(vm, v));
}

DEFINE_PRIMITIVE(is_vector, "vector?", "scheme base", ARITY(1, 1),
                 "(vector? obj) tells whether obj is a vector.")
{
    return make_boolean(is_vector(args[0]));
}

DEFINE_PRIMITIVE(make_vector, "make-vector", "scheme base", ARITY(1, 2),
                 "(make-vector k [fill]) is a new vector of k elements, each fill.")
{
    return make_vector(vm, expect_size(vm, args[0]), count > 1 ? args[1] : FALSE);
}

DEFINE_PRIMITIVE(vector, "vector", "scheme base", ARITY(0, ANY_NUMBER),
                 "(vector obj ...) is a new vector of its arguments.")
{
    return vector_from_array(vm, args, count);
}

DEFINE_PRIMITIVE(vector_length, "vector-length", "scheme base", ARITY(1, 1),
                 "(vector-length vector) is the number of elements in vector.")
{
    return make_fixnum((intptr_t)expect_vector_length(vm, args[0]));
}

DEFINE_PRIMITIVE(vector_ref, "vector-ref", "scheme base", ARITY(2, 2),
                 "(vector-ref vector k) is the element at index k of vector.")
{
    const size_t index = expect_index_below(vm, args[1], expect_vector_length(vm, args[0]));
    return vector_items(args[0])[index];
}

DEFINE_PRIMITIVE(vector_set, "vector-set!", "scheme base", ARITY(3, 3),
                 "(vector-set! vector k obj) puts obj at index k of vector.")
{
    const size_t index = expect_index_below(vm, args[1], expect_vector_length(vm, args[0]));
    vector_set(vm, args[0], index, args[2]);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(vector_to_list, "vector->list", "scheme base", ARITY(1, 3),
                 "(vector->list vector [start [end]]) is a new list of those elements.")
{
    const struct range range = expect_range(vm, args, count, 1, expect_vector_length(vm, args[0]));
    return list_from_array(vm, vector_items(args[0]) + range.start, range.end - range.start);
}

DEFINE_PRIMITIVE(list_to_vector, "list->vector", "scheme base", ARITY(1, 1),
                 "(list->vector list) is a new vector of the elements of list.")
{
    expect_list(vm, args[0]);
    return list_to_vector(vm, args[0]);
}

DEFINE_PRIMITIVE(vector_copy, "vector-copy", "scheme base", ARITY(1, 3),
                 "(vector-copy vector [start [end]]) is a new vector of those elements.")
{
    const struct range range = expect_range(vm, args, count, 1, expect_vector_length(vm, args[0]));
    return vector_from_array(vm, vector_items(args[0]) + range.start, range.end - range.start);
}

DEFINE_PRIMITIVE(vector_copy_into, "vector-copy!", "scheme base", ARITY(3, 5),
                 "(vector-copy! to at from [start [end]]) copies elements, which may overlap.")
{
    const size_t room = expect_vector_length(vm, args[0]);
    const struct range range = expect_range(vm, args, count, 3, expect_vector_length(vm, args[2]));
    const size_t at = expect_destination(vm, args[1], room, range);
    store_many(vm, vector_items(args[0]) + at, vector_items(args[2]) + range.start,
               range.end - range.start);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(vector_append, "vector-append", "scheme base", ARITY(0, ANY_NUMBER),
                 "(vector-append vector ...) is a new vector of all their elements.")
{
    size_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += expect_vector_length(vm, args[i]);
    const value joined = make_vector(vm, length, FALSE);
    value *next = vector_items(joined);
    for (size_t i = 0; i < count; i++) {
        store_many(vm, next, vector_items(args[i]), object_length(args[i]));
        next += object_length(args[i]);
    }
    return joined;
}

DEFINE_PRIMITIVE(vector_fill, "vector-fill!", "scheme base", ARITY(2, 4),
                 "(vector-fill! vector fill [start [end]]) puts fill at each of those indices.")
{
    const struct range range = expect_range(vm, args, count, 2, expect_vector_length(vm, args[0]));
    value *items = vector_items(args[0]);
    const value fill = args[1];
    if (range.start < range.end)
        gc_before_bulk_store(vm->heap, items + range.start, range.end - range.start);
    for (size_t i = range.start; i < range.end; i++)
        items[i] = fill;
    return UNSPECIFIED;
}
