/* lisp/port/file.h: what the files of lisp/port/ share about ports on descriptors. */
#ifndef MIDDEN_PORT_FILE_H
#define MIDDEN_PORT_FILE_H

#include "lisp/port/port.h"

enum {
    UNDECODED_BYTES = 16 * 1024,
    FILE_BUFFER_BYTES = 2 * UNDECODED_BYTES,
};

struct file {
    struct file *previous, *next;
    struct port_buffer *buffer;
    char *name;
    int descriptor;
    bool is_output;
    bool is_standard;

    bool flushed_mid_line;
    struct record_stream *records; /* that go to the same place, or NULL */

    bool at_end;        /* an end was read, and port_take_end() has not taken it */
    bool skips_newline; /* a line ended with a CR that was the buffer's last byte */
    enum encoding encoding;
    size_t undecoded_size;
    uint8_t undecoded[]; /* UNDECODED_BYTES, for textual input alone */
};

struct port_registry {
    struct file *files; /* every open one */
    size_t file_count;
    size_t file_count_to_collect_at;
    struct file *standard_output;
    /* The first failure to write that could not be raised when it happened. */
    int lost_error;
    char lost_name[256];
};

static inline struct file *port_file(value port)
{
    return unwrap_pointer(as_port(port)->file);
}

/* An open port. `flags` need not have PORT_OPEN. */
value make_port(struct midden *vm, unsigned flags, value buffer, value name);

/* Like open(2), but raises ERROR_FILE, and first frees descriptors if they have run out. */
int open_descriptor(struct midden *vm, const char *path, int mode);

/* Like read(2), but waits for input and raises ERROR_FILE. */
size_t read_descriptor(struct midden *vm, int descriptor, const char *name, uint8_t *bytes,
                       size_t size);

/* Reads once, which may yield no whole character yet. The buffer must be used up. */
void read_into_buffer(struct midden *vm, value port);
bool can_read_now(const struct file *file);

/* Writes once from the start of an output buffer, and returns 0 or an `errno`. */
int write_from_buffer(struct file *file, size_t most);
/* Empties an output buffer; raises if that fails. */
void flush_file(struct midden *vm, struct file *file);
/* Likewise, but leaves a failure for flush_all_ports() to raise. */
void flush_file_quietly(struct midden *vm, struct file *file);
void note_lost_output(struct midden *vm, const struct file *file, int error);
COLD noreturn void raise_write_error(struct midden *vm, const char *name, int error);

/* For a file with `records`. The first writes those that can go now, and returns how many of the
 * buffer's first `size` bytes may go before the rest. */
size_t make_way_for_records(const struct file *file, size_t size);
void note_shared_write(const struct file *file);
void leave_record_stream(const struct file *file);

/* The place that follows `size` bytes of UTF-8. */
struct place advance_place(struct place place, const uint8_t *bytes, size_t size);

#endif
