/* lisp/port/encoding.c: decoding text. Nothing here depends on the locale. */
#include "lisp/port/encoding.h"

#include <stdio.h>
#include <unistr.h>

enum {
    INCOMPLETE_SEQUENCE = -2, /* from libunistring */
    UTF16_UNIT_BYTES = 2,
    UNITS_THAT_SHOW_UTF16 = 4,
    FIRST_LATIN1_GRAPHIC = 0xa1,
};

size_t count_ascii(const uint8_t *bytes, size_t size)
{
    size_t count = 0;
    for (uint64_t word; count + sizeof word <= size; count += sizeof word) {
        memcpy(&word, bytes + count, sizeof word);
        if (word & 0x8080808080808080)
            break;
    }
    while (count < size && bytes[count] < FIRST_NON_ASCII)
        count++;
    return count;
}

value decode_string(struct midden *vm, const void *bytes, size_t size)
{
    if (count_ascii(bytes, size) < size)
        return string_from_utf8(vm, bytes, size);
    const value string = make_string(vm, size, false);
    memcpy(narrow_characters(string), bytes, size);
    return string;
}

static void consume(struct undecoded *input, size_t size)
{
    input->bytes += size;
    input->size -= size;
}

static uint16_t unit_at(enum encoding encoding, const uint8_t *bytes)
{
    return (uint16_t)(encoding == ENCODING_UTF16_BIG ? bytes[0] << 8 | bytes[1]
                                                     : bytes[1] << 8 | bytes[0]);
}

/* Without a mark, UTF-16 shows as ASCII letters that alternate with zero bytes. */
static bool starts_with_ascii_in(enum encoding encoding, const struct undecoded *input)
{
    if (input->size / UTF16_UNIT_BYTES < UNITS_THAT_SHOW_UTF16)
        return false;
    for (size_t i = 0; i < UNITS_THAT_SHOW_UTF16; i++) {
        const uint16_t unit = unit_at(encoding, input->bytes + UTF16_UNIT_BYTES * i);
        if (unit == 0 || unit >= FIRST_NON_ASCII)
            return false;
    }
    return true;
}

enum encoding detect_encoding(struct undecoded *input)
{
    static const char *const marks[] = {
        [ENCODING_UTF8] = "\xef\xbb\xbf",
        [ENCODING_UTF16_LITTLE] = "\xff\xfe",
        [ENCODING_UTF16_BIG] = "\xfe\xff",
    };
    for (enum encoding encoding = ENCODING_UTF8; encoding <= ENCODING_UTF16_BIG; encoding++) {
        const size_t size = strlen(marks[encoding]);
        if (input->size >= size && memcmp(input->bytes, marks[encoding], size) == 0) {
            consume(input, size);
            return encoding;
        }
        if (input->size < size && !input->is_last &&
            memcmp(input->bytes, marks[encoding], input->size) == 0)
            return ENCODING_UNDECIDED;
    }
    if (starts_with_ascii_in(ENCODING_UTF16_LITTLE, input))
        return ENCODING_UTF16_LITTLE;
    return starts_with_ascii_in(ENCODING_UTF16_BIG, input) ? ENCODING_UTF16_BIG : ENCODING_UTF8;
}

static struct decoded decode_utf8(struct undecoded *input, uint8_t *output)
{
    const size_t ascii = count_ascii(input->bytes, input->size);
    const uint8_t *stop = u8_check(input->bytes + ascii, input->size - ascii);
    struct decoded decoded = {.size = stop ? (size_t)(stop - input->bytes) : input->size};
    memcpy(output, input->bytes, decoded.size);
    consume(input, decoded.size);

    ucs4_t unused;
    if (stop && (input->is_last || u8_mbtoucr(&unused, stop, input->size) != INCOMPLETE_SEQUENCE))
        decoded.bad_bytes = 1;
    return decoded;
}

static struct decoded decode_utf16(enum encoding encoding, struct undecoded *input, uint8_t *output)
{
    struct decoded decoded = {0};
    while (input->size >= UTF16_UNIT_BYTES) {
        uint16_t units[2] = {unit_at(encoding, input->bytes), 0};
        const size_t available = input->size >= sizeof units ? 2 : 1;
        if (available == 2)
            units[1] = unit_at(encoding, input->bytes + UTF16_UNIT_BYTES);

        ucs4_t character;
        const int used = u16_mbtoucr(&character, units, available);
        if (used < 0) {
            if (used != INCOMPLETE_SEQUENCE || input->is_last)
                decoded.bad_bytes = UTF16_UNIT_BYTES;
            return decoded;
        }
        decoded.size += (size_t)u8_uctomb(output + decoded.size, character, LONGEST_UTF8);
        consume(input, (size_t)used * UTF16_UNIT_BYTES);
    }
    if (input->is_last)
        decoded.bad_bytes = input->size;
    return decoded;
}

struct decoded decode_text(enum encoding encoding, struct undecoded *input, uint8_t *output)
{
    return encoding == ENCODING_UTF8 ? decode_utf8(input, output)
                                     : decode_utf16(encoding, input, output);
}

struct encoding_fault explain_bad_bytes(enum encoding encoding, const uint8_t *bytes)
{
    if (encoding != ENCODING_UTF8)
        return (struct encoding_fault){"the UTF-16 text has half a character here"};

    struct encoding_fault fault;
    if (bytes[0] >= FIRST_LATIN1_GRAPHIC) {
        uint8_t latin1[LONGEST_UTF8 + 1] = {0};
        u8_uctomb(latin1, bytes[0], LONGEST_UTF8);
        snprintf(fault.text, sizeof fault.text,
                 "the byte 0x%02X is not valid UTF-8; in Latin-1 it is \"%s\". "
                 "Save the file as UTF-8",
                 bytes[0], (const char *)latin1);
    } else {
        snprintf(fault.text, sizeof fault.text,
                 "the byte 0x%02X is not valid UTF-8; the file may be Latin-1 or Windows-1252. "
                 "Save it as UTF-8",
                 bytes[0]);
    }
    return fault;
}
