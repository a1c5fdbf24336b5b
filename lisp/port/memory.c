/* lisp/port/memory.c: ports on strings and bytevectors, whose buffers are in the heap. */
#include "lisp/port/file.h"

enum {
    FIRST_OUTPUT_BYTES = 72
};

value make_port(struct midden *vm, unsigned flags, value buffer, value name)
{
    struct port *port = ALLOCATE(vm, TYPE_PORT, struct port);
    port->flags = make_fixnum(flags | PORT_OPEN);
    port->buffer = buffer;
    port->file = wrap_pointer(NULL);
    port->name = name;
    return tag_object(port);
}

static struct port_buffer *make_buffer(struct midden *vm, size_t size)
{
    struct port_buffer *buffer =
        allocate(vm, TYPE_BYTEVECTOR, sizeof *buffer - sizeof buffer->header + size);
    *buffer = (struct port_buffer){.header = buffer->header, .limit = size, .place = FIRST_PLACE};
    return buffer;
}

static value open_input_bytes(struct midden *vm, enum port_flag kind, const void *bytes,
                              size_t size)
{
    struct port_buffer *buffer = make_buffer(vm, size);
    memcpy(buffer->bytes, bytes, size);
    return make_port(vm, PORT_INPUT | kind, tag_object(buffer), FALSE);
}

value open_input_string(struct midden *vm, value string)
{
    if (string_is_ascii(string))
        return open_input_bytes(vm, PORT_TEXTUAL, narrow_characters(string), string_length(string));
    const value text = string_to_text(vm, string);
    return open_input_bytes(vm, PORT_TEXTUAL, text_bytes(text), text_size(text));
}

value open_input_bytevector(struct midden *vm, value bytevector)
{
    return open_input_bytes(vm, PORT_BINARY, object_bytes(bytevector), object_length(bytevector));
}

static value open_output(struct midden *vm, enum port_flag kind)
{
    const value buffer = tag_object(make_buffer(vm, FIRST_OUTPUT_BYTES));
    return make_port(vm, PORT_OUTPUT | kind, buffer, FALSE);
}

value open_output_string(struct midden *vm)
{
    return open_output(vm, PORT_TEXTUAL);
}

value open_output_bytevector(struct midden *vm)
{
    return open_output(vm, PORT_BINARY);
}

value get_output_string(struct midden *vm, value port)
{
    return decode_string(vm, port_output_bytes(port), port_output_size(port));
}

value get_output_bytevector(struct midden *vm, value port)
{
    const value bytevector = make_bytes(vm, TYPE_BYTEVECTOR, port_output_size(port));
    memcpy(object_bytes(bytevector), port_output_bytes(port), port_output_size(port));
    return bytevector;
}

void port_make_room(struct midden *vm, value port, size_t wanted)
{
    const struct port_buffer *old = port_buffer(port);
    if (old->limit - old->cursor >= wanted)
        return;
    if (port_file(port)) {
        flush_file(vm, port_file(port));
        return;
    }
    const size_t needed = old->cursor + wanted;
    struct port_buffer *grown = make_buffer(vm, needed > 2 * old->limit ? needed : 2 * old->limit);
    memcpy(grown->bytes, old->bytes, old->cursor);
    grown->cursor = old->cursor;
    store(vm, &as_port(port)->buffer, tag_object(grown));
}
