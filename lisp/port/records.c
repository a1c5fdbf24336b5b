#include "lisp/port/records.h"

#include "lisp/port/file.h"
#include "lisp/port/transfer.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    MOST_WAITING_BYTES = 1024 * 1024
};

struct record_stream {
    int descriptor;
    int error;               /* the first; nothing is written after it */
    struct file *sharers[2]; /* standard output, standard error; or NULL */
    bool is_shared, is_terminal;
    bool is_mid_line;  /* of a sharer's */
    size_t start, end; /* of the bytes that wait */
    char waiting[];
};

struct record_stream *open_record_stream(int descriptor, bool is_shared)
{
    struct record_stream *stream = malloc(sizeof *stream + MOST_WAITING_BYTES);
    if (stream)
        *stream = (struct record_stream){.descriptor = descriptor,
                                         .is_shared = is_shared,
                                         .is_terminal = is_shared && isatty(descriptor)};
    return stream;
}

void free_record_stream(struct record_stream *stream)
{
    free(stream);
}

/* ---- Records --------------------------------------------------------------------------------- */

static void end_open_line(struct record_stream *stream)
{
    postpone_signals();
    const struct transfer done = write_part(stream->descriptor, "\n", 1);
    stream->is_mid_line = done.size == 0;
    stream->error = done.error;
    admit_signals();
}

static void write_waiting_part(struct record_stream *stream)
{
    postpone_signals();
    const struct transfer done = write_part(stream->descriptor, stream->waiting + stream->start,
                                            stream->end - stream->start);
    stream->start += done.size;
    stream->error = done.error;
    if (stream->start == stream->end || done.error)
        stream->start = stream->end = 0;
    admit_signals();
}

int flush_records(struct record_stream *stream)
{
    while (stream->end > 0 && !stream->error)
        (stream->is_mid_line ? end_open_line : write_waiting_part)(stream);
    return stream->error;
}

static void add_bytes(struct record_stream *stream, const char *bytes, size_t size)
{
    while (size > 0) {
        if (size > MOST_WAITING_BYTES - stream->end && flush_records(stream) != 0)
            return;
        const size_t part = size < MOST_WAITING_BYTES ? size : MOST_WAITING_BYTES;
        postpone_signals();
        memcpy(stream->waiting + stream->end, bytes, part);
        stream->end += part;
        admit_signals();
        bytes += part;
        size -= part;
    }
}

/* A failure is left for the program's own next flush to find. */
static void flush_whole_lines(struct file *file)
{
    for (;;) {
        const uint8_t *bytes = file->buffer->bytes;
        const uint8_t *last = memrchr(bytes, '\n', file->buffer->cursor);
        if (!last || write_from_buffer(file, (size_t)(last + 1 - bytes)) != 0)
            return;
    }
}

int write_record(struct record_stream *stream, const char *bytes, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(stream->sharers); i++)
        if (stream->sharers[i])
            flush_whole_lines(stream->sharers[i]);
    add_bytes(stream, bytes, size);
    if (stream->is_shared && size > 0 && bytes[size - 1] != '\n')
        add_bytes(stream, "\n", 1);
    return stream->is_mid_line && !stream->is_terminal ? stream->error : flush_records(stream);
}

/* ---- The ports that share it ----------------------------------------------------------------- */

static struct file **place_of(struct record_stream *stream, const struct file *file)
{
    return &stream->sharers[file->descriptor == STDERR_FILENO];
}

void share_record_stream(struct record_stream *stream, value port)
{
    struct file *file = port_file(port);
    ASSERT(file->is_standard && file->is_output, "the port is a standard one for output");
    if (file->records) /* only a device takes two streams */
        return;
    *place_of(stream, file) = file;
    file->records = stream;
}

void leave_record_stream(const struct file *file)
{
    *place_of(file->records, file) = NULL;
}

size_t make_way_for_records(const struct file *file, size_t size)
{
    struct record_stream *stream = file->records;
    if (!stream->is_mid_line)
        flush_records(stream);
    const uint8_t *end = stream->end > 0 ? memchr(file->buffer->bytes, '\n', size) : NULL;
    return end ? (size_t)(end + 1 - file->buffer->bytes) : size;
}

void note_shared_write(const struct file *file)
{
    file->records->is_mid_line = file->flushed_mid_line;
}
