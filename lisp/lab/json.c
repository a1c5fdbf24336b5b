#include "lisp/lab/json.h"

#include "lisp/lab/bytes.h"
#include "lisp/port/encoding.h"

#include <math.h>
#include <stdlib.h>
#include <unistr.h>

static void *allocate_for_json(size_t size)
{
    return need(malloc(size));
}

void prepare_json(void)
{
    json_set_alloc_funcs(allocate_for_json, free);
}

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
