/* lisp/primitives/bytevectors.c: bytevectors (R7RS section 6.9). */
#include "lisp/object/primitive.h"

static size_t expect_bytevector_length(struct midden *vm, value v)
{
    return object_length(expect_bytevector(vm, v));
}

DEFINE_PRIMITIVE(is_bytevector, "bytevector?", "scheme base", ARITY(1, 1),
                 "(bytevector? obj) tells whether obj is a bytevector.")
{
    return make_boolean(is_bytevector(args[0]));
}

DEFINE_PRIMITIVE(make_bytevector, "make-bytevector", "scheme base", ARITY(1, 2),
                 "(make-bytevector k [byte]) returns a new bytevector of k times byte, or k zeros.")
{
    const size_t length = expect_size(vm, args[0]);
    const uint8_t fill = count > 1 ? expect_byte(vm, args[1]) : 0;
    const value bytevector = make_bytes(vm, TYPE_BYTEVECTOR, length);
    memset(object_bytes(bytevector), fill, length);
    return bytevector;
}

DEFINE_PRIMITIVE(bytevector, "bytevector", "scheme base", ARITY(0, ANY_NUMBER),
                 "(bytevector byte ...) returns a new bytevector of these bytes.")
{
    const value bytevector = make_bytes(vm, TYPE_BYTEVECTOR, count);
    for (size_t i = 0; i < count; i++)
        object_bytes(bytevector)[i] = expect_byte(vm, args[i]);
    return bytevector;
}

DEFINE_PRIMITIVE(bytevector_length, "bytevector-length", "scheme base", ARITY(1, 1),
                 "(bytevector-length bytevector) returns the number of its bytes.")
{
    return make_fixnum((intptr_t)expect_bytevector_length(vm, args[0]));
}

DEFINE_PRIMITIVE(bytevector_ref, "bytevector-u8-ref", "scheme base", ARITY(2, 2),
                 "(bytevector-u8-ref bytevector k) returns the byte at index k.")
{
    const size_t index = expect_index_below(vm, args[1], expect_bytevector_length(vm, args[0]));
    return make_fixnum(object_bytes(args[0])[index]);
}

DEFINE_PRIMITIVE(bytevector_set, "bytevector-u8-set!", "scheme base", ARITY(3, 3),
                 "(bytevector-u8-set! bytevector k byte) puts byte at index k.")
{
    const size_t index = expect_index_below(vm, args[1], expect_bytevector_length(vm, args[0]));
    object_bytes(args[0])[index] = expect_byte(vm, args[2]);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(bytevector_copy, "bytevector-copy", "scheme base", ARITY(1, 3),
                 "(bytevector-copy bytevector [start [end]]) returns a copy of it, or of a part.")
{
    const struct range range =
        expect_range(vm, args, count, 1, expect_bytevector_length(vm, args[0]));
    const value copy = make_bytes(vm, TYPE_BYTEVECTOR, range.end - range.start);
    memcpy(object_bytes(copy), object_bytes(args[0]) + range.start, object_length(copy));
    return copy;
}

DEFINE_PRIMITIVE(bytevector_copy_into, "bytevector-copy!", "scheme base", ARITY(3, 5),
                 "(bytevector-copy! to at from [start [end]]) copies bytes of from into to, "
                 "starting at index at.")
{
    const size_t room = expect_bytevector_length(vm, args[0]);
    const struct range range =
        expect_range(vm, args, count, 3, expect_bytevector_length(vm, args[2]));
    const size_t at = expect_destination(vm, args[1], room, range);
    memmove(object_bytes(args[0]) + at, object_bytes(args[2]) + range.start,
            range.end - range.start);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(bytevector_append, "bytevector-append", "scheme base", ARITY(0, ANY_NUMBER),
                 "(bytevector-append bytevector ...) returns a new bytevector of them in a row.")
{
    size_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += expect_bytevector_length(vm, args[i]);
    const value joined = make_bytes(vm, TYPE_BYTEVECTOR, length);
    for (size_t at = 0, i = 0; i < count; at += object_length(args[i++]))
        memcpy(object_bytes(joined) + at, object_bytes(args[i]), object_length(args[i]));
    return joined;
}
