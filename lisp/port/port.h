/* lisp/port/port.h: ports on strings, bytevectors and files.
 *
 * Every port is a buffer of bytes with a cursor, so one inline path serves them all. Text is held
 * as UTF-8 whatever it came from, and the buffer of a textual input port holds only whole, valid
 * characters. Ports differ in what happens at the buffer's end: one in memory grows or ends, one
 * on a file is flushed or refilled.
 */
#ifndef MIDDEN_PORT_PORT_H
#define MIDDEN_PORT_PORT_H

#include "lisp/port/encoding.h"

#include <stdatomic.h>

enum port_flag {
    PORT_INPUT = 1 << 0,
    PORT_OUTPUT = 1 << 1,
    PORT_TEXTUAL = 1 << 2,
    PORT_BINARY = 1 << 3,
    PORT_OPEN = 1 << 4,
    PORT_FOLD_CASE = 1 << 5,     /* the reader has met #!fold-case */
    PORT_LINE_BUFFERED = 1 << 6, /* see port_end_write() */
    PORT_UNBUFFERED = 1 << 7,
};

/* Lines and columns count from 1, in characters. */
struct place {
    size_t line, column;
    bool after_return; /* so that CR LF counts as one line end */
};

#define FIRST_PLACE ((struct place){.line = 1, .column = 1})

/* In the heap for a port in memory. That of a file comes from malloc, so that it can be flushed
 * without finding its port. */
struct port_buffer {
    gc_word header;
    size_t cursor;
    size_t limit;       /* the end of the input, or of the room for output */
    size_t counted;     /* lines are counted only on demand, and up to here so far */
    struct place place; /* of the byte at `counted` */
    uint8_t bytes[];
};

struct port {
    gc_word header;
    value flags;  /* a fixnum of enum port_flag */
    value buffer; /* a reference or a C pointer to a struct port_buffer */
    value file;   /* a C pointer to a struct file while there is one, else 0 */
    value name;   /* a string, or FALSE for a port in memory */
};

static inline bool is_port(value v)
{
    return has_type(v, TYPE_PORT);
}

static inline struct port *as_port(value v)
{
    ASSERT(is_port(v), "the value is a port");
    return untag_object(v);
}

/* Whether it has all of `flags`. */
static inline bool port_has(value port, unsigned flags)
{
    return (as_port(port)->flags & make_fixnum(flags)) == make_fixnum(flags);
}

static inline void port_set_flag(value port, enum port_flag flag, bool on)
{
    const value others = as_port(port)->flags & ~make_fixnum(flag);
    as_port(port)->flags = on ? others | make_fixnum(flag) : others;
}

static inline struct port_buffer *port_buffer(value port)
{
    return (struct port_buffer *)gc_address_of(as_port(port)->buffer);
}

/* ---- The ports of an interpreter ------------------------------------------------------------- */

/* Makes vm->ports, and the standard ports in their three roots. */
void ports_initialise(struct midden *vm);
/* Flushes what it can and closes the files. Never raises; fine if ports_initialise() failed. */
void ports_destroy(struct midden *vm);
/* Raises ERROR_FILE, after trying all, if any output was lost that no error has told of. A closed
 * pipe on standard output does not count. */
void flush_all_ports(struct midden *vm);
/* Likewise, but leaves a failure for that to raise. A signal handler may call it: see transfer.h.
 */
void flush_ports_quietly(struct midden *vm);
/* Closes an open file port that has died; see finalize.h. Never raises. */
void close_unreachable_port(struct midden *vm, value port);

/* ---- Opening and closing --------------------------------------------------------------------- */

value open_input_string(struct midden *vm, value string);
value open_input_bytevector(struct midden *vm, value bytevector);
value open_output_string(struct midden *vm);
value open_output_bytevector(struct midden *vm);
value get_output_string(struct midden *vm, value port);
value get_output_bytevector(struct midden *vm, value port);

/* The bytes written to a port in memory stay valid until the next write. */
static inline const char *port_output_bytes(value port)
{
    ASSERT(port_has(port, PORT_OUTPUT), "the port is for output");
    return (const char *)port_buffer(port)->bytes;
}

static inline size_t port_output_size(value port)
{
    return port_buffer(port)->cursor;
}

static inline bool port_is_in_memory(value port)
{
    return as_port(port)->name == FALSE;
}

/* Before the umask. */
enum {
    NEW_FILE_PERMISSIONS = 0666,
    ALL_PERMISSIONS = 0777,
};

/* `path` is a string; `flags` has a direction, and PORT_TEXTUAL or PORT_BINARY. */
value open_file_port(struct midden *vm, value path, unsigned flags);
/* The string `path` for the system; raises ERROR_FILE if it holds a NUL. */
const char *path_to_c(struct midden *vm, value path);

/* A closed standard port keeps its descriptor, and C code can still write to it. */
void close_port(struct midden *vm, value port);

