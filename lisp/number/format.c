/* lisp/number/format.c: writing numbers.
 *
 * Each put_ function writes at `out`, where there is room, and returns the end of what it wrote.
 */
#include "lisp/number/numeral.h"
#include "lisp/number/tower.h"

enum {
    DECIMAL_DOUBLE_BYTES = 32,
    ANY_DOUBLE_BYTES = 8 - LEAST_BINARY_EXPONENT, /* the least double, in binary */
    LOCAL_BYTES = 160,
    /* A decimal point further out than these gives way to an exponent. */
    MOST_WHOLE_DIGITS = 21,
    MOST_LEADING_ZEROS = 5,
};

static char *put_bytes(char *out, const char *bytes, size_t size)
{
    return mempcpy(out, bytes, size);
}

static char *put_word(char *out, const char *word)
{
    return put_bytes(out, word, strlen(word));
}

static char *put_zeros(char *out, size_t count)
{
    return (char *)memset(out, '0', count) + count;
}

static char *put_small(char *out, int64_t n, int radix)
{
    char digits[GMP_NUMB_BITS];
    char *const end = digits + sizeof digits, *first = end;
    uint64_t rest = magnitude_of(n);
    do {
        /* Dividing by a constant takes only a multiplication. */
        const uint64_t quotient = radix == 10 ? rest / 10 : rest / (uint64_t)radix;
        *--first = "0123456789abcdefghijklmnopqrstuvwxyz"[rest - quotient * (uint64_t)radix];
        rest = quotient;
    } while (rest != 0);
    if (n < 0)
        *out++ = '-';
    return put_bytes(out, first, (size_t)(end - first));
}

static char *put_integer(struct midden *vm, char *out, value n, int radix)
{
    if (is_fixnum(n))
        return put_small(out, fixnum_value(n), radix);
    struct integer_view view;
    require_scratch(vm, bignum_size(n));
    return out + strlen(mpz_get_str(out, radix, view_as_mpz(&view, n)));
}

/* Puts the point after `point` digits, with a digit on either side of it. */
static char *put_positional(char *out, struct digits digits, long point)
{
    if (point <= 0) {
        out = put_zeros(put_word(out, "0."), (size_t)-point);
        return put_bytes(out, digits.start, digits.count);
    }
    const size_t whole = (size_t)point;
    if (whole >= digits.count) {
        out = put_zeros(put_bytes(out, digits.start, digits.count), whole - digits.count);
        return put_word(out, ".0");
    }
    out = put_word(put_bytes(out, digits.start, whole), ".");
    return put_bytes(out, digits.start + whole, digits.count - whole);
}

static char *put_decimal_double(char *out, double x)
{
    const struct scaled decimal = shortest_decimal(x);
    char text[DECIMAL_DOUBLE_BYTES];
    const long count = put_small(text, (int64_t)decimal.significand, 10) - text;
    const struct digits digits = {text, (size_t)count};
    const long point = count + decimal.exponent;
    if (point <= MOST_WHOLE_DIGITS && point >= -MOST_LEADING_ZEROS)
        return put_positional(out, digits, point);
    return put_small(put_word(put_positional(out, digits, 1), "e"), point - 1, 10);
}

/* Only radix 10 has exponents. Adds places after the point until the double is told apart. */
static char *put_double_in_radix(struct midden *vm, char *out, double x, int radix)
{
    const value exact = double_to_exact(vm, x);
    value scale = EXACT_ONE, rounded = rational_round(vm, exact, ROUND_TO_EVEN);
    long places = 0;
    for (; quotient_to_double(rounded, scale) != x; places++) {
        scale = integer_multiply(vm, scale, make_fixnum(radix));
        rounded = rational_round(vm, rational_multiply(vm, exact, scale), ROUND_TO_EVEN);
    }
    char text[ANY_DOUBLE_BYTES];
    const long count = put_integer(vm, text, rounded, radix) - text;
    char *end = put_positional(out, (struct digits){text, (size_t)count}, count - places);
    /* In a large radix, digits can spell these. */
    const size_t size = (size_t)(end - out);
    if (size == strlen("inf.0") && (!memcmp(out, "inf.0", size) || !memcmp(out, "nan.0", size)))
        *end++ = '0';
    return end;
}

static char *put_double(struct midden *vm, char *out, double x, int radix)
{
    if (isnan(x))
        return put_word(out, "+nan.0");
    if (isinf(x))
        return put_word(out, x > 0 ? "+inf.0" : "-inf.0");
    if (signbit(x))
        *out++ = '-';
    if (x == 0)
        return put_word(out, "0.0");
    return radix == 10 ? put_decimal_double(out, fabs(x))
                       : put_double_in_radix(vm, out, fabs(x), radix);
}

static char *put_real(struct midden *vm, char *out, value x, int radix)
{
    if (is_flonum(x))
        return put_double(vm, out, flonum_value(x), radix);
    out = put_integer(vm, out, numerator_of(x), radix);
    return is_ratio(x) ? put_integer(vm, put_word(out, "/"), denominator_of(x), radix) : out;
}

static char *put_complex(struct midden *vm, char *out, value z, int radix)
{
    const value real = real_part(z), imaginary = imaginary_part(z);
    const bool i_is_a_digit = numeral_digit('i') < radix;
    if (!real_is_zero(real) || has_minus_sign(real) || i_is_a_digit)
        out = put_real(vm, out, real, radix);
    if (imaginary == make_fixnum(-1))
        return put_word(out, "-i");
    if (real_is_finite(imaginary) && !has_minus_sign(imaginary))
        *out++ = '+';
    if (imaginary != EXACT_ONE)
        out = put_real(vm, out, imaginary, radix);
    return put_word(out, "i");
}

/* A bound on the bytes written, with a sign, a separator and the NUL that GMP adds. */
static size_t bytes_needed(value number, int radix)
{
    if (is_complex(number))
        return bytes_needed(real_part(number), radix) + bytes_needed(imaginary_part(number), radix);
    if (is_flonum(number))
        return radix == 10 ? DECIMAL_DOUBLE_BYTES : ANY_DOUBLE_BYTES;
    if (is_ratio(number))
        return bytes_needed(numerator_of(number), radix) +
               bytes_needed(denominator_of(number), radix);
    struct integer_view view;
    return 3 +
           (is_fixnum(number) ? GMP_NUMB_BITS : mpz_sizeinbase(view_as_mpz(&view, number), radix));
}

value number_to_text(struct midden *vm, value number, int radix)
{
    char local[LOCAL_BYTES];
    const size_t bound = bytes_needed(number, radix);
    char *start = bound <= sizeof local
                      ? local
                      : (char *)object_bytes(make_bytes(vm, TYPE_BYTEVECTOR, bound));
    const char *end = is_complex(number) ? put_complex(vm, start, number, radix)
                                         : put_real(vm, start, number, radix);
    return make_text(vm, start, (size_t)(end - start));
}
