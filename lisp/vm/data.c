/* lisp/vm/data.c: instructions that test, read and change pairs, vectors, strings and records. */
#include "lisp/vm/dispatch.h"

/* ---- Tests ----------------------------------------------------------------------------------- */

ALWAYS_INLINE enum verdict are_eq(value a, value b)
{
    return decide(a == b);
}

ALWAYS_INLINE enum verdict are_eqv(value a, value b)
{
    if (a == b)
        return YES;
    return has_tag(a, TAG_OBJECT) && has_tag(b, TAG_OBJECT) && !is_symbol(a) ? UNDECIDED : NO;
}

ALWAYS_INLINE enum verdict are_equal(value a, value b)
{
    if (a == b)
        return YES;
    return gc_is_reference(a) && gc_is_reference(b) && !is_symbol(a) ? UNDECIDED : NO;
}

ALWAYS_INLINE enum verdict are_same_character(value a, value b)
{
    return LIKELY(is_character(a) && is_character(b)) ? decide(a == b) : UNDECIDED;
}

ALWAYS_INLINE bool is_instance(value record, value type)
{
    return is_record(record) && as_record(record)->type == type;
}

ALWAYS_INLINE enum verdict has_record_type(value record, value type)
{
    return decide(is_instance(record, type));
}

TEST(FALSE, 2, are_eq(*slot(pc, fp, 1), FALSE))
TEST(NULL_LIST, 2, are_eq(*slot(pc, fp, 1), NIL))
TEST(END_OF_FILE, 2, are_eq(*slot(pc, fp, 1), END_OF_FILE))
TYPE_TEST(PAIR, is_pair)
TYPE_TEST(SYMBOL, is_symbol)
TYPE_TEST(VECTOR, is_vector)
TYPE_TEST(STRING, is_string)
TYPE_TEST(CHARACTER, is_character)
TYPE_TEST(PROCEDURE, is_procedure)
BINARY_TEST(EQ, are_eq)
BINARY_TEST(EQV, are_eqv)
BINARY_TEST(EQUAL, are_equal)
BINARY_TEST(CHARACTER_EQUAL, are_same_character)
BINARY_TEST(RECORD, has_record_type)

/* ---- Reading --------------------------------------------------------------------------------- */

/* UNBOUND is no pair, so these compose. */
ALWAYS_INLINE value take_car(value v)
{
    return LIKELY(is_pair(v)) ? known_value(car(v)) : UNBOUND;
}

ALWAYS_INLINE value take_cdr(value v)
{
    return LIKELY(is_pair(v)) ? known_value(cdr(v)) : UNBOUND;
}

UNARY_OPERATION(CAR, take_car)
UNARY_OPERATION(CDR, take_cdr)
OPERATION(CAAR, 2, take_car(take_car(*slot(pc, fp, 1))))
OPERATION(CADR, 2, take_car(take_cdr(*slot(pc, fp, 1))))
OPERATION(CDAR, 2, take_cdr(take_car(*slot(pc, fp, 1))))
OPERATION(CDDR, 2, take_cdr(take_cdr(*slot(pc, fp, 1))))
OPERATION(CADDR, 2, take_car(take_cdr(take_cdr(*slot(pc, fp, 1)))))

ALWAYS_INLINE bool can_index(value object, enum type type, value index)
{
    return LIKELY(has_type(object, type) && is_fixnum(index) &&
                  (size_t)fixnum_value(index) < object_length(object));
}

ALWAYS_INLINE value vector_length(value v)
{
    return LIKELY(is_vector(v)) ? make_fixnum((intptr_t)object_length(v)) : UNBOUND;
}

ALWAYS_INLINE value vector_element(value v, value index)
{
    return can_index(v, TYPE_VECTOR, index) ? known_value(vector_items(v)[fixnum_value(index)])
                                            : UNBOUND;
}

ALWAYS_INLINE value byte_element(value v, value index)
{
    return can_index(v, TYPE_BYTEVECTOR, index) ? make_fixnum(object_bytes(v)[fixnum_value(index)])
                                                : UNBOUND;
}

ALWAYS_INLINE value character_count(value v)
{
    return LIKELY(is_string(v)) ? make_fixnum((intptr_t)string_length(v)) : UNBOUND;
}

