/* lisp/primitives/output.c: writing to ports (R7RS section 6.13.3). */
#include "lisp/port/terminal.h"
#include "lisp/primitives/ports.h"
#include "lisp/write/write.h"

enum {
    TEXT_SINK = PORT_OUTPUT | PORT_TEXTUAL,
    BYTE_SINK = PORT_OUTPUT | PORT_BINARY,
};

static inline value finish(struct midden *vm, value port)
{
    port_end_write(vm, port);
    return UNSPECIFIED;
}

/* ---- Data ------------------------------------------------------------------------------------ */

static value write_in_style(struct midden *vm, const value *args, size_t count,
                            enum write_style style)
{
    write_value(vm, optional_port(vm, args, count, 1, TEXT_SINK), args[0], style);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(display, "display", "scheme write", ARITY(1, 2),
                 "(display obj [port]) writes obj for people: strings and characters stand bare.")
{
    return write_in_style(vm, args, count, STYLE_DISPLAY);
}

DEFINE_PRIMITIVE(write, "write", "scheme write", ARITY(1, 2),
                 "(write obj [port]) writes obj so that read can read it, with labels for cycles.")
{
    return write_in_style(vm, args, count, STYLE_WRITE);
}

DEFINE_PRIMITIVE(write_shared, "write-shared", "scheme write", ARITY(1, 2),
                 "(write-shared obj [port]) is like write, but labels all that is shared.")
{
    return write_in_style(vm, args, count, STYLE_SHARED);
}

DEFINE_PRIMITIVE(write_simple, "write-simple", "scheme write", ARITY(1, 2),
                 "(write-simple obj [port]) is like write, but labels nothing, not even a cycle.")
{
    return write_in_style(vm, args, count, STYLE_SIMPLE);
}

/* ---- Text and bytes -------------------------------------------------------------------------- */

DEFINE_PRIMITIVE(newline, "newline", "scheme base", ARITY(0, 1), "(newline [port]) ends the line.")
{
    const value port = optional_port(vm, args, count, 0, TEXT_SINK);
    port_put_byte(vm, port, '\n');
    return finish(vm, port);
}

DEFINE_PRIMITIVE(write_character, "write-char", "scheme base", ARITY(1, 2),
                 "(write-char char [port]) writes the character itself.")
{
    const uint32_t character = expect_character(vm, args[0]);
    const value port = optional_port(vm, args, count, 1, TEXT_SINK);
    port_put_character(vm, port, character);
    return finish(vm, port);
}

DEFINE_PRIMITIVE(write_string, "write-string", "scheme base", ARITY(1, 4),
                 "(write-string string [port [start [end]]]) writes the characters of string.")
{
    const value string = expect_string(vm, args[0]);
    const value port = optional_port(vm, args, count, 1, TEXT_SINK);
    const struct range range = expect_range(vm, args, count, 2, string_length(string));
    port_put_substring(vm, port, string, range.start, range.end);
    return finish(vm, port);
}

DEFINE_PRIMITIVE(write_byte, "write-u8", "scheme base", ARITY(1, 2),
                 "(write-u8 byte [port]) writes one byte.")
{
    const uint8_t byte = expect_byte(vm, args[0]);
    const value port = optional_port(vm, args, count, 1, BYTE_SINK);
    port_put_byte(vm, port, byte);
    return finish(vm, port);
}

DEFINE_PRIMITIVE(write_bytevector, "write-bytevector", "scheme base", ARITY(1, 4),
                 "(write-bytevector bytevector [port [start [end]]]) writes its bytes.")
{
    const value bytevector = expect_bytevector(vm, args[0]);
    const value port = optional_port(vm, args, count, 1, BYTE_SINK);
    const struct range range = expect_range(vm, args, count, 2, object_length(bytevector));
    port_put_bytes(vm, port, object_bytes(bytevector) + range.start, range.end - range.start);
    return finish(vm, port);
}

DEFINE_PRIMITIVE(flush_output_port, "flush-output-port", "scheme base", ARITY(0, 1),
                 "(flush-output-port [port]) hands the output that port holds back to the system.")
{
    port_flush(vm, optional_port(vm, args, count, 0, PORT_OUTPUT));
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(
    write_short_line, "%write-short-line", INTERNAL, ARITY(3, 3),
    "(%write-short-line margin obj port) writes the start of obj on a line of its own.")
{
    const value port = args[2];
    if (port_is_mid_line(port))
        port_put_byte(vm, port, '\n');
    port_write_string(vm, port, args[0]);
    write_shortened(vm, port, args[1], STYLE_WRITE, port_columns(port) * 3 / 4);
    port_write_c(vm, port, "\n");
    return UNSPECIFIED;
}
