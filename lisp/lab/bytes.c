#include "lisp/lab/bytes.h"

#include "lisp/cli/options.h"
#include "lisp/cli/streams.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void *need(void *pointer)
{
    if (pointer)
        return pointer;
    fputs("midden: out of memory\n", standard_error());
    exit(STATUS_ERROR);
}

char *formatted_list(const char *format, va_list arguments)
{
    char *text;
    return need(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *formatted(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *const text = formatted_list(format, arguments);
    va_end(arguments);
    return text;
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
    va_list arguments;
    va_start(arguments, format);
    char *const text = formatted_list(format, arguments);
    va_end(arguments);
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
    for (;;) {
        const ssize_t length = read_some(bytes, descriptor);
        if (length < 0 && errno == EAGAIN)
            (void)poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, -1);
        else if (length == 0 || (length < 0 && errno != EINTR))
            return length == 0;
    }
}

uint64_t add_to_digest(uint64_t digest, const char *data, size_t length)
{
    for (size_t i = 0; i < length; i++)
        digest = (digest ^ (uint8_t)data[i]) * UINT64_C(0x100000001b3);
    return digest;
}
