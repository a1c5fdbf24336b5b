/* lisp/port/descriptor.c: moving bytes between a file's buffer and the system. */
#include "lisp/port/file.h"
#include "lisp/port/transfer.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum {
    NO_WAIT = 0,
    WAIT_FOREVER = -1,
};

static bool has_input(int descriptor, int timeout)
{
    struct pollfd request = {.fd = descriptor, .events = POLLIN};
    return poll(&request, 1, timeout) > 0;
}

/* ---- Reading --------------------------------------------------------------------------------- */

bool can_read_now(const struct file *file)
{
    return has_input(file->descriptor, NO_WAIT);
}

size_t read_descriptor(struct midden *vm, int descriptor, const char *name, uint8_t *bytes,
                       size_t size)
{
    for (;;) {
        poll_interrupt(vm);
        const ssize_t got = read(descriptor, bytes, size);
        if (got >= 0)
            return (size_t)got;
        if (errno == EAGAIN)
            has_input(descriptor, WAIT_FOREVER);
        else if (errno != EINTR)
            raise_error_of_kind(vm, ERROR_FILE, NIL, "cannot read %.1000s: %s", name,
                                strerror(errno));
    }
}

static size_t read_file(struct midden *vm, struct file *file, uint8_t *bytes, size_t size)
{
    /* Whoever is to answer must see the prompt first. */
    struct file *prompt = vm->ports->standard_output;
    if (prompt->buffer->cursor > 0 && (file->is_standard || isatty(file->descriptor)))
        flush_file(vm, prompt);
    const size_t got = read_descriptor(vm, file->descriptor, file->name, bytes, size);
    file->at_end = got == 0;
    return got;
}

static void keep_undecoded(struct file *file, const uint8_t *bytes, size_t size)
{
    memmove(file->undecoded, bytes, size);
    file->undecoded_size = size;
}

/* Invalid bytes are reported once the text before them is read, and then passed over. */
static void decode_into_buffer(struct midden *vm, struct file *file)
{
    struct undecoded input = {file->undecoded, file->undecoded_size, .is_last = file->at_end};
    if (input.size == 0)
        return;
    if (file->encoding == ENCODING_UNDECIDED)
        file->encoding = detect_encoding(&input);
    if (file->encoding == ENCODING_UNDECIDED)
        return;

    const struct decoded decoded = decode_text(file->encoding, &input, file->buffer->bytes);
    file->buffer->limit = decoded.size;
    if (decoded.size > 0 || decoded.bad_bytes == 0) {
        keep_undecoded(file, input.bytes, input.size);
        return;
    }
    const struct encoding_fault fault = explain_bad_bytes(file->encoding, input.bytes);
    keep_undecoded(file, input.bytes + decoded.bad_bytes, input.size - decoded.bad_bytes);
    const struct place place = file->buffer->place;
    file->buffer->place.column++;
    raise_error_of_kind(vm, ERROR_READ, NIL, "%.1000s:%zu:%zu: %s", file->name, place.line,
                        place.column, fault.text);
}

static void read_text(struct midden *vm, struct file *file)
{
    struct port_buffer *buffer = file->buffer;
    decode_into_buffer(vm, file);
    if (buffer->limit == 0 && !file->at_end) {
        file->undecoded_size += read_file(vm, file, file->undecoded + file->undecoded_size,
                                          UNDECODED_BYTES - file->undecoded_size);
        decode_into_buffer(vm, file);
    }
    if (file->skips_newline && buffer->limit > 0) {
        file->skips_newline = false;
        buffer->cursor = buffer->bytes[0] == '\n';
    }
}

void read_into_buffer(struct midden *vm, value port)
{
    struct file *file = port_file(port);
    struct port_buffer *buffer = file->buffer;
    const bool is_textual = port_has(port, PORT_TEXTUAL);
    *buffer = (struct port_buffer){.place = is_textual ? port_place(port) : FIRST_PLACE};
    if (is_textual)
        read_text(vm, file);
    else if (!file->at_end)
        buffer->limit = read_file(vm, file, buffer->bytes, FILE_BUFFER_BYTES);
}

/* ---- Writing --------------------------------------------------------------------------------- */

int write_from_buffer(struct file *file, size_t most)
{
    struct port_buffer *buffer = file->buffer;
    const size_t size = file->records ? make_way_for_records(file, most) : most;
    postpone_signals();
    const struct transfer done = write_part(file->descriptor, buffer->bytes, size);
    if (done.size > 0) {
        file->flushed_mid_line = buffer->bytes[done.size - 1] != '\n';
        buffer->cursor -= done.size;
        memmove(buffer->bytes, buffer->bytes + done.size, buffer->cursor);
        if (file->records)
            note_shared_write(file);
    }
    admit_signals();
    if (file->records)
        make_way_for_records(file, 0);
    return done.error;
}

/* What cannot be written is dropped, so that a failure is reported once. */
static int write_some(struct file *file)
{
    const int error = write_from_buffer(file, file->buffer->cursor);
    if (error)
        file->buffer->cursor = 0;
    return error;
}

static bool is_closed_pipe(const struct file *file, int error)
{
    return error == EPIPE && file->is_standard;
}

void raise_write_error(struct midden *vm, const char *name, int error)
{
    raise_error_of_kind(vm, ERROR_FILE, NIL, "cannot write to %.1000s: %s", name, strerror(error));
}

void note_lost_output(struct midden *vm, const struct file *file, int error)
{
    struct port_registry *ports = vm->ports;
    if (error == 0 || ports->lost_error != 0 || is_closed_pipe(file, error))
        return;
    ports->lost_error = error;
    *stpncpy(ports->lost_name, file->name, sizeof ports->lost_name - 1) = '\0';
}

void flush_file_quietly(struct midden *vm, struct file *file)
{
    while (file->is_output && file->buffer->cursor > 0)
        note_lost_output(vm, file, write_some(file));
}

void flush_file(struct midden *vm, struct file *file)
{
    struct file *standard_output = vm->ports->standard_output;
    /* The two standard outputs often lead to one place, where their order must hold. */
    if (file->is_standard && file != standard_output)
        flush_file_quietly(vm, standard_output);

    while (file->buffer->cursor > 0) {
        const int error = write_some(file);
        if (file == standard_output && is_closed_pipe(file, error)) {
            vm->exit_status = 0;
            unwind(vm, UNWIND_EXIT);
        }
        if (error)
            raise_write_error(vm, file->name, error);
        if (file->buffer->cursor > 0)
            poll_interrupt(vm);
    }
}
