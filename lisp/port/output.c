/* lisp/port/output.c: putting characters, strings and bytes into a port. */
#include "lisp/port/file.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistr.h>

void port_put_non_ascii(struct midden *vm, value port, uint32_t character)
{
    port_make_room(vm, port, LONGEST_UTF8);
    struct port_buffer *buffer = port_buffer(port);
    const int size = u8_uctomb(buffer->bytes + buffer->cursor, character, LONGEST_UTF8);
    port_advance(buffer, buffer->cursor, (size_t)size);
}

void port_put_bytes(struct midden *vm, value port, const void *bytes, size_t size)
{
    ASSERT(port_has(port, PORT_OUTPUT), "the port is for output");
    for (const uint8_t *next = bytes;; port_make_room(vm, port, size)) {
        struct port_buffer *buffer = port_buffer(port);
        const size_t room = buffer->limit - buffer->cursor;
        const size_t part = size < room ? size : room;
        memcpy(buffer->bytes + buffer->cursor, next, part);
        port_advance(buffer, buffer->cursor, part);
        next += part;
        size -= part;
        if (LIKELY(size == 0))
            return;
    }
}

void port_put_substring(struct midden *vm, value port, value string, size_t start, size_t end)
{
    ASSERT(start <= end && end <= string_length(string), "the range is within the string");
    if (!string_is_wide(string)) {
        const uint8_t *characters = narrow_characters(string) + start;
        const size_t ascii = count_ascii(characters, end - start);
        port_put_bytes(vm, port, characters, ascii);
        start += ascii;
    }
    for (size_t i = start; i < end; i++)
        port_put_character(vm, port, string_ref(string, i));
}

void port_flush(struct midden *vm, value port)
{
    if (port_file(port))
        flush_file(vm, port_file(port));
}

void port_flush_eagerly(struct midden *vm, value port)
{
    const struct port_buffer *buffer = port_buffer(port);
    if (port_has(port, PORT_UNBUFFERED) || memrchr(buffer->bytes, '\n', buffer->cursor))
        port_flush(vm, port);
}

void port_write_c(struct midden *vm, value port, const char *text)
{
    port_put_bytes(vm, port, text, strlen(text));
    port_end_write(vm, port);
}

void port_write_string(struct midden *vm, value port, value string)
{
    port_put_substring(vm, port, string, 0, string_length(string));
    port_end_write(vm, port);
}

void port_printf(struct midden *vm, value port, const char *format, ...)
{
    /* Short output allocates nothing, so it can report that memory is exhausted. */
    char on_stack[512];
    char *text = on_stack;
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(on_stack, sizeof on_stack, format, arguments);
    va_end(arguments);
    if (size < 0)
        raise_out_of_memory(vm);

    if ((size_t)size >= sizeof on_stack) {
        text = (char *)object_bytes(make_bytes(vm, TYPE_TEXT, (size_t)size + 1));
        va_start(arguments, format);
        vsnprintf(text, (size_t)size + 1, format, arguments);
        va_end(arguments);
    }
    port_put_bytes(vm, port, text, (size_t)size);
    port_end_write(vm, port);
}

bool port_is_mid_line(value port)
{
    const struct port_buffer *buffer = port_buffer(port);
    if (buffer && buffer->cursor > 0)
        return buffer->bytes[buffer->cursor - 1] != '\n';
    return port_file(port) && port_file(port)->flushed_mid_line;
}
