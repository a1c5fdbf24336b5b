#include "gc/observe/log_json.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 8192,
    NANOSECONDS_PER_SECOND = 1000000000,
    NANOSECONDS_PER_MICROSECOND = 1000,
};

static void append(struct gc_json *json, const void *bytes, size_t size)
{
    if (json->size + size >= json->capacity) {
        const size_t capacity = 2 * (json->size + size) + FIRST_CAPACITY;
        char *larger = realloc(json->bytes, capacity);
        if (!larger) {
            json->is_short_of_memory = true;
            return;
        }
        json->bytes = larger;
        json->capacity = capacity;
    }
    memcpy(json->bytes + json->size, bytes, size);
    json->size += size;
}

__attribute__((format(printf, 2, 3))) static void append_number(struct gc_json *json,
                                                                const char *format, ...)
{
    char text[48];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    append(json, text, strlen(text));
}

/* The length of the character that `bytes` starts with, or 0 if that is not UTF-8. */
static size_t character_length(const uint8_t *bytes)
{
    static const uint32_t least_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;
    const size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    uint32_t code = bytes[0] & 0x7fu >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < least_of_length[length] || code > 0x10ffff || is_surrogate ? 0 : length;
}

static void append_string(struct gc_json *json, const char *text)
{
    append(json, "\"", 1);
    for (const uint8_t *at = (const uint8_t *)text; *at;) {
        const size_t length = character_length(at);
        if (!length)
            append_number(json, "\\u%04x", 0xfffd);
        else if (*at < ' ' || *at == 0x7f)
            append_number(json, "\\u%04x", *at);
        else if (*at == '"' || *at == '\\')
            append(json, (const uint8_t[]){'\\', *at}, 2);
        else
            append(json, at, length);
        at += length ? length : 1;
    }
    append(json, "\"", 1);
}

static void begin_value(struct gc_json *json, const char *key)
{
    if (json->needs_comma)
        append(json, ",", 1);
    json->needs_comma = true;
    if (!key)
        return;
    append_string(json, key);
    append(json, ":", 1);
}

void gc_json_raw(struct gc_json *json, const char *text)
{
    append(json, text, strlen(text));
    json->needs_comma = false;
}

void gc_json_open(struct gc_json *json, const char *key, char bracket)
{
    begin_value(json, key);
    append(json, &bracket, 1);
    json->needs_comma = false;
}

void gc_json_close(struct gc_json *json, char bracket)
{
    append(json, &bracket, 1);
    json->needs_comma = true;
}

void gc_json_string(struct gc_json *json, const char *key, const char *text)
{
    if (!text)
        return;
    begin_value(json, key);
    append_string(json, text);
}

void gc_json_count(struct gc_json *json, const char *key, uint64_t count)
{
    begin_value(json, key);
    append_number(json, "%" PRIu64, count);
}

void gc_json_integer(struct gc_json *json, const char *key, int64_t integer)
{
    begin_value(json, key);
    append_number(json, "%" PRId64, integer);
}

void gc_json_boolean(struct gc_json *json, const char *key, bool truth)
{
    const char *text = truth ? "true" : "false";
    begin_value(json, key);
    append(json, text, strlen(text));
}

uint64_t gc_nanoseconds(double seconds)
{
    return (uint64_t)(seconds * 2 * NANOSECONDS_PER_SECOND + 1) / 2;
}

void gc_json_seconds(struct gc_json *json, const char *key, uint64_t nanoseconds)
{
    begin_value(json, key);
    append_number(json, "%" PRIu64 ".%09" PRIu64, nanoseconds / NANOSECONDS_PER_SECOND,
                  nanoseconds % NANOSECONDS_PER_SECOND);
}

void gc_json_microseconds(struct gc_json *json, const char *key, uint64_t nanoseconds)
{
    begin_value(json, key);
    append_number(json, "%" PRIu64 ".%03" PRIu64, nanoseconds / NANOSECONDS_PER_MICROSECOND,
                  nanoseconds % NANOSECONDS_PER_MICROSECOND);
}
