/* lisp/number/number.h: the numeric tower, as the rest of the interpreter sees it.
 *
 * Every number has one representation, the narrowest that fits: a bignum is outside the range of
 * fixnums, a ratio is in lowest terms with a denominator above one, and a complex number has
 * either two doubles, or two exact parts of which the imaginary one is not zero.
 */
#ifndef MIDDEN_NUMBER_NUMBER_H
#define MIDDEN_NUMBER_NUMBER_H

#include "lisp/object/string.h"

struct ratio {
    gc_word header;
    value numerator, denominator;
};

struct complex_number {
    gc_word header;
    value real, imaginary;
};

static inline bool is_bignum(value v)
{
    return has_type(v, TYPE_BIGNUM);
}

static inline bool is_ratio(value v)
{
    return has_type(v, TYPE_RATIO);
}

/* A number that is not real. */
static inline bool is_complex(value v)
{
    return has_type(v, TYPE_COMPLEX);
}

static inline struct ratio *as_ratio(value v)
{
    ASSERT(is_ratio(v), "the value is a ratio");
    return untag_object(v);
}

static inline struct complex_number *as_complex(value v)
{
    ASSERT(is_complex(v), "the value is a complex number");
    return untag_object(v);
}

static inline bool is_exact_integer(value v)
{
    return is_fixnum(v) || is_bignum(v);
}

static inline bool is_exact_rational(value v)
{
    return is_exact_integer(v) || is_ratio(v);
}

static inline bool is_real(value v)
{
    return is_fixnum(v) || is_flonum(v) || is_exact_rational(v);
}

static inline bool is_number(value v)
{
    return is_real(v) || is_complex(v);
}

value make_integer(struct midden *vm, int64_t n);
value make_unsigned_integer(struct midden *vm, uint64_t n);

/* The double nearest to a real number. */
double real_to_double(value real);

/* These raise an error if an operand is no number. */
value number_add(struct midden *vm, value a, value b);
value number_subtract(struct midden *vm, value a, value b);
value number_multiply(struct midden *vm, value a, value b);
value number_divide(struct midden *vm, value a, value b);

/* Of two numbers. Those that are eqv? have the same hash. */
bool numbers_eqv(value a, value b);
uint64_t number_hash(value number);

enum {
    MIN_RADIX = 2,
    MAX_RADIX = 36
};

/* FALSE if the text is no number. A prefix in the text overrides `radix`. Raises an error for an
 * exact number that is too large to hold, such as #e1e99999999999. */
value parse_number(struct midden *vm, const char *text, size_t size, int radix);
/* Likewise, but such a number is FALSE too, as string->number has it. */
value parse_representable_number(struct midden *vm, const char *text, size_t size, int radix);

/* Whether the text has the syntax of a number in radix 10, as "1/0" has. */
bool looks_like_number(const char *text, size_t size);

/* A TYPE_TEXT that parse_number() turns back into the same number. */
value number_to_text(struct midden *vm, value number, int radix);

#endif
