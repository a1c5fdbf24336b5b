/* Making and reading JSON without a check at every step. */
#ifndef MIDDEN_LAB_JSON_H
#define MIDDEN_LAB_JSON_H

#include <jansson.h>
#include <stdbool.h>

/* Makes Jansson end the process when memory runs out, so that its results need no checks. */
void prepare_json(void);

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

#endif