ALWAYS_INLINE value string_element(value v, value index)
{
    /* Untagging before the test of the tag saves an instruction. */
    const size_t at = (size_t)((intptr_t)index >> FIXNUM_SHIFT);
    if (UNLIKELY(!is_string(v) || !is_fixnum(index) || at >= string_length(v)))
        return UNBOUND;
    return make_character(string_ref(v, at));
}

ALWAYS_INLINE value character_code(value v)
{
    return LIKELY(is_character(v)) ? make_fixnum(character_value(v)) : UNBOUND;
}

ALWAYS_INLINE value record_field(value record, value type, value index)
{
    return LIKELY(is_instance(record, type))
               ? known_value(as_record(record)->fields[fixnum_value(index)])
               : UNBOUND;
}

UNARY_OPERATION(VECTOR_LENGTH, vector_length)
BINARY_OPERATION(VECTOR_REF, vector_element)
OPERATION(K_VECTOR_REF, 3, vector_element(pc[2], *slot(pc, fp, 1)))
BINARY_OPERATION(BYTE_REF, byte_element)
UNARY_OPERATION(STRING_LENGTH, character_count)
BINARY_OPERATION(STRING_REF, string_element)
UNARY_OPERATION(CHARACTER_CODE, character_code)
OPERATION(RECORD_REF, 5, record_field(*slot(pc, fp, 1), *slot(pc, fp, 2), pc[3]))
OPERATION(RECORD_REF_K, 5, record_field(*slot(pc, fp, 1), pc[2], pc[3]))

/* ---- Writing. A place is NULL if the operands name none. ------------------------------------- */

ALWAYS_INLINE value *place_in_pair(value pair, size_t index)
{
    return LIKELY(is_pair(pair)) ? (value *)as_pair(pair) + index : NULL;
}

ALWAYS_INLINE value *place_in_vector(value vector, value index)
{
    return can_index(vector, TYPE_VECTOR, index) ? &vector_items(vector)[fixnum_value(index)]
                                                 : NULL;
}

ALWAYS_INLINE value *place_in_record(value record, value type, value index)
{
    return LIKELY(is_instance(record, type)) ? &as_record(record)->fields[fixnum_value(index)]
                                             : NULL;
}

#define ASSIGNMENT(name, size, place, value_field)                                                 \
    INSTRUCTION(name)                                                                              \
    {                                                                                              \
        value *const target = place;                                                               \
        if (UNLIKELY(!target))                                                                     \
            return fall_back(vm, pc, fp, cursor, OP_##name);                                       \
        return store_and_continue(vm, pc + (size), fp, cursor, target,                             \
                                  *slot(pc, fp, value_field));                                     \
    }

ASSIGNMENT(SET_CAR, 2, place_in_pair(*slot(pc, fp, 0), 0), 1)
ASSIGNMENT(SET_CDR, 2, place_in_pair(*slot(pc, fp, 0), 1), 1)
ASSIGNMENT(VECTOR_SET, 3, place_in_vector(*slot(pc, fp, 0), *slot(pc, fp, 1)), 2)
ASSIGNMENT(VECTOR_SET_K, 3, place_in_vector(*slot(pc, fp, 0), pc[2]), 1)
ASSIGNMENT(K_VECTOR_SET, 3, place_in_vector(pc[2], *slot(pc, fp, 0)), 1)
ASSIGNMENT(RECORD_SET, 5, place_in_record(*slot(pc, fp, 1), *slot(pc, fp, 2), pc[3]), 0)
ASSIGNMENT(RECORD_SET_K, 5, place_in_record(*slot(pc, fp, 1), pc[2], pc[3]), 0)

INSTRUCTION(BYTE_SET)
{
    const value bytes = *slot(pc, fp, 0);
    const value index = *slot(pc, fp, 1);
    const value byte = *slot(pc, fp, 2);
    if (!can_index(bytes, TYPE_BYTEVECTOR, index) || (byte & ~make_fixnum(UINT8_MAX)))
        return fall_back(vm, pc, fp, cursor, OP_BYTE_SET);
    object_bytes(bytes)[fixnum_value(index)] = (uint8_t)fixnum_value(byte);
    return next(vm, pc + 3, fp, cursor);
}
