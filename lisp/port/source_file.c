/* lisp/port/source_file.c: the whole text of a program, which error messages quote from. */
#include "lisp/port/file.h"

#include <fcntl.h>
#include <unistd.h>

enum {
    SMALLEST_READ = 4096
};

static struct undecoded read_to_end(struct midden *vm, int descriptor, const char *name)
{
    const value port = open_output_bytevector(vm);
    for (;;) {
        port_make_room(vm, port, SMALLEST_READ);
        struct port_buffer *buffer = port_buffer(port);
        const size_t got = read_descriptor(vm, descriptor, name, buffer->bytes + buffer->cursor,
                                           buffer->limit - buffer->cursor);
        if (got == 0)
            return (struct undecoded){buffer->bytes, buffer->cursor, .is_last = true};
        buffer->cursor += got;
    }
}

value read_source_descriptor(struct midden *vm, int descriptor, const char *name)
{
    struct undecoded input = read_to_end(vm, descriptor, name);
    const enum encoding encoding = detect_encoding(&input);
    const struct undecoded whole = input;
    uint8_t *utf8 = object_bytes(make_bytes(vm, TYPE_BYTEVECTOR, most_decoded_bytes(input.size)));
    const struct decoded decoded = decode_text(encoding, &input, utf8);
    if (decoded.bad_bytes == 0)
        return decode_string(vm, utf8, decoded.size);

    const struct encoding_fault fault = explain_bad_bytes(encoding, input.bytes);
    const struct place place = advance_place(FIRST_PLACE, utf8, decoded.size);
    const value text = encoding == ENCODING_UTF8 ? decode_string(vm, whole.bytes, whole.size)
                                                 : decode_string(vm, utf8, decoded.size);
    const size_t source = register_source(vm, string_from_c(vm, name), text);
    raise_error_at(vm, ERROR_READ, make_position(source, place.line, place.column), NIL, "%s",
                   fault.text);
}

static void close_descriptor(void *descriptor)
{
    close(*(const int *)descriptor);
}

value read_source_file(struct midden *vm, const char *path)
{
    int descriptor = open_descriptor(vm, path, O_RDONLY);
    struct cleanup cleanup;
    push_cleanup(vm, &cleanup, close_descriptor, &descriptor);
    const value text = read_source_descriptor(vm, descriptor, path);
    pop_cleanup(vm);
    return text;
}
