/* lisp/object/primitive.c: the list of primitives, and the argument checks they share. */
#include "lisp/object/primitive.h"

extern const struct primitive *const first_primitive[] __asm__("__start_midden_primitives");
extern const struct primitive *const end_of_primitives[] __asm__("__stop_midden_primitives");

size_t primitive_count(void)
{
    return ((uintptr_t)end_of_primitives - (uintptr_t)first_primitive) / sizeof(void *);
}

const struct primitive *primitive_at(size_t index)
{
    ASSERT(index < primitive_count(), "there is a primitive of this number");
    return first_primitive[index];
}

void raise_bad_index(struct midden *vm, value index, size_t first, size_t end)
{
    if (!is_fixnum(index) && !has_type(index, TYPE_BIGNUM))
        raise_wrong_type(vm, "an exact integer as index", index);
    if (first >= end)
        raise_error(vm, list1(vm, index), "the sequence is empty, so it has no index");
    raise_error(vm, list1(vm, index), "expected an index from %zu to %zu, got", first, end - 1);
}

size_t expect_list(struct midden *vm, value v)
{
    const intptr_t length = list_length(v);
    expect(vm, length >= 0, length == CIRCULAR_LIST ? "a list that ends" : "a list", v);
    return (size_t)length;
}

struct range expect_range(struct midden *vm, const value *args, size_t count, size_t first,
                          size_t length)
{
    struct range range = {0, length};
    if (count > first)
        range.start = expect_index_below(vm, args[first], length + 1);
    if (count > first + 1)
        range.end = expect_index_in(vm, args[first + 1], range.start, length + 1);
    return range;
}

size_t expect_destination(struct midden *vm, value at, size_t length, struct range range)
{
    const size_t index = expect_index_below(vm, at, length + 1);
    if (range.end - range.start > length - index)
        raise_error(vm, NIL, "%zu elements do not fit at index %zu of a sequence of %zu",
                    range.end - range.start, index, length);
    return index;
}
