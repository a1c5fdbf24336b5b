/* lisp/number/parse.c: the number that a numeral stands for. */
#include "lisp/number/numeral.h"
#include "lisp/number/tower.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    EXPONENT_BYTES = 24
};

/* Appends digits to `n`; false if it overflows. */
static bool accumulate(uint64_t *n, struct digits digits, int radix)
{
    for (size_t i = 0; i < digits.count; i++)
        if (__builtin_mul_overflow(*n, radix, n) ||
            __builtin_add_overflow(*n, numeral_digit(digits.start[i]), n))
            return false;
    return true;
}

/* Both runs of digits as one C string in the heap, with room for an exponent after it. */
static char *join_digits(struct midden *vm, struct digits high, struct digits low)
{
    const size_t count = high.count + low.count;
    char *joined = (char *)object_bytes(make_bytes(vm, TYPE_BYTEVECTOR, count + EXPONENT_BYTES));
    memcpy(joined, high.start, high.count);
    memcpy(joined + high.count, low.start, low.count);
    joined[count] = '\0';
    return joined;
}

static value joined_integer(struct midden *vm, struct digits high, struct digits low, int radix)
{
    uint64_t small = 0;
    if (accumulate(&small, high, radix) && accumulate(&small, low, radix))
        return make_unsigned_integer(vm, small);
    const char *joined = join_digits(vm, high, low);
    require_result_bits(vm, (double)(high.count + low.count) * log2(radix));
    struct temporary integer;
    mpz_set_str(begin_temporary(vm, &integer), joined, radix);
    return finish_temporary(vm, &integer);
}

static value digits_to_integer(struct midden *vm, struct digits digits, int radix)
{
    return joined_integer(vm, digits, (struct digits){"", 0}, radix);
}

/* The power of the radix that the digits on both sides of the point are multiplied by. */
static int64_t scale_of(const struct real_numeral *real)
{
    return real->exponent - (int64_t)real->rest.count;
}

static double decimal_to_double(struct midden *vm, const struct real_numeral *real)
{
    static const double exact_powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                          1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                          1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const int64_t scale = scale_of(real);
    uint64_t digits = 0;
    /* Two doubles that are exact round only once when combined (Clinger, 1990). */
    if (magnitude_of(scale) < COUNT_OF(exact_powers) && accumulate(&digits, real->whole, 10) &&
        accumulate(&digits, real->rest, 10) && digits >> DBL_MANT_DIG == 0)
        return scale < 0 ? (double)digits / exact_powers[-scale]
                         : (double)digits * exact_powers[scale];
    /* Without a decimal point, strtod() reads the same in every locale. */
    char *text = join_digits(vm, real->whole, real->rest);
    snprintf(text + real->whole.count + real->rest.count, EXPONENT_BYTES, "e%" PRId64, scale);
    return strtod(text, NULL);
}

static value positional_to_exact(struct midden *vm, const struct real_numeral *real, int radix)
{
    const value digits = joined_integer(vm, real->whole, real->rest, radix);
    if (digits == EXACT_ZERO)
        return EXACT_ZERO;
    return rational_multiply(vm, digits,
                             number_expt(vm, make_fixnum(radix), make_integer(vm, scale_of(real))));
}

static value ratio_to_number(struct midden *vm, const struct real_numeral *real, int radix,
                             bool is_exact)
{
    const value numerator = digits_to_integer(vm, real->whole, radix);
    const value denominator = digits_to_integer(vm, real->rest, radix);
    if (denominator != EXACT_ZERO)
        return rational_divide(vm, numerator, denominator);
    return is_exact ? FALSE : make_flonum(vm, numerator == EXACT_ZERO ? NAN : INFINITY);
}

/* FALSE if there is no such exact number. An inexact one may still have to be converted. */
static value evaluate_magnitude(struct midden *vm, const struct real_numeral *real, int radix,
                                bool is_exact)
{
    switch (real->form) {
    case FORM_INTEGER:
        return digits_to_integer(vm, real->whole, radix);
    case FORM_RATIO:
        return ratio_to_number(vm, real, radix, is_exact);
    case FORM_POSITIONAL:
        if (!is_exact && radix == 10)
            return make_flonum(vm, decimal_to_double(vm, real));
        return positional_to_exact(vm, real, radix);
    default:
        return is_exact ? FALSE : make_flonum(vm, real->form == FORM_NAN ? NAN : INFINITY);
    }
}

static value evaluate_real(struct midden *vm, const struct numeral *numeral,
                           const struct real_numeral *real)
{
    const bool is_exact = numeral->exactness == EXACTNESS_AS_WRITTEN
                              ? real->form == FORM_INTEGER || real->form == FORM_RATIO
                              : numeral->exactness == EXACTNESS_EXACT;
    value number = evaluate_magnitude(vm, real, numeral->radix, is_exact);
    if (number == FALSE)
        return FALSE;
    if (!is_exact)
        number = number_to_inexact(vm, number);
    return real->negative && !real_is_nan(number) ? number_negate(vm, number) : number;
}

static value evaluate(struct midden *vm, const struct numeral *numeral)
{
    const value first = evaluate_real(vm, numeral, &numeral->first);
    if (first == FALSE || numeral->shape == SHAPE_REAL)
        return first;
    const value second = evaluate_real(vm, numeral, &numeral->second);
    if (second == FALSE)
        return FALSE;
    if (numeral->shape == SHAPE_RECTANGULAR)
        return make_rectangular(vm, first, second);
    const value z = make_polar(vm, first, second);
    if (numeral->exactness != EXACTNESS_EXACT)
        return z;
    const bool is_finite = real_is_finite(real_part(z)) && real_is_finite(imaginary_part(z));
    return is_finite ? number_to_exact(vm, z) : FALSE;
}

value parse_number(struct midden *vm, const char *text, size_t size, int radix)
{
    struct numeral numeral;
    return scan_numeral(text, size, radix, &numeral) ? evaluate(vm, &numeral) : FALSE;
}

static bool exceeds_limit(const struct real_numeral *real)
{
    return real->form == FORM_POSITIONAL &&
           (double)magnitude_of(scale_of(real)) * log2(10) > MAX_INTEGER_BITS;
}

value parse_representable_number(struct midden *vm, const char *text, size_t size, int radix)
{
    struct numeral numeral;
    if (!scan_numeral(text, size, radix, &numeral))
        return FALSE;
    if (numeral.exactness == EXACTNESS_EXACT &&
        (exceeds_limit(&numeral.first) ||
         (numeral.shape != SHAPE_REAL && exceeds_limit(&numeral.second))))
        return FALSE;
    return evaluate(vm, &numeral);
}