/* The decoded text, as a string. They raise ERROR_FILE if it is unreadable, and ERROR_READ with
 * the place if it is neither UTF-8 nor UTF-16. The descriptor stays open. */
value read_source_file(struct midden *vm, const char *path);
value read_source_descriptor(struct midden *vm, int descriptor, const char *name);

/* ---- Input ----------------------------------------------------------------------------------- */

enum {
    END_OF_INPUT = -1
};

bool port_refill(struct midden *vm, value port);

/* Waits until the buffer has input; false at the end. */
static inline bool port_has_input(struct midden *vm, value port)
{
    ASSERT(port_has(port, PORT_INPUT), "the port is for input");
    const struct port_buffer *buffer = port_buffer(port);
    return LIKELY(buffer->cursor < buffer->limit) || port_refill(vm, port);
}

static inline int32_t port_peek_byte(struct midden *vm, value port)
{
    if (!port_has_input(vm, port))
        return END_OF_INPUT;
    const struct port_buffer *buffer = port_buffer(port);
    return buffer->bytes[buffer->cursor];
}

static inline int32_t port_read_byte(struct midden *vm, value port)
{
    const int32_t byte = port_peek_byte(vm, port);
    if (byte != END_OF_INPUT)
        port_buffer(port)->cursor++;
    return byte;
}

int32_t port_peek_non_ascii(value port);
int32_t port_read_non_ascii(value port);

static inline int32_t port_peek_character(struct midden *vm, value port)
{
    const int32_t byte = port_peek_byte(vm, port);
    return LIKELY(byte < FIRST_NON_ASCII) ? byte : port_peek_non_ascii(port);
}

static inline int32_t port_read_character(struct midden *vm, value port)
{
    const int32_t byte = port_peek_byte(vm, port);
    if (UNLIKELY(byte >= FIRST_NON_ASCII))
        return port_read_non_ascii(port);
    if (byte != END_OF_INPUT)
        port_buffer(port)->cursor++;
    return byte;
}

/* Returns END_OF_FILE. A terminal can go on after an end, once that has been taken so. */
value port_take_end(value port);

/* Each returns a string or a bytevector, or END_OF_FILE. */
value port_read_line(struct midden *vm, value port);
value port_read_string(struct midden *vm, value port, size_t most);
value port_read_bytevector(struct midden *vm, value port, size_t most);
/* Returns less than `size` only at the end. */
size_t port_read_bytes(struct midden *vm, value port, uint8_t *bytes, size_t size);

/* Whether a read would return without waiting. */
bool port_is_ready(struct midden *vm, value port);

/* Of the next character of a textual input port. */
struct place port_place(value port);

/* ---- Output ------------------------------------------------------------------------------------
 *
 * The `put` functions only fill the buffer; a series of them ends with port_end_write(). The
 * `write` functions do both.
 */

/* Leaves room for `wanted` bytes; in the buffer of a file, for as many of them as it can hold. */
void port_make_room(struct midden *vm, value port, size_t wanted);

/* Moves the cursor from `start` over bytes that are in place, since a signal may flush them. */
static inline void port_advance(struct port_buffer *buffer, size_t start, size_t size)
{
    atomic_signal_fence(memory_order_release);
    buffer->cursor = start + size;
}

static inline void port_put_byte(struct midden *vm, value port, uint8_t byte)
{
    ASSERT(port_has(port, PORT_OUTPUT), "the port is for output");
    if (UNLIKELY(port_buffer(port)->cursor == port_buffer(port)->limit))
        port_make_room(vm, port, 1);
    struct port_buffer *buffer = port_buffer(port);
    ASSERT(buffer->cursor < buffer->limit, "the buffer has room");
    const size_t start = buffer->cursor;
    buffer->bytes[start] = byte;
    port_advance(buffer, start, 1);
}

void port_put_non_ascii(struct midden *vm, value port, uint32_t character);

static inline void port_put_character(struct midden *vm, value port, uint32_t character)
{
    if (LIKELY(character < FIRST_NON_ASCII))
        port_put_byte(vm, port, (uint8_t)character);
    else
        port_put_non_ascii(vm, port, character);
}

void port_put_bytes(struct midden *vm, value port, const void *bytes, size_t size);
void port_put_substring(struct midden *vm, value port, value string, size_t start, size_t end);

void port_flush(struct midden *vm, value port);
void port_flush_eagerly(struct midden *vm, value port);

/* Flushes standard error, and finished lines to a terminal. */
static inline void port_end_write(struct midden *vm, value port)
{
    if (UNLIKELY(as_port(port)->flags & make_fixnum(PORT_LINE_BUFFERED | PORT_UNBUFFERED)))
        port_flush_eagerly(vm, port);
}

void port_write_c(struct midden *vm, value port, const char *text);
void port_write_string(struct midden *vm, value port, value string);
PRINTF_LIKE(3) void port_printf(struct midden *vm, value port, const char *format, ...);

/* Whether something was written since the last newline. */
bool port_is_mid_line(value port);

#endif
