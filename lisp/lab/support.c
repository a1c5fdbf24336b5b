#include "lisp/lab/support.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#include <unistr.h>

enum {
    REPLACEMENT_CHARACTER = 0xfffd
};

void *need(void *pointer)
{
    if (pointer)
        return pointer;
    fputs("midden: out of memory\n", stderr);
    exit(STATUS_ERROR);
}

static void *allocate_for_json(size_t size)
{
    return need(malloc(size));
}

void prepare_json(void)
{
    json_set_alloc_funcs(allocate_for_json, free);
}

/* ---- Text ---------------------------------------------------------------------------------- */

static char *format_list(const char *format, va_list arguments)
{
    char *text;
    return need(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

/* Declares `text`, from the variable arguments that follow `format`. */
#define FORMAT_ARGUMENTS()                                                                         \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    char *const text = format_list(format, arguments);                                             \
    va_end(arguments)

char *formatted(const char *format, ...)
{
    FORMAT_ARGUMENTS();
    return text;
}

void put_harmlessly(const char *text, FILE *file)
{
    const uint8_t *next = (const uint8_t *)text, *const end = next + strlen(text);
    while (next < end) {
        ucs4_t code;
        const int length = u8_mbtouc(&code, next, (size_t)(end - next));
        if (code < ' ' || (code >= 0x7f && code < 0xa0) || code == REPLACEMENT_CHARACTER)
            fputc(code == '\n' || code == '\t' ? ' ' : '?', file);
        else
            fwrite(next, 1, (size_t)length, file);
        next += length;
    }
}

static void say_and_free(char *text)
{
    fputs("midden: ", stderr);
    put_harmlessly(text, stderr);
    fputc('\n', stderr);
    free(text);
}

void warn_user(const char *format, ...)
{
    FORMAT_ARGUMENTS();
    say_and_free(text);
}

void give_up(const char *format, ...)
{
    FORMAT_ARGUMENTS();
    say_and_free(text);
    _exit(STATUS_WRONG_CALL);
}

void add_bytes(struct bytes *bytes, const char *data, size_t length)
{
    if (!bytes->data || bytes->length + length >= bytes->capacity) {
        bytes->capacity = 2 * bytes->length + length + 1;
        bytes->data = need(realloc(bytes->data, bytes->capacity));
    }
    if (length > 0)
        memcpy(bytes->data + bytes->length, data, length);
    bytes->length += length;
    bytes->data[bytes->length] = '\0';
}

void add_text(struct bytes *bytes, const char *format, ...)
{
    FORMAT_ARGUMENTS();
    add_bytes(bytes, text, strlen(text));
    free(text);
}

ssize_t read_some(struct bytes *bytes, int descriptor)
{
    char buffer[64 * 1024];
    const ssize_t length = read(descriptor, buffer, sizeof buffer);
    add_bytes(bytes, buffer, length > 0 ? (size_t)length : 0);
    return length;
}

bool read_all(struct bytes *bytes, int descriptor)
{
    ssize_t length;
    do
        length = read_some(bytes, descriptor);
    while (length > 0 || (length < 0 && errno == EINTR));
    return length == 0;
}

uint64_t add_to_digest(uint64_t digest, const char *data, size_t length)
{
    for (size_t i = 0; i < length; i++)
        digest = (digest ^ (uint8_t)data[i]) * UINT64_C(0x100000001b3);
    return digest;
}

/* ---- JSON ---------------------------------------------------------------------------------- */

json_t *json_from_bytes(const char *data, size_t length)
{
    struct bytes clean = {0};
    for (size_t at = 0; at < length;) {
        ucs4_t code;
        uint8_t encoded[4];
        at += (size_t)u8_mbtouc(&code, (const uint8_t *)data + at, length - at);
        const int size = u8_uctomb(encoded, code ? code : REPLACEMENT_CHARACTER, sizeof encoded);
        add_bytes(&clean, (const char *)encoded, (size_t)size);
    }
    json_t *const string = json_string(clean.data ? clean.data : "");
    free(clean.data);
    return string;
}

json_t *json_from_text(const char *text)
{
    return json_from_bytes(text, strlen(text));
}

json_t *json_from_words(const char *const *words)
{
    json_t *const array = json_array();
    for (; *words; words++)
        json_array_append_new(array, json_from_text(*words));
    return array;
}

const char *text_at(const json_t *object, const char *key)
{
    const char *const text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

bool text_is(const json_t *object, const char *key, const char *text)
{
    return strcmp(text_at(object, key), text) == 0;
}

double amount_of(const json_t *number)
{
    return fmin(fmax(json_number_value(number), 0), 0x1p62);
}

double amount_at(const json_t *object, const char *key)
{
    return amount_of(json_object_get(object, key));
}

void set_text(json_t *object, const char *key, const char *text)
{
    json_object_set_new(object, key, json_from_text(text));
}

void set_real(json_t *object, const char *key, double real)
{
    json_object_set_new(object, key, json_real(real));
}

void set_count(json_t *object, const char *key, double count)
{
    json_object_set_new(object, key, json_integer(llround(count)));
}

void copy_member(json_t *to, const json_t *from, const char *key)
{
    json_t *const member = json_object_get(from, key);
    if (member)
        json_object_set(to, key, member);
}

/* ---- Time ---------------------------------------------------------------------------------- */

double monotonic_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
