/* lisp/port/input.c: taking characters, lines and bytes from a port. */
#include "lisp/port/file.h"

#include <unistr.h>

static size_t buffered_size(value port)
{
    return port_buffer(port)->limit - port_buffer(port)->cursor;
}

static const uint8_t *buffered_bytes(value port)
{
    return port_buffer(port)->bytes + port_buffer(port)->cursor;
}

/* Returns the next `size` bytes of the buffer, and moves past them. */
static const uint8_t *take_buffered(value port, size_t size)
{
    ASSERT(size <= buffered_size(port), "the buffer holds this many bytes");
    const uint8_t *bytes = buffered_bytes(port);
    port_buffer(port)->cursor += size;
    return bytes;
}

static bool is_exhausted(const struct file *file)
{
    return !file || (file->at_end && file->undecoded_size == 0);
}

bool port_refill(struct midden *vm, value port)
{
    while (buffered_size(port) == 0 && !is_exhausted(port_file(port)))
        read_into_buffer(vm, port);
    return buffered_size(port) > 0;
}

bool port_is_ready(struct midden *vm, value port)
{
    const struct file *file = port_file(port);
    while (buffered_size(port) == 0 && !is_exhausted(file)) {
        /* As many bytes as the longest character has hold one, or an error. */
        if (file->undecoded_size >= LONGEST_UTF8)
            return true;
        if (!can_read_now(file))
            return false;
        read_into_buffer(vm, port);
    }
    return true;
}

value port_take_end(value port)
{
    if (port_file(port))
        port_file(port)->at_end = false;
    return END_OF_FILE;
}

int32_t port_peek_non_ascii(value port)
{
    ASSERT(buffered_size(port) > 0, "the buffer holds a character");
    ucs4_t character;
    u8_mbtouc_unsafe(&character, buffered_bytes(port), buffered_size(port));
    return (int32_t)character;
}

int32_t port_read_non_ascii(value port)
{
    ucs4_t character;
    const int size = u8_mbtouc_unsafe(&character, buffered_bytes(port), buffered_size(port));
    take_buffered(port, (size_t)size);
    return (int32_t)character;
}

struct place advance_place(struct place place, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        const uint8_t byte = bytes[i];
        if (byte == '\n' || byte == '\r') {
            place.line += byte == '\r' || !place.after_return;
            place.column = 1;
        } else {
            place.column += !is_continuation_byte(byte);
        }
        place.after_return = byte == '\r';
    }
    return place;
}

struct place port_place(value port)
{
    struct port_buffer *buffer = port_buffer(port);
    buffer->place = advance_place(buffer->place, buffer->bytes + buffer->counted,
                                  buffer->cursor - buffer->counted);
    buffer->counted = buffer->cursor;
    return buffer->place;
}

/* How many of the buffered bytes belong to the string being read. `most` counts down the
 * characters that may still be taken, and is 0 once the string is complete. */
typedef size_t text_measure(const uint8_t *bytes, size_t size, size_t *most);

static size_t measure_line(const uint8_t *bytes, size_t size, size_t *most)
{
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == '\n' || bytes[i] == '\r') {
            *most = 0;
            return i;
        }
    }
    return size;
}

static size_t measure_characters(const uint8_t *bytes, size_t size, size_t *most)
{
    size_t i = 0;
    for (; i<size && * most> 0; --*most) {
        do
            i++;
        while (i < size && is_continuation_byte(bytes[i]));
    }
    return i;
}

/* Only a string that spans buffers is gathered in a second port. */
static value read_measured(struct midden *vm, value port, text_measure *measure, size_t most)
{
    value gathered = FALSE;
    while (most > 0 && port_has_input(vm, port)) {
        const size_t size = measure(buffered_bytes(port), buffered_size(port), &most);
        if (gathered == FALSE && (most == 0 || port_is_in_memory(port)))
            return decode_string(vm, take_buffered(port, size), size);
        if (gathered == FALSE)
            gathered = open_output_string(vm);
        port_put_bytes(vm, gathered, take_buffered(port, size), size);
    }
    return gathered == FALSE ? port_take_end(port) : get_output_string(vm, gathered);
}

/* It does not wait to see whether an LF follows a CR. */
static void skip_line_end(value port)
{
    if (buffered_size(port) == 0 || *take_buffered(port, 1) != '\r')
        return;
    if (buffered_size(port) > 0)
        take_buffered(port, *buffered_bytes(port) == '\n');
    else if (port_file(port))
        port_file(port)->skips_newline = true;
}

value port_read_line(struct midden *vm, value port)
{
    const value line = read_measured(vm, port, measure_line, SIZE_MAX);
    skip_line_end(port);
    return line;
}

value port_read_string(struct midden *vm, value port, size_t most)
{
    return most == 0 ? make_string(vm, 0, false)
                     : read_measured(vm, port, measure_characters, most);
}

/* Waits for input, and returns how much of it is at hand, up to `most`. */
static size_t await_bytes(struct midden *vm, value port, size_t most)
{
    if (most == 0 || !port_has_input(vm, port))
        return 0;
    return most < buffered_size(port) ? most : buffered_size(port);
}

size_t port_read_bytes(struct midden *vm, value port, uint8_t *bytes, size_t size)
{
    size_t done = 0;
    for (size_t part; (part = await_bytes(vm, port, size - done)) > 0; done += part)
        memcpy(bytes + done, take_buffered(port, part), part);
    return done;
}

value port_read_bytevector(struct midden *vm, value port, size_t most)
{
    if (most > 0 && !port_has_input(vm, port))
        return port_take_end(port);
    if (most <= buffered_size(port)) {
        const value bytevector = make_bytes(vm, TYPE_BYTEVECTOR, most);
        port_read_bytes(vm, port, object_bytes(bytevector), most);
        return bytevector;
    }
    /* `most` may be far more than there is, so room is taken as the bytes arrive. */
    const value gathered = open_output_bytevector(vm);
    for (size_t part; (part = await_bytes(vm, port, most)) > 0; most -= part)
        port_put_bytes(vm, gathered, take_buffered(port, part), part);
    return get_output_bytevector(vm, gathered);
}
