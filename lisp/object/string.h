/* lisp/object/string.h: strings that index in constant time.
 *
 * The characters are a separate object, so that storing a wide character can replace a narrow
 * array (one byte each, Latin-1) by a wide one (four bytes each). A wide array may well hold only
 * narrow characters.
 */
#ifndef MIDDEN_OBJECT_STRING_H
#define MIDDEN_OBJECT_STRING_H

#include "lisp/object/object.h"

enum {
    LAST_NARROW_CHARACTER = 0xff
};

struct string {
    gc_word header;
    value characters; /* TYPE_NARROW_CHARACTERS or TYPE_WIDE_CHARACTERS */
};

static inline bool is_string(value v)
{
    return has_type(v, TYPE_STRING);
}

static inline value string_characters(value string)
{
    ASSERT(is_string(string), "the value is a string");
    return ((const struct string *)untag_object(string))->characters;
}

static inline bool string_is_wide(value string)
{
    return object_type(string_characters(string)) == TYPE_WIDE_CHARACTERS;
}

static inline uint8_t *narrow_characters(value string)
{
    ASSERT(!string_is_wide(string), "the string is narrow");
    return object_bytes(string_characters(string));
}

static inline uint32_t *wide_characters(value string)
{
    ASSERT(string_is_wide(string), "the string is wide");
    return (uint32_t *)(void *)object_bytes(string_characters(string));
}

static inline size_t string_length(value string)
{
    const size_t bytes = object_length(string_characters(string));
    return string_is_wide(string) ? bytes / sizeof(uint32_t) : bytes;
}

static inline uint32_t string_ref(value string, size_t index)
{
    ASSERT(index < string_length(string), "the index is within the string");
    return string_is_wide(string) ? wide_characters(string)[index]
                                  : narrow_characters(string)[index];
}

/* Its characters are uninitialised. */
value make_string(struct midden *vm, size_t length, bool wide);
void widen_string(struct midden *vm, value string);

static inline void string_set(struct midden *vm, value string, size_t index, uint32_t character)
{
    ASSERT(index < string_length(string), "the index is within the string");
    if (UNLIKELY(character > LAST_NARROW_CHARACTER && !string_is_wide(string)))
        widen_string(vm, string);
    if (string_is_wide(string))
        wide_characters(string)[index] = character;
    else
        narrow_characters(string)[index] = (uint8_t)character;
}

bool strings_equal(value a, value b);

/* Bytes that are not UTF-8 become U+FFFD. */
value string_from_utf8(struct midden *vm, const char *bytes, size_t size);
value string_from_c(struct midden *vm, const char *text);

/* A text is UTF-8 with a final NUL, for symbols' names and for passing to C. Its bytes stay where
 * they are for as long as a C local points at them. */
value make_text(struct midden *vm, const char *bytes, size_t size);
value string_to_text(struct midden *vm, value string);

static inline const char *text_bytes(value text)
{
    ASSERT(has_type(text, TYPE_TEXT), "the value is a text");
    return (const char *)object_bytes(text);
}

static inline size_t text_size(value text)
{
    ASSERT(has_type(text, TYPE_TEXT), "the value is a text");
    return object_length(text) - 1;
}

static inline const char *string_to_c(struct midden *vm, value string)
{
    return text_bytes(string_to_text(vm, string));
}

#endif
