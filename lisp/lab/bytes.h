/* Text and bytes in memory from malloc. The process ends if there is no more. */
#ifndef MIDDEN_LAB_BYTES_H
#define MIDDEN_LAB_BYTES_H

#include "lisp/object/error.h"

#include <stdarg.h>
#include <sys/types.h>

/* Ends the process if `pointer` is NULL. */
__attribute__((returns_nonnull)) void *need(void *pointer);

/* The result is from malloc. */
PRINTF_LIKE(1) char *formatted(const char *format, ...);
char *formatted_list(const char *format, va_list arguments);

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

#endif
