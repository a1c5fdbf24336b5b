/* lisp/primitives/ports.c: kinds of ports, closing them, and ports in memory (R7RS 6.13.1). */
#include "lisp/primitives/ports.h"

void raise_wrong_port(struct midden *vm, unsigned flags, value got)
{
    if (is_port(got) && port_has(got, flags & ~(unsigned)PORT_OPEN))
        raise_wrong_type(vm, "a port that is still open", got);
    const char *article = "an";
    if (flags & (PORT_TEXTUAL | PORT_BINARY))
        article = flags & PORT_TEXTUAL ? "a textual" : "a binary";
    if (!(flags & (PORT_INPUT | PORT_OUTPUT)))
        raise_wrong_type(vm, "a port", got);
    raise_error(vm, list1(vm, got), "expected %s %s port, got", article,
                flags & PORT_INPUT ? "input" : "output");
}

static value is_port_with(value v, unsigned flags)
{
    return make_boolean(is_port(v) && port_has(v, flags));
}

DEFINE_PRIMITIVE(is_port, "port?", "scheme base", ARITY(1, 1),
                 "(port? obj) tells whether obj is a port.")
{
    return make_boolean(is_port(args[0]));
}

DEFINE_PRIMITIVE(is_input_port, "input-port?", "scheme base", ARITY(1, 1),
                 "(input-port? obj) tells whether obj is a port to read from.")
{
    return is_port_with(args[0], PORT_INPUT);
}

DEFINE_PRIMITIVE(is_output_port, "output-port?", "scheme base", ARITY(1, 1),
                 "(output-port? obj) tells whether obj is a port to write to.")
{
    return is_port_with(args[0], PORT_OUTPUT);
}

DEFINE_PRIMITIVE(is_textual_port, "textual-port?", "scheme base", ARITY(1, 1),
                 "(textual-port? obj) tells whether obj is a port for characters.")
{
    return is_port_with(args[0], PORT_TEXTUAL);
}

DEFINE_PRIMITIVE(is_binary_port, "binary-port?", "scheme base", ARITY(1, 1),
                 "(binary-port? obj) tells whether obj is a port for bytes.")
{
    return is_port_with(args[0], PORT_BINARY);
}

DEFINE_PRIMITIVE(is_input_port_open, "input-port-open?", "scheme base", ARITY(1, 1),
                 "(input-port-open? port) tells whether port can still be read from.")
{
    return is_port_with(expect_port(vm, args[0], 0), PORT_INPUT | PORT_OPEN);
}

DEFINE_PRIMITIVE(is_output_port_open, "output-port-open?", "scheme base", ARITY(1, 1),
                 "(output-port-open? port) tells whether port can still be written to.")
{
    return is_port_with(expect_port(vm, args[0], 0), PORT_OUTPUT | PORT_OPEN);
}

DEFINE_PRIMITIVE(close_port, "close-port", "scheme base", ARITY(1, 1),
                 "(close-port port) flushes and closes port, unless it is closed already.")
{
    close_port(vm, expect_port(vm, args[0], 0));
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(close_input_port, "close-input-port", "scheme base", ARITY(1, 1),
                 "(close-input-port port) closes an input port.")
{
    close_port(vm, expect_port(vm, args[0], PORT_INPUT));
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(close_output_port, "close-output-port", "scheme base", ARITY(1, 1),
                 "(close-output-port port) flushes and closes an output port.")
{
    close_port(vm, expect_port(vm, args[0], PORT_OUTPUT));
    return UNSPECIFIED;
}

/* ---- Ports in memory ------------------------------------------------------------------------- */

DEFINE_PRIMITIVE(open_input_string, "open-input-string", "scheme base", ARITY(1, 1),
                 "(open-input-string string) returns a port that reads the characters of string.")
{
    return open_input_string(vm, expect_string(vm, args[0]));
}

DEFINE_PRIMITIVE(open_input_bytevector, "open-input-bytevector", "scheme base", ARITY(1, 1),
                 "(open-input-bytevector bytevector) returns a port that reads its bytes.")
{
    return open_input_bytevector(vm, expect_bytevector(vm, args[0]));
}

DEFINE_PRIMITIVE(open_output_string, "open-output-string", "scheme base", ARITY(0, 0),
                 "(open-output-string) returns a port that gathers what get-output-string returns.")
{
    return open_output_string(vm);
}

DEFINE_PRIMITIVE(open_output_bytevector, "open-output-bytevector", "scheme base", ARITY(0, 0),
                 "(open-output-bytevector) returns a port that gathers what "
                 "get-output-bytevector returns.")
{
    return open_output_bytevector(vm);
}

static bool gathers(value v, enum port_flag kind)
{
    return is_port(v) && port_has(v, PORT_OUTPUT | kind) && port_is_in_memory(v);
}

DEFINE_PRIMITIVE(get_output_string, "get-output-string", "scheme base", ARITY(1, 1),
                 "(get-output-string port) returns all the characters written to port so far.")
{
    expect(vm, gathers(args[0], PORT_TEXTUAL), "a port from open-output-string", args[0]);
    return get_output_string(vm, args[0]);
}

DEFINE_PRIMITIVE(get_output_bytevector, "get-output-bytevector", "scheme base", ARITY(1, 1),
                 "(get-output-bytevector port) returns all the bytes written to port so far.")
{
    expect(vm, gathers(args[0], PORT_BINARY), "a port from open-output-bytevector", args[0]);
    return get_output_bytevector(vm, args[0]);
}
