/* lisp/primitives/string_order.c: comparing strings, and changing their case (R7RS section 6.7). */
#include "lisp/port/encoding.h"
#include "lisp/primitives/text.h"

#include <stdlib.h>
#include <unicase.h>
#include <unictype.h>

/* ---- Case ------------------------------------------------------------------------------------ */

typedef uint32_t ascii_mapping(uint32_t character);
typedef uint32_t *unicode_mapping(const uint32_t *characters, size_t length, const char *language,
                                  uninorm_t normalisation, uint32_t *buffer, size_t *new_length);

static const uint32_t *code_points_of(struct midden *vm, value string)
{
    if (string_is_wide(string))
        return wide_characters(string);
    const value wide = make_string(vm, string_length(string), true);
    for (size_t i = 0; i < string_length(string); i++)
        wide_characters(wide)[i] = narrow_characters(string)[i];
    return wide_characters(wide);
}

/* The result may be longer, and a letter's form may depend on its neighbours. */
static value map_unicode(struct midden *vm, value string, unicode_mapping *map)
{
    size_t length;
    uint32_t *mapped =
        map(code_points_of(vm, string), string_length(string), NULL, NULL, NULL, &length);
    if (!mapped)
        raise_out_of_memory(vm);
    struct cleanup cleanup;
    push_cleanup(vm, &cleanup, free, mapped);
    const value result = string_from_code_points(vm, mapped, length);
    pop_cleanup(vm);
    return result;
}

static inline value map_case(struct midden *vm, value string, ascii_mapping *map_ascii,
                             unicode_mapping *map)
{
    if (!string_is_ascii(expect_string(vm, string)))
        return map_unicode(vm, string, map);
    const size_t length = string_length(string);
    const value result = make_string(vm, length, false);
    const uint8_t *from = narrow_characters(string);
    uint8_t *to = narrow_characters(result);
    for (size_t i = 0; i < length; i++)
        to[i] = (uint8_t)map_ascii(from[i]);
    return result;
}

/* Whether a cased letter comes next in that direction, past marks, apostrophes and the like. */
static bool adjoins_letter(value string, size_t index, size_t step)
{
    for (index += step; index < string_length(string); index += step)
        if (!uc_is_property_case_ignorable(string_ref(string, index)))
            return uc_is_property_cased(string_ref(string, index));
    return false;
}

/* Unicode's rule Final_Sigma. libunistring departs from it by ending a word at an apostrophe. */
static value with_small_sigmas(struct midden *vm, value string)
{
    enum {
        CAPITAL_SIGMA = 0x3a3,
        FINAL_SIGMA = 0x3c2,
        SMALL_SIGMA = 0x3c3,
    };
    if (!string_is_wide(string))
        return string;
    const value result = make_string(vm, string_length(string), true);
    for (size_t i = 0; i < string_length(string); i++) {
        uint32_t character = string_ref(string, i);
        if (character == CAPITAL_SIGMA)
            character = adjoins_letter(string, i, (size_t)-1) && !adjoins_letter(string, i, 1)
                            ? FINAL_SIGMA
                            : SMALL_SIGMA;
        wide_characters(result)[i] = character;
    }
    return result;
}

value folded_string(struct midden *vm, value string)
{
    return map_case(vm, string, ascii_downcase, u32_casefold);
}

DEFINE_PRIMITIVE(string_upcase, "string-upcase", "scheme char", ARITY(1, 1),
                 "(string-upcase string) returns a copy of string in capital letters.")
{
    return map_case(vm, args[0], ascii_upcase, u32_toupper);
}

DEFINE_PRIMITIVE(string_downcase, "string-downcase", "scheme char", ARITY(1, 1),
                 "(string-downcase string) returns a copy of string in small letters.")
{
    return map_case(vm, with_small_sigmas(vm, expect_string(vm, args[0])), ascii_downcase,
                    u32_tolower);
}

DEFINE_PRIMITIVE(string_foldcase, "string-foldcase", "scheme char", ARITY(1, 1),
                 "(string-foldcase string) returns the form of string in which case is ignored.")
{
    return folded_string(vm, args[0]);
}

/* ---- Order ----------------------------------------------------------------------------------- */

static intptr_t first_difference(value a, value b, size_t length)
{
    if (LIKELY(!string_is_wide(a) && !string_is_wide(b)))
        return memcmp(narrow_characters(a), narrow_characters(b), length);
    for (size_t i = 0; i < length; i++)
        if (string_ref(a, i) != string_ref(b, i))
            return (intptr_t)string_ref(a, i) - (intptr_t)string_ref(b, i);
    return 0;
}

/* By code points, as in a dictionary. */
static enum text_order compare_strings(value a, value b)
{
    const intptr_t excess = (intptr_t)string_length(a) - (intptr_t)string_length(b);
    const intptr_t difference = first_difference(a, b, string_length(excess < 0 ? a : b));
    return order_of_difference(difference != 0 ? difference : excess);
}

DEFINE_COMPARISONS(string, "string", "scheme base", expect_string, compare_strings, "the strings")
DEFINE_COMPARISONS(string_ci, "string-ci", "scheme char", folded_string, compare_strings,
                   "the strings, with case ignored,")
