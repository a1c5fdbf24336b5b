/* lisp/cli/size.h: numbers, sizes and times as people type and read them. */
#ifndef MIDDEN_CLI_SIZE_H
#define MIDDEN_CLI_SIZE_H

#include <stdbool.h>
#include <stdint.h>

/* Decimal digits and nothing else. */
bool parse_count(const char *text, uint64_t *count);

/* Bytes, with an optional fraction and unit: 4096, 64M, 1.5g, "64 MB", 2GiB. K is 1024. */
bool parse_size(const char *text, uint64_t *bytes);

/* Whether `text` is a unit alone, such as "MB". */
bool is_size_unit(const char *text);

struct size_text {
    char text[24];
};

/* "512 bytes", "1.5M" */
struct size_text format_size(uint64_t bytes);
/* "1.25 s", "340 us" */
struct size_text format_seconds(double seconds);

#endif
