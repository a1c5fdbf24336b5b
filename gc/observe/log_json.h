/* gc/observe/log_json.h: JSON, gathered in memory so that it can be written in one piece.
 *
 * Commas are supplied. A `key` is NULL for an element of an array, and at the top.
 */
#ifndef MIDDEN_GC_OBSERVE_LOG_JSON_H
#define MIDDEN_GC_OBSERVE_LOG_JSON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct gc_json {
    char *bytes; /* from malloc */
    size_t size, capacity;
    bool needs_comma;
    bool is_short_of_memory;
};

/* Text that is no value, such as a line end. No comma follows it. */
void gc_json_raw(struct gc_json *json, const char *text);

/* `bracket` is one of "{[" or of "}]". */
void gc_json_open(struct gc_json *json, const char *key, char bracket);
void gc_json_close(struct gc_json *json, char bracket);

/* A byte that is no part of valid UTF-8 becomes U+FFFD. If `text` is NULL, nothing is added. */
void gc_json_string(struct gc_json *json, const char *key, const char *text);
void gc_json_count(struct gc_json *json, const char *key, uint64_t count);
void gc_json_integer(struct gc_json *json, const char *key, int64_t integer);
void gc_json_boolean(struct gc_json *json, const char *key, bool truth);

/* Times are kept whole, so that sums are exact and the locale has no say. */
uint64_t gc_nanoseconds(double seconds);
void gc_json_seconds(struct gc_json *json, const char *key, uint64_t nanoseconds);
void gc_json_microseconds(struct gc_json *json, const char *key, uint64_t nanoseconds);

#endif
