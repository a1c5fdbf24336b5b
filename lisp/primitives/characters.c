/* lisp/primitives/characters.c: characters (R7RS section 6.6). */
#include "lisp/port/encoding.h"
#include "lisp/primitives/text.h"

#include <unicase.h>
#include <unictype.h>

enum {
    CAPITAL_I_WITH_DOT = 0x130,
    LONGEST_FOLDING = 3,
};

DEFINE_PRIMITIVE(is_character, "char?", "scheme base", ARITY(1, 1),
                 "(char? obj) tells whether obj is a character.")
{
    return make_boolean(is_character(args[0]));
}

DEFINE_PRIMITIVE(character_to_integer, "char->integer", "scheme base", ARITY(1, 1),
                 "(char->integer char) returns the Unicode code point of char.")
{
    return make_fixnum(expect_character(vm, args[0]));
}

DEFINE_PRIMITIVE(integer_to_character, "integer->char", "scheme base", ARITY(1, 1),
                 "(integer->char n) returns the character whose Unicode code point is n.")
{
    expect(vm, is_fixnum(args[0]) && is_scalar_value((uintptr_t)fixnum_value(args[0])),
           "an exact integer from 0 to #xD7FF or from #xE000 to #x10FFFF", args[0]);
    return make_character((uint32_t)fixnum_value(args[0]));
}

/* ---- Classes --------------------------------------------------------------------------------- */

DEFINE_PRIMITIVE(is_alphabetic, "char-alphabetic?", "scheme char", ARITY(1, 1),
                 "(char-alphabetic? char) tells whether char is a letter, in any script.")
{
    const uint32_t c = expect_character(vm, args[0]);
    return make_boolean(c < FIRST_NON_ASCII ? ascii_upcase(c) != ascii_downcase(c)
                                            : uc_is_property_alphabetic(c));
}

/* Negative for what is no decimal digit. */
static int digit_value(uint32_t character)
{
    if (character >= FIRST_NON_ASCII)
        return uc_decimal_value(character);
    return character <= '9' ? (int)character - '0' : -1;
}

DEFINE_PRIMITIVE(is_numeric, "char-numeric?", "scheme char", ARITY(1, 1),
                 "(char-numeric? char) tells whether char is a decimal digit, in any script.")
{
    return make_boolean(digit_value(expect_character(vm, args[0])) >= 0);
}

DEFINE_PRIMITIVE(digit_value, "digit-value", "scheme char", ARITY(1, 1),
                 "(digit-value char) returns the value of a decimal digit, or #f.")
{
    const int digit = digit_value(expect_character(vm, args[0]));
    return digit >= 0 ? make_fixnum(digit) : FALSE;
}

DEFINE_PRIMITIVE(is_whitespace, "char-whitespace?", "scheme char", ARITY(1, 1),
                 "(char-whitespace? char) tells whether char is a space, a tab or a line end.")
{
    const uint32_t c = expect_character(vm, args[0]);
    return make_boolean(c < FIRST_NON_ASCII ? c == ' ' || (c >= '\t' && c <= '\r')
                                            : uc_is_property_white_space(c));
}

DEFINE_PRIMITIVE(is_upper_case, "char-upper-case?", "scheme char", ARITY(1, 1),
                 "(char-upper-case? char) tells whether char is a capital letter.")
{
    const uint32_t c = expect_character(vm, args[0]);
    return make_boolean(c < FIRST_NON_ASCII ? c != ascii_downcase(c) : uc_is_property_uppercase(c));
}

DEFINE_PRIMITIVE(is_lower_case, "char-lower-case?", "scheme char", ARITY(1, 1),
                 "(char-lower-case? char) tells whether char is a small letter.")
{
    const uint32_t c = expect_character(vm, args[0]);
    return make_boolean(c < FIRST_NON_ASCII ? c != ascii_upcase(c) : uc_is_property_lowercase(c));
}

/* ---- Case ------------------------------------------------------------------------------------ */

DEFINE_PRIMITIVE(character_upcase, "char-upcase", "scheme char", ARITY(1, 1),
                 "(char-upcase char) returns the capital form of char, or char if it has none.")
{
    const uint32_t c = expect_character(vm, args[0]);
    return make_character(c < FIRST_NON_ASCII ? ascii_upcase(c) : uc_toupper(c));
}

DEFINE_PRIMITIVE(character_downcase, "char-downcase", "scheme char", ARITY(1, 1),
                 "(char-downcase char) returns the small form of char, or char if it has none.")
{
    const uint32_t c = expect_character(vm, args[0]);
    return make_character(c < FIRST_NON_ASCII ? ascii_downcase(c) : uc_tolower(c));
}

/* libunistring has only the full folding. Where that gives several characters, the simple folding
 * is the lower case, with one exception. */
static uint32_t fold_non_ascii(uint32_t character)
{
    uint32_t folded[LONGEST_FOLDING];
    size_t length = COUNT_OF(folded);
    if (u32_casefold(&character, 1, NULL, NULL, folded, &length) == folded && length == 1)
        return folded[0];
    return character == CAPITAL_I_WITH_DOT ? character : uc_tolower(character);
}

static value folded_character(struct midden *vm, value argument)
{
    const uint32_t c = expect_character(vm, argument);
    return make_character(c < FIRST_NON_ASCII ? ascii_downcase(c) : fold_non_ascii(c));
}

DEFINE_PRIMITIVE(character_foldcase, "char-foldcase", "scheme char", ARITY(1, 1),
                 "(char-foldcase char) returns the form of char in which case is ignored.")
{
    return folded_character(vm, args[0]);
}

/* ---- Order ----------------------------------------------------------------------------------- */

static value checked_character(struct midden *vm, value argument)
{
    return make_character(expect_character(vm, argument));
}

static enum text_order compare_characters(value a, value b)
{
    return order_of_difference((intptr_t)a - (intptr_t)b);
}

DEFINE_COMPARISONS(character, "char", "scheme base", checked_character, compare_characters,
                   "the characters")
DEFINE_COMPARISONS(character_ci, "char-ci", "scheme char", folded_character, compare_characters,
                   "the characters, with case ignored,")
