/* lisp/number/identity.c: eqv? on numbers, and a hash that agrees with it. Each number has one
 * representation, so both go by structure. */
#include "lisp/number/integer.h"
#include "lisp/object/symbol.h"

bool numbers_eqv(value a, value b)
{
    if (a == b)
        return true;
    if (!has_tag(a, TAG_OBJECT) || !has_type(b, object_type(a)))
        return false;
    if (is_bignum(a))
        return integer_compare(a, b) == ORDER_EQUAL;
    if (is_flonum(a))
        return memcmp(object_bytes(a), object_bytes(b), sizeof(double)) == 0;
    /* A ratio or a complex number: two parts. */
    return numbers_eqv(vector_items(a)[0], vector_items(b)[0]) &&
           numbers_eqv(vector_items(a)[1], vector_items(b)[1]);
}

uint64_t number_hash(value number)
{
    if (!has_tag(number, TAG_OBJECT))
        return mix_hash(number);
    if (is_bignum(number))
        return hash_bytes(bignum_limbs(number), (size_t)bignum_size(number) * sizeof(mp_limb_t)) ^
               bignum_is_negative(number);
    if (is_flonum(number))
        return hash_bytes(object_bytes(number), sizeof(double));
    const value *parts = vector_items(number);
    return mix_hash(mix_hash(number_hash(parts[0])) + number_hash(parts[1]));
}
