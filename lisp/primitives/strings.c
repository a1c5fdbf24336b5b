/* lisp/primitives/strings.c: making, changing and converting strings (R7RS section 6.7). */
#include "lisp/port/port.h"
#include "lisp/primitives/text.h"

#include <unistr.h>

static size_t range_length(struct range range)
{
    return range.end - range.start;
}

static struct range whole(value string)
{
    return (struct range){0, string_length(string)};
}

/* The range that follows the string at args[at]. */
static struct range expect_substring(struct midden *vm, const value *args, size_t count, size_t at)
{
    return expect_range(vm, args, count, at + 1, string_length(expect_string(vm, args[at])));
}

static bool has_wide_character(const uint32_t *characters, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (characters[i] > LAST_NARROW_CHARACTER)
            return true;
    return false;
}

static inline bool needs_width(value string, struct range range)
{
    return string_is_wide(string) &&
           has_wide_character(wide_characters(string) + range.start, range_length(range));
}

/* `target` is wide enough. The two may be one string. */
static inline void copy_characters(value target, size_t at, value source, struct range range)
{
    const size_t length = range_length(range);
    if (LIKELY(!string_is_wide(source) && !string_is_wide(target))) {
        memmove(narrow_characters(target) + at, narrow_characters(source) + range.start, length);
    } else if (!string_is_wide(target)) {
        for (size_t i = 0; i < length; i++)
            narrow_characters(target)[at + i] = (uint8_t)wide_characters(source)[range.start + i];
    } else if (!string_is_wide(source)) {
        for (size_t i = 0; i < length; i++)
            wide_characters(target)[at + i] = narrow_characters(source)[range.start + i];
    } else {
        memmove(wide_characters(target) + at, wide_characters(source) + range.start,
                length * sizeof(uint32_t));
    }
}

static value copy_substring(struct midden *vm, value string, struct range range)
{
    const value copy = make_string(vm, range_length(range), needs_width(string, range));
    copy_characters(copy, 0, string, range);
    return copy;
}

static void fill_characters(struct midden *vm, value string, struct range range, uint32_t character)
{
    if (character <= LAST_NARROW_CHARACTER && !string_is_wide(string)) {
        memset(narrow_characters(string) + range.start, (int)character, range_length(range));
        return;
    }
    for (size_t i = range.start; i < range.end; i++)
        string_set(vm, string, i, character);
}

value string_from_code_points(struct midden *vm, const uint32_t *characters, size_t length)
{
    const value string = make_string(vm, length, has_wide_character(characters, length));
    for (size_t i = 0; i < length; i++)
        string_set(vm, string, i, characters[i]);
    return string;
}

static value string_from_values(struct midden *vm, const value *items, size_t length)
{
    uint32_t all_bits = 0;
    for (size_t i = 0; i < length; i++)
        all_bits |= expect_character(vm, items[i]);
    const value string = make_string(vm, length, all_bits > LAST_NARROW_CHARACTER);
    for (size_t i = 0; i < length; i++)
        string_set(vm, string, i, character_value(items[i]));
    return string;
}

/* ---- Making and examining -------------------------------------------------------------------- */

DEFINE_PRIMITIVE(is_string, "string?", "scheme base", ARITY(1, 1),
                 "(string? obj) tells whether obj is a string.")
{
    return make_boolean(is_string(args[0]));
}

DEFINE_PRIMITIVE(make_string, "make-string", "scheme base", ARITY(1, 2),
                 "(make-string k [char]) returns a new string of k times char, or of k spaces.")
{
    const size_t length = expect_size(vm, args[0]);
    const uint32_t fill = count > 1 ? expect_character(vm, args[1]) : ' ';
    const value string = make_string(vm, length, fill > LAST_NARROW_CHARACTER);
    fill_characters(vm, string, whole(string), fill);
    return string;
}

DEFINE_PRIMITIVE(string, "string", "scheme base", ARITY(0, ANY_NUMBER),
                 "(string char ...) returns a new string of these characters.")
{
    return string_from_values(vm, args, count);
}

DEFINE_PRIMITIVE(string_length, "string-length", "scheme base", ARITY(1, 1),
                 "(string-length string) returns the number of characters in string.")
{
    return make_fixnum((intptr_t)string_length(expect_string(vm, args[0])));
}

DEFINE_PRIMITIVE(string_ref, "string-ref", "scheme base", ARITY(2, 2),
                 "(string-ref string k) returns the character at index k of string.")
{
    const value string = expect_string(vm, args[0]);
    return make_character(
        string_ref(string, expect_index_below(vm, args[1], string_length(string))));
}

DEFINE_PRIMITIVE(substring, "substring", "scheme base", ARITY(2, 3),
                 "(substring string start [end]) returns a copy of string from start up to end.")
{
    return copy_substring(vm, args[0], expect_substring(vm, args, count, 0));
}

DEFINE_PRIMITIVE(string_copy, "string-copy", "scheme base", ARITY(1, 3),
                 "(string-copy string [start [end]]) returns a copy of string, or of a part.")
{
    return copy_substring(vm, args[0], expect_substring(vm, args, count, 0));
}

