/* lisp/number/numeral.c: the syntax of numbers (R7RS, section 7.1.1).
 *
 * Beyond the report, a point is allowed in every radix, so that any double can be written in any
 * of them, and an exponent may start with s, f, d or l as in R5RS.
 */
#include "lisp/number/numeral.h"

#include "lisp/number/number.h"

#define EXPONENT_CLAMP ((int64_t)1 << 56)

/* The text that is left to scan. */
struct span {
    const char *at, *end;
};

/* Unlike tolower(), it does not depend on the locale. */
static char fold(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

static bool is_sign(char c)
{
    return c == '+' || c == '-';
}

static bool skip(struct span *text, char expected)
{
    const bool matches = text->at < text->end && fold(*text->at) == expected;
    text->at += matches;
    return matches;
}

static bool is_word(struct span text, const char *word)
{
    while (*word && skip(&text, *word))
        word++;
    return !*word && text.at == text.end;
}

/* Whether it was a minus. */
static bool skip_sign(struct span *text)
{
    return !skip(text, '+') && skip(text, '-');
}

static struct digits scan_digits(struct span *text, int radix)
{
    const char *start = text->at;
    while (text->at < text->end && numeral_digit(*text->at) < radix)
        text->at++;
    return (struct digits){start, (size_t)(text->at - start)};
}

static bool skip_exponent_marker(struct span *text)
{
    return skip(text, 'e') || skip(text, 's') || skip(text, 'f') || skip(text, 'd') ||
           skip(text, 'l');
}

static bool scan_exponent(struct span *text, int64_t *exponent)
{
    const bool negative = skip_sign(text);
    const struct digits digits = scan_digits(text, 10);
    int64_t magnitude = 0;
    for (size_t i = 0; i < digits.count && magnitude < EXPONENT_CLAMP; i++)
        magnitude = 10 * magnitude + numeral_digit(digits.start[i]);
    *exponent = negative ? -magnitude : magnitude;
    return digits.count > 0;
}

static bool scan_unsigned_real(struct span text, int radix, struct real_numeral *real)
{
    real->whole = scan_digits(&text, radix);
    real->rest = (struct digits){text.at, 0};
    if (skip(&text, '/')) {
        real->form = FORM_RATIO;
        real->rest = scan_digits(&text, radix);
        return real->whole.count > 0 && real->rest.count > 0 && text.at == text.end;
    }
    if (skip(&text, '.')) {
        real->form = FORM_POSITIONAL;
        real->rest = scan_digits(&text, radix);
    }
    if (real->whole.count + real->rest.count == 0)
        return false;
    if (radix == 10 && text.at < text.end) {
        real->form = FORM_POSITIONAL;
        if (!skip_exponent_marker(&text) || !scan_exponent(&text, &real->exponent))
            return false;
    }
    return text.at == text.end;
}

static bool scan_real(struct span text, int radix, struct real_numeral *real)
{
    const bool is_signed = text.at < text.end && is_sign(*text.at);
    *real = (struct real_numeral){.form = FORM_INTEGER, .negative = skip_sign(&text)};
    if (is_signed && is_word(text, "inf.0"))
        real->form = FORM_INFINITY;
    else if (is_signed && is_word(text, "nan.0"))
        real->form = FORM_NAN;
    else
        return scan_unsigned_real(text, radix, real);
    return true;
}

static bool implied_digit(const char *digit, bool negative, struct real_numeral *real)
{
    *real = (struct real_numeral){.form = FORM_INTEGER, .negative = negative, .whole = {digit, 1}};
    return true;
}

/* `text` is without its final i, and the imaginary part starts at `sign`. */
static bool scan_parts(struct span text, const char *sign, struct numeral *numeral)
{
    const struct span real = {text.at, sign}, imaginary = {sign, text.end};
    return (sign + 1 == text.end ? implied_digit("1", *sign == '-', &numeral->second)
                                 : scan_real(imaginary, numeral->radix, &numeral->second)) &&
           (sign == text.at ? implied_digit("0", false, &numeral->first)
                            : scan_real(real, numeral->radix, &numeral->first));
}

static bool scan_rectangular(struct span text, struct numeral *numeral)
{
    if (text.at == text.end || fold(*--text.end) != 'i')
        return false;
    /* The last sign may be that of an exponent; then the one before it is tried. */
    int signs = 0;
    for (const char *at = text.end; at > text.at && signs < 2;) {
        if (!is_sign(*--at))
            continue;
        if (scan_parts(text, at, numeral))
            return true;
        signs++;
    }
    return false;
}

static bool scan_polar(struct span text, struct numeral *numeral)
{
    const char *mark = memchr(text.at, '@', (size_t)(text.end - text.at));
    return mark && scan_real((struct span){text.at, mark}, numeral->radix, &numeral->first) &&
           scan_real((struct span){mark + 1, text.end}, numeral->radix, &numeral->second);
}

/* 0 if there is none. */
static int scan_radix_letter(struct span *text)
{
    if (skip(text, 'b'))
        return 2;
    if (skip(text, 'o'))
        return 8;
    if (skip(text, 'd'))
        return 10;
    return skip(text, 'x') ? 16 : 0;
}

static bool scan_prefixes(struct span *text, struct numeral *numeral)
{
    bool has_radix = false;
    while (skip(text, '#')) {
        const bool has_exactness = numeral->exactness != EXACTNESS_AS_WRITTEN;
        if (!has_exactness && skip(text, 'e')) {
            numeral->exactness = EXACTNESS_EXACT;
        } else if (!has_exactness && skip(text, 'i')) {
            numeral->exactness = EXACTNESS_INEXACT;
        } else {
            numeral->radix = scan_radix_letter(text);
            if (has_radix || numeral->radix == 0)
                return false;
            has_radix = true;
        }
    }
    return true;
}

/* Turns most symbols away at their first character. */
static bool may_start_number(char c, int radix)
{
    return numeral_digit(c) < radix || is_sign(c) || c == '.' || c == '#';
}

bool scan_numeral(const char *text, size_t size, int radix, struct numeral *numeral)
{
    if (size == 0 || !may_start_number(*text, radix))
        return false;
    struct span rest = {text, text + size};
    numeral->radix = radix;
    numeral->exactness = EXACTNESS_AS_WRITTEN;
    if (!scan_prefixes(&rest, numeral))
        return false;
    if (scan_real(rest, numeral->radix, &numeral->first))
        numeral->shape = SHAPE_REAL;
    else if (scan_rectangular(rest, numeral))
        numeral->shape = SHAPE_RECTANGULAR;
    else if (scan_polar(rest, numeral))
        numeral->shape = SHAPE_POLAR;
    else
        return false;
    return true;
}

bool looks_like_number(const char *text, size_t size)
{
    struct numeral numeral;
    return scan_numeral(text, size, 10, &numeral);
}
