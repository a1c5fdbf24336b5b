/* lisp/port/encoding.h: recognising UTF-8 and UTF-16, and turning both into valid UTF-8. */
#ifndef MIDDEN_PORT_ENCODING_H
#define MIDDEN_PORT_ENCODING_H

#include "lisp/object/string.h"

enum {
    REPLACEMENT_CHARACTER = 0xfffd,
    FIRST_NON_ASCII = 0x80,
    LONGEST_UTF8 = 4,
};

static inline bool is_scalar_value(uintptr_t code_point)
{
    return code_point < 0xd800 || (code_point > 0xdfff && code_point <= 0x10ffff);
}

static inline bool is_continuation_byte(uint8_t byte)
{
    return (byte & 0xc0) == 0x80;
}

/* How many bytes come before the first that is not ASCII. */
size_t count_ascii(const uint8_t *bytes, size_t size);

/* Whether its array of characters is its UTF-8. */
static inline bool string_is_ascii(value string)
{
    return !string_is_wide(string) &&
           count_ascii(narrow_characters(string), string_length(string)) == string_length(string);
}

/* string_from_utf8(), at the speed of a copy for ASCII. */
value decode_string(struct midden *vm, const void *bytes, size_t size);

enum encoding {
    ENCODING_UNDECIDED,
    ENCODING_UTF8,
    ENCODING_UTF16_LITTLE,
    ENCODING_UTF16_BIG,
};

struct undecoded {
    const uint8_t *bytes;
    size_t size;
    bool is_last; /* no more bytes will follow */
};

/* Decides by the first bytes of a text, and takes a byte-order mark off them. Undecided if they
 * could be the start of a mark. */
enum encoding detect_encoding(struct undecoded *input);

struct decoded {
    size_t size;
    size_t bad_bytes; /* the length of the invalid sequence at which it stopped, or 0 */
};

static inline size_t most_decoded_bytes(size_t undecoded_size)
{
    return undecoded_size + undecoded_size / 2;
}

/* Takes the whole, valid characters off the front of `input`. */
struct decoded decode_text(enum encoding encoding, struct undecoded *input, uint8_t *output);

struct encoding_fault {
    char text[160];
};

/* Why decode_text() stopped at `bytes`. */
struct encoding_fault explain_bad_bytes(enum encoding encoding, const uint8_t *bytes);

#endif
