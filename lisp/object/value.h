/* lisp/object/value.h: a Scheme value in one word.
 *
 *   ...00    a fixnum of 62 bits
 *   ...11    a double whose exponent is ordinary, rotated so that the exponent forms the tag
 *   .0001    a pair          .0101  an object whose header tells its type
 *   .1001    a record        .1101  a procedure
 *   .0010    a character     .0110  a constant such as #t or ()
 */
#ifndef MIDDEN_OBJECT_VALUE_H
#define MIDDEN_OBJECT_VALUE_H

#include "gc/gc.h"
#include "lisp/object/assertion.h"

#include <string.h>

typedef gc_word value;

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum tag {
    TAG_PAIR = GC_TAG_CELL,
    TAG_OBJECT = GC_TAG_OBJECT,
    TAG_RECORD = 0x9,
    TAG_PROCEDURE = 0xd,
    TAG_CHARACTER = 0x2,
};

enum {
    FALSE = 0x06,
    TRUE = 0x16,
    NIL = 0x26,
    UNSPECIFIED = 0x36,
    END_OF_FILE = 0x46,
    UNBOUND = 0x56, /* in a variable without a value, and "no entry"; programs never see it */
    MULTIPLE_VALUES = 0x66,     /* returned in place of the values in midden.results */
    END_OF_INSTRUCTIONS = 0x76, /* in a code object */
};

static inline bool has_tag(value v, enum tag tag)
{
    return ((v - tag) & GC_TAG_MASK) == 0;
}

static inline value make_boolean(bool truth)
{
    return truth ? TRUE : FALSE;
}

static inline bool is_boolean(value v)
{
    return v == FALSE || v == TRUE;
}

/* ---- Fixnums --------------------------------------------------------------------------------- */

enum {
    FIXNUM_SHIFT = 2
};
#define FIXNUM_MAX (INTPTR_MAX >> FIXNUM_SHIFT)
#define FIXNUM_MIN (INTPTR_MIN >> FIXNUM_SHIFT)

static inline bool is_fixnum(value v)
{
    return (v & 3) == 0;
}

static inline bool fits_fixnum(intptr_t n)
{
    return n >= FIXNUM_MIN && n <= FIXNUM_MAX;
}

static inline value make_fixnum(intptr_t n)
{
    return (value)n << FIXNUM_SHIFT;
}

static inline intptr_t fixnum_value(value v)
{
    ASSERT(is_fixnum(v), "the value is a fixnum");
    return (intptr_t)v >> FIXNUM_SHIFT;
}

/* A C pointer aligned to four bytes passes for a fixnum, so the heap can hold it. */
static inline value wrap_pointer(const void *pointer)
{
    ASSERT(is_fixnum((value)pointer), "the pointer is aligned to four bytes");
    return (value)pointer;
}

static inline void *unwrap_pointer(value v)
{
    ASSERT(is_fixnum(v), "the value is a wrapped pointer");
    return (void *)v;
}

/* ---- Characters ------------------------------------------------------------------------------ */

enum {
    CHARACTER_SHIFT = 8
};

static inline bool is_character(value v)
{
    return (uint8_t)v == TAG_CHARACTER;
}

static inline value make_character(uint32_t code_point)
{
    return (value)code_point << CHARACTER_SHIFT | TAG_CHARACTER;
}

static inline uint32_t character_value(value v)
{
    ASSERT(is_character(v), "the value is a character");
    return (uint32_t)(v >> CHARACTER_SHIFT);
}

/* ---- Immediate doubles --------------------------------------------------------------------------
 *
 * Adding the bias makes two bits of the exponent read 11 for zero, infinities, NaNs and every
 * magnitude from about 1e-38 to 1e38; a rotation brings those bits down to the tag. Other doubles
 * are boxed, so each double has exactly one representation.
 */
#define FLONUM_BIAS ((uint64_t)7 << 59)

static inline bool is_immediate_flonum(value v)
{
    return (v & 3) == 3;
}

/* The result is a value only if is_immediate_flonum() holds for it. */
static inline value encode_flonum(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    bits += FLONUM_BIAS;
    return bits << 4 | bits >> 60;
}

static inline double decode_flonum(value v)
{
    ASSERT(is_immediate_flonum(v), "the value is an immediate double");
    const uint64_t bits = (v >> 4 | v << 60) - FLONUM_BIAS;
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* ---- Objects --------------------------------------------------------------------------------- */

enum type {
    /* Objects of words. */
    TYPE_VECTOR,
    TYPE_STRING,
    TYPE_SYMBOL,
    TYPE_RATIO,
    TYPE_COMPLEX,
    TYPE_PROCEDURE,
    TYPE_RECORD,
    TYPE_RECORD_TYPE,
    TYPE_ERROR,
    TYPE_PORT,
    TYPE_TABLE,
    TYPE_HASH_TABLE,
    TYPE_HASH_WALK,
    TYPE_BOX,
    TYPE_CODE,
    TYPE_FRAMES,
    TYPE_GLOBAL,
    TYPE_MACRO,
    TYPE_ENVIRONMENT,
    TYPE_LIBRARY,
    /* Objects of bytes. */
    TYPE_BYTEVECTOR,
    TYPE_NARROW_CHARACTERS,
    TYPE_WIDE_CHARACTERS,
    TYPE_TEXT,
    TYPE_BIGNUM,
    TYPE_FLONUM,
    /* Weak objects. */
    TYPE_WEAK_VECTOR,
    TYPE_WEAK_BOX,
    TYPE_EPHEMERON,
    TYPE_WEAK_ENTRIES,
    TYPE_COUNT,
};

static inline enum gc_layout layout_of_type(enum type type)
{
    if (type < TYPE_BYTEVECTOR)
        return GC_LAYOUT_WORDS;
    if (type < TYPE_WEAK_VECTOR)
        return GC_LAYOUT_BYTES;
    return type >= TYPE_EPHEMERON ? GC_LAYOUT_EPHEMERON : GC_LAYOUT_WEAK;
}

static inline gc_word make_header(enum type type, size_t length)
{
    return gc_make_header(layout_of_type(type), (uint8_t)type, length);
}

/* Of a value known to have TAG_OBJECT. */
static inline void *untag_object(value v)
{
    ASSERT(has_tag(v, TAG_OBJECT), "the value is an object with a header");
    return (void *)(v - TAG_OBJECT);
}

static inline value tag_object(const void *object)
{
    return (value)object + TAG_OBJECT;
}

static inline gc_word object_header(value v)
{
    return *(const gc_word *)untag_object(v);
}

static inline enum type object_type(value v)
{
    return (enum type)gc_header_type(object_header(v));
}

/* In words or in bytes, as its type is made of. */
static inline size_t object_length(value v)
{
    return gc_header_length(object_header(v));
}

/* For every type but pairs, records and procedures, which have tags of their own. */
static inline bool has_type(value v, enum type type)
{
    return has_tag(v, TAG_OBJECT) && object_type(v) == type;
}

#endif
