/* lisp/primitives/input.c: reading from ports (R7RS section 6.13.2). */
#include "lisp/primitives/ports.h"
#include "lisp/read/read.h"

enum {
    TEXT_SOURCE = PORT_INPUT | PORT_TEXTUAL,
    BYTE_SOURCE = PORT_INPUT | PORT_BINARY,
};

DEFINE_PRIMITIVE(eof_object, "eof-object", "scheme base", ARITY(0, 0),
                 "(eof-object) returns the object that stands for the end of input.")
{
    return END_OF_FILE;
}

DEFINE_PRIMITIVE(is_eof_object, "eof-object?", "scheme base", ARITY(1, 1),
                 "(eof-object? obj) tells whether obj stands for the end of input.")
{
    return make_boolean(args[0] == END_OF_FILE);
}

/* ---- Text ------------------------------------------------------------------------------------ */

DEFINE_PRIMITIVE(read, "read", "scheme read", ARITY(0, 1),
                 "(read [port]) returns the next datum that is written on port, or the eof object.")
{
    return read_datum(vm, optional_port(vm, args, count, 0, TEXT_SOURCE));
}

DEFINE_PRIMITIVE(read_character, "read-char", "scheme base", ARITY(0, 1),
                 "(read-char [port]) takes the next character, or returns the eof object.")
{
    const value port = optional_port(vm, args, count, 0, TEXT_SOURCE);
    const int32_t character = port_read_character(vm, port);
    return character == END_OF_INPUT ? port_take_end(port) : make_character((uint32_t)character);
}

DEFINE_PRIMITIVE(peek_character, "peek-char", "scheme base", ARITY(0, 1),
                 "(peek-char [port]) returns what read-char would, but leaves it on port.")
{
    const value port = optional_port(vm, args, count, 0, TEXT_SOURCE);
    const int32_t character = port_peek_character(vm, port);
    return character == END_OF_INPUT ? END_OF_FILE : make_character((uint32_t)character);
}

DEFINE_PRIMITIVE(is_character_ready, "char-ready?", "scheme base", ARITY(0, 1),
                 "(char-ready? [port]) tells whether read-char would return without waiting.")
{
    return make_boolean(port_is_ready(vm, optional_port(vm, args, count, 0, TEXT_SOURCE)));
}

DEFINE_PRIMITIVE(read_line, "read-line", "scheme base", ARITY(0, 1),
                 "(read-line [port]) returns the next line without its LF, CR or CR LF, "
                 "or the eof object.")
{
    return port_read_line(vm, optional_port(vm, args, count, 0, TEXT_SOURCE));
}

DEFINE_PRIMITIVE(read_string, "read-string", "scheme base", ARITY(1, 2),
                 "(read-string k [port]) returns the next k characters, those that are left, "
                 "or the eof object.")
{
    const size_t most = expect_size(vm, args[0]);
    return port_read_string(vm, optional_port(vm, args, count, 1, TEXT_SOURCE), most);
}

/* ---- Bytes ----------------------------------------------------------------------------------- */

DEFINE_PRIMITIVE(read_byte, "read-u8", "scheme base", ARITY(0, 1),
                 "(read-u8 [port]) takes the next byte, or returns the eof object.")
{
    const value port = optional_port(vm, args, count, 0, BYTE_SOURCE);
    const int32_t byte = port_read_byte(vm, port);
    return byte == END_OF_INPUT ? port_take_end(port) : make_fixnum(byte);
}

DEFINE_PRIMITIVE(peek_byte, "peek-u8", "scheme base", ARITY(0, 1),
                 "(peek-u8 [port]) returns what read-u8 would, but leaves it on port.")
{
    const int32_t byte = port_peek_byte(vm, optional_port(vm, args, count, 0, BYTE_SOURCE));
    return byte == END_OF_INPUT ? END_OF_FILE : make_fixnum(byte);
}

DEFINE_PRIMITIVE(is_byte_ready, "u8-ready?", "scheme base", ARITY(0, 1),
                 "(u8-ready? [port]) tells whether read-u8 would return without waiting.")
{
    return make_boolean(port_is_ready(vm, optional_port(vm, args, count, 0, BYTE_SOURCE)));
}

DEFINE_PRIMITIVE(read_bytevector, "read-bytevector", "scheme base", ARITY(1, 2),
                 "(read-bytevector k [port]) returns the next k bytes, those that are left, "
                 "or the eof object.")
{
    const size_t most = expect_size(vm, args[0]);
    return port_read_bytevector(vm, optional_port(vm, args, count, 1, BYTE_SOURCE), most);
}

DEFINE_PRIMITIVE(read_into_bytevector, "read-bytevector!", "scheme base", ARITY(1, 4),
                 "(read-bytevector! bytevector [port [start [end]]]) reads into bytevector, and "
                 "returns the number of bytes or the eof object.")
{
    const value bytevector = expect_bytevector(vm, args[0]);
    const value port = optional_port(vm, args, count, 1, BYTE_SOURCE);
    const struct range range = expect_range(vm, args, count, 2, object_length(bytevector));
    const size_t wanted = range.end - range.start;
    const size_t got = port_read_bytes(vm, port, object_bytes(bytevector) + range.start, wanted);
    return got == 0 && wanted > 0 ? port_take_end(port) : make_fixnum((intptr_t)got);
}
