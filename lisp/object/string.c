/* lisp/object/string.c: making strings, and converting them from and to UTF-8. */
#include "lisp/object/string.h"

#include <unistr.h>

enum {
    LONGEST_UTF8_SEQUENCE = 4
};

static value make_characters(struct midden *vm, size_t length, bool wide)
{
    if (length > GC_MAX_LENGTH)
        raise_out_of_memory(vm);
    return wide ? make_bytes(vm, TYPE_WIDE_CHARACTERS, length * sizeof(uint32_t))
                : make_bytes(vm, TYPE_NARROW_CHARACTERS, length);
}

value make_string(struct midden *vm, size_t length, bool wide)
{
    const value characters = make_characters(vm, length, wide);
    struct string *string = ALLOCATE(vm, TYPE_STRING, struct string);
    string->characters = characters;
    return tag_object(string);
}

void widen_string(struct midden *vm, value string)
{
    const size_t length = string_length(string);
    const value wide = make_characters(vm, length, true);
    const uint8_t *narrow = narrow_characters(string);
    store(vm, &((struct string *)untag_object(string))->characters, wide);
    for (size_t i = 0; i < length; i++)
        wide_characters(string)[i] = narrow[i];
}

bool strings_equal(value a, value b)
{
    const size_t length = string_length(a);
    if (length != string_length(b))
        return false;
    if (string_is_wide(a) == string_is_wide(b))
        return memcmp(object_bytes(string_characters(a)), object_bytes(string_characters(b)),
                      object_length(string_characters(a))) == 0;
    for (size_t i = 0; i < length; i++)
        if (string_ref(a, i) != string_ref(b, i))
            return false;
    return true;
}

static size_t decode_utf8(const char *bytes, size_t size, ucs4_t *character)
{
    *character = (uint8_t)bytes[0];
    return *character < 0x80 ? 1 : (size_t)u8_mbtouc(character, (const uint8_t *)bytes, size);
}

value string_from_utf8(struct midden *vm, const char *bytes, size_t size)
{
    size_t length = 0;
    bool wide = false;
    ucs4_t character;
    for (size_t at = 0; at < size; length++) {
        at += decode_utf8(bytes + at, size - at, &character);
        wide |= character > LAST_NARROW_CHARACTER;
    }
    const value string = make_string(vm, length, wide);
    for (size_t at = 0, i = 0; at < size; i++) {
        at += decode_utf8(bytes + at, size - at, &character);
        string_set(vm, string, i, character);
    }
    return string;
}

value string_from_c(struct midden *vm, const char *text)
{
    return string_from_utf8(vm, text, strlen(text));
}

static value make_blank_text(struct midden *vm, size_t size)
{
    const value text = make_bytes(vm, TYPE_TEXT, size + 1);
    object_bytes(text)[size] = '\0';
    return text;
}

value make_text(struct midden *vm, const char *bytes, size_t size)
{
    const value text = make_blank_text(vm, size);
    memcpy(object_bytes(text), bytes, size);
    return text;
}

static size_t encode_utf8(uint8_t *bytes, uint32_t character)
{
    if (character >= 0x80)
        return (size_t)u8_uctomb(bytes, character, LONGEST_UTF8_SEQUENCE);
    bytes[0] = (uint8_t)character;
    return 1;
}

value string_to_text(struct midden *vm, value string)
{
    const size_t length = string_length(string);
    size_t size = 0;
    uint8_t sequence[LONGEST_UTF8_SEQUENCE];
    for (size_t i = 0; i < length; i++)
        size += encode_utf8(sequence, string_ref(string, i));

    const value text = make_blank_text(vm, size);
    for (size_t at = 0, i = 0; i < length; i++)
        at += encode_utf8(object_bytes(text) + at, string_ref(string, i));
    return text;
}
