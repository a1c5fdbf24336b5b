/* lisp/primitives/bits.c: the operations of SRFI 151 from which the others are made. */
#include "lisp/number/bits.h"
#include "lisp/object/primitive.h"

static inline value expect_bits(struct midden *vm, value v)
{
    return expect(vm, is_exact_integer(v), "an exact integer", v);
}

/* A bignum is further than any integer is long. */
static inline size_t distance_of(value n)
{
    return is_fixnum(n) ? magnitude_of(fixnum_value(n)) : (size_t)FIXNUM_MAX;
}

static inline value combine(struct midden *vm, enum bit_operation operation, value a, value b)
{
    if (UNLIKELY(!is_fixnum(a) || !is_fixnum(b)))
        return integer_combine_bits(vm, operation, a, expect_bits(vm, b));
    /* The tag of a fixnum is zero, and stays so. */
    if (operation == BITS_AND)
        return a & b;
    return operation == BITS_OR ? a | b : a ^ b;
}

static inline value combine_all(struct midden *vm, enum bit_operation operation, const value *args,
                                size_t count)
{
    if (count == 0)
        return make_fixnum(operation == BITS_AND ? -1 : 0);
    value result = expect_bits(vm, args[0]);
    for (size_t i = 1; i < count; i++)
        result = combine(vm, operation, result, args[i]);
    return result;
}

DEFINE_PRIMITIVE(bitwise_and, "bitwise-and", "srfi 151", ARITY(0, ANY_NUMBER),
                 "(bitwise-and i ...) has the bits that are set in every i.")
{
    return combine_all(vm, BITS_AND, args, count);
}

DEFINE_PRIMITIVE(bitwise_ior, "bitwise-ior", "srfi 151", ARITY(0, ANY_NUMBER),
                 "(bitwise-ior i ...) has the bits that are set in any i.")
{
    return combine_all(vm, BITS_OR, args, count);
}

DEFINE_PRIMITIVE(bitwise_xor, "bitwise-xor", "srfi 151", ARITY(0, ANY_NUMBER),
                 "(bitwise-xor i ...) has the bits that are set in an odd number of its arguments.")
{
    return combine_all(vm, BITS_XOR, args, count);
}

DEFINE_PRIMITIVE(bitwise_not, "bitwise-not", "srfi 151", ARITY(1, 1),
                 "(bitwise-not i) has the bits that i lacks.")
{
    return integer_complement(vm, expect_bits(vm, args[0]));
}

DEFINE_PRIMITIVE(arithmetic_shift, "arithmetic-shift", "srfi 151", ARITY(2, 2),
                 "(arithmetic-shift i count) is i times two to the count, rounded down.")
{
    const value n = expect_bits(vm, args[0]), shift = expect_bits(vm, args[1]);
    return integer_is_negative(shift) ? integer_shift_right(vm, n, distance_of(shift))
                                      : integer_shift_left(vm, n, distance_of(shift));
}

DEFINE_PRIMITIVE(bit_count, "bit-count", "srfi 151", ARITY(1, 1),
                 "(bit-count i) counts the ones in i, or the zeros if i is negative.")
{
    return make_fixnum((intptr_t)integer_count_bits(vm, expect_bits(vm, args[0])));
}

DEFINE_PRIMITIVE(integer_length, "integer-length", "srfi 151", ARITY(1, 1),
                 "(integer-length i) is the number of bits that i needs, apart from its sign.")
{
    return make_fixnum((intptr_t)integer_significant_bits(expect_bits(vm, args[0])));
}

DEFINE_PRIMITIVE(is_bit_set, "bit-set?", "srfi 151", ARITY(2, 2),
                 "(bit-set? index i) tells whether the bit of i at index is one.")
{
    const value index = args[0];
    expect(vm, is_exact_integer(index) && !integer_is_negative(index),
           "an exact integer that is not negative", index);
    return make_boolean(integer_has_bit(expect_bits(vm, args[1]), distance_of(index)));
}