DEFINE_PRIMITIVE(string_append, "string-append", "scheme base", ARITY(0, ANY_NUMBER),
                 "(string-append string ...) returns a new string of the strings in a row.")
{
    size_t length = 0;
    bool wide = false;
    for (size_t i = 0; i < count; i++) {
        length += string_length(expect_string(vm, args[i]));
        wide = wide || needs_width(args[i], whole(args[i]));
    }
    const value joined = make_string(vm, length, wide);
    for (size_t at = 0, i = 0; i < count; at += string_length(args[i++]))
        copy_characters(joined, at, args[i], whole(args[i]));
    return joined;
}

/* ---- Changing -------------------------------------------------------------------------------- */

DEFINE_PRIMITIVE(string_set, "string-set!", "scheme base", ARITY(3, 3),
                 "(string-set! string k char) puts char at index k of string.")
{
    const value string = expect_string(vm, args[0]);
    const size_t index = expect_index_below(vm, args[1], string_length(string));
    string_set(vm, string, index, expect_character(vm, args[2]));
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(string_copy_into, "string-copy!", "scheme base", ARITY(3, 5),
                 "(string-copy! to at from [start [end]]) copies characters of from into to, "
                 "starting at index at.")
{
    const value target = expect_string(vm, args[0]);
    const struct range range = expect_substring(vm, args, count, 2);
    const size_t at = expect_destination(vm, args[1], string_length(target), range);
    if (!string_is_wide(target) && needs_width(args[2], range))
        widen_string(vm, target);
    copy_characters(target, at, args[2], range);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(string_fill, "string-fill!", "scheme base", ARITY(2, 4),
                 "(string-fill! string char [start [end]]) puts char all over string, or a part.")
{
    const value string = expect_string(vm, args[0]);
    const uint32_t fill = expect_character(vm, args[1]);
    fill_characters(vm, string, expect_range(vm, args, count, 2, string_length(string)), fill);
    return UNSPECIFIED;
}

/* ---- Converting ------------------------------------------------------------------------------ */

DEFINE_PRIMITIVE(string_to_list, "string->list", "scheme base", ARITY(1, 3),
                 "(string->list string [start [end]]) returns a list of the characters.")
{
    const struct range range = expect_substring(vm, args, count, 0);
    value list = NIL;
    for (size_t i = range.end; i > range.start; i--)
        list = cons(vm, make_character(string_ref(args[0], i - 1)), list);
    return list;
}

DEFINE_PRIMITIVE(list_to_string, "list->string", "scheme base", ARITY(1, 1),
                 "(list->string list) returns a new string of the characters in list.")
{
    const value string = make_string(vm, expect_list(vm, args[0]), false);
    size_t index = 0;
    for (value rest = args[0]; rest != NIL; rest = cdr(rest))
        string_set(vm, string, index++, expect_character(vm, car(rest)));
    return string;
}

DEFINE_PRIMITIVE(string_to_vector, "string->vector", "scheme base", ARITY(1, 3),
                 "(string->vector string [start [end]]) returns a vector of the characters.")
{
    const struct range range = expect_substring(vm, args, count, 0);
    const value vector = make_vector(vm, range_length(range), FALSE);
    /* One immediate replaces another, which needs no barrier. */
    for (size_t i = range.start; i < range.end; i++)
        vector_items(vector)[i - range.start] = make_character(string_ref(args[0], i));
    return vector;
}

DEFINE_PRIMITIVE(vector_to_string, "vector->string", "scheme base", ARITY(1, 3),
                 "(vector->string vector [start [end]]) returns a string of its characters.")
{
    const value vector = expect_vector(vm, args[0]);
    const struct range range = expect_range(vm, args, count, 1, object_length(vector));
    return string_from_values(vm, vector_items(vector) + range.start, range_length(range));
}

DEFINE_PRIMITIVE(string_to_symbol, "string->symbol", "scheme base", ARITY(1, 1),
                 "(string->symbol string) returns the symbol whose name is string.")
{
    const value string = expect_string(vm, args[0]);
    if (!string_is_ascii(string))
        return string_to_symbol(vm, string);
    return intern_utf8(vm, (const char *)narrow_characters(string), string_length(string));
}

DEFINE_PRIMITIVE(symbol_to_string, "symbol->string", "scheme base", ARITY(1, 1),
                 "(symbol->string symbol) returns the name of symbol, as a new string.")
{
    const value symbol = expect(vm, is_symbol(args[0]), "a symbol", args[0]);
    return decode_string(vm, symbol_name(symbol), symbol_name_size(symbol));
}

DEFINE_PRIMITIVE(string_to_utf8, "string->utf8", "scheme base", ARITY(1, 3),
                 "(string->utf8 string [start [end]]) returns a bytevector of its UTF-8.")
{
    const struct range range = expect_substring(vm, args, count, 0);
    const value port = open_output_bytevector(vm);
    port_put_substring(vm, port, args[0], range.start, range.end);
    return get_output_bytevector(vm, port);
}

DEFINE_PRIMITIVE(utf8_to_string, "utf8->string", "scheme base", ARITY(1, 3),
                 "(utf8->string bytevector [start [end]]) returns the string that the bytes "
                 "encode; invalid UTF-8 is an error.")
{
    const value bytevector = expect_bytevector(vm, args[0]);
    const struct range range = expect_range(vm, args, count, 1, object_length(bytevector));
    const uint8_t *bytes = object_bytes(bytevector) + range.start;
    const uint8_t *invalid = u8_check(bytes, range_length(range));
    if (invalid)
        raise_error(vm, list1(vm, bytevector), "invalid UTF-8 at index %td of",
                    invalid - object_bytes(bytevector));
    return decode_string(vm, bytes, range_length(range));
}
