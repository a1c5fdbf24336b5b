/* Memory, messages, text and JSON as all of the laboratory uses them. */
#ifndef MIDDEN_LAB_SUPPORT_H
#define MIDDEN_LAB_SUPPORT_H

#include "lisp/cli/options.h"
#include "lisp/cli/size.h"
#include "lisp/primitives/gc.h"

#include <jansson.h>
#include <stdio.h>

/* Ends the process if `pointer` is NULL. */
__attribute__((returns_nonnull)) void *need(void *pointer);

/* Makes Jansson end the process when memory runs out, so that its results need no checks. */
void prepare_json(void);

/* The result is from malloc. */
PRINTF_LIKE(1) char *formatted(const char *format, ...);

/* A line on standard error. give_up() then ends the process as after a wrong call. */
PRINTF_LIKE(1) void warn_user(const char *format, ...);
PRINTF_LIKE(1) noreturn void give_up(const char *format, ...);

/* Writes text from outside so that it cannot steer a terminal. */
void put_harmlessly(const char *text, FILE *file);

struct bytes {
    char *data; /* from malloc, and ends with a zero; NULL until something is added */
    size_t length, capacity;
};

void add_bytes(struct bytes *bytes, const char *data, size_t length);
PRINTF_LIKE(2) void add_text(struct bytes *bytes, const char *format, ...);

/* Adds the result of one read(), and returns it. */
ssize_t read_some(struct bytes *bytes, int descriptor);
bool read_all(struct bytes *bytes, int descriptor);

/* FNV-1a, to be continued from EMPTY_DIGEST. */
#define EMPTY_DIGEST UINT64_C(0xcbf29ce484222325)
uint64_t add_to_digest(uint64_t digest, const char *data, size_t length);

/* A JSON string from any bytes: zeros and what is not UTF-8 become U+FFFD. */
json_t *json_from_bytes(const char *data, size_t length);
json_t *json_from_text(const char *text);
json_t *json_from_words(const char *const *words);

/* Files may be cut or edited, so a member that is missing or of another type is "" or 0. An
 * amount is never negative, and fits an integer. */
const char *text_at(const json_t *object, const char *key);
bool text_is(const json_t *object, const char *key, const char *text);
double amount_of(const json_t *number);
double amount_at(const json_t *object, const char *key);

void set_text(json_t *object, const char *key, const char *text);
void set_real(json_t *object, const char *key, double real);
void set_count(json_t *object, const char *key, double count);
void copy_member(json_t *to, const json_t *from, const char *key);

#define FOR_EACH(item, array)                                                                      \
    for (size_t item##_index = 0; item##_index < json_array_size(array); item##_index++)           \
        for (json_t * (item) = json_array_get(array, item##_index); (item); (item) = NULL)

double monotonic_seconds(void);

#endif
