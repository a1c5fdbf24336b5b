/* lisp/port/file.c: opening and closing files, and the registry of those that are open.
 *
 * The registry holds files and not their ports, so a port that the program drops is found by the
 * collector and closed, while output can be flushed at exit whether that has happened or not.
 */
#include "lisp/port/file.h"

#include "lisp/port/finalize.h"
#include "lisp/port/transfer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    /* Buffers lie outside the heap, so dropped ports alone would never bring on a collection. */
    FILES_BEFORE_COLLECTING = 1024,
};

static void free_file(struct file *file)
{
    free(file->buffer);
    free(file->name);
    free(file);
}

static struct file *allocate_file(const char *name, unsigned flags)
{
    const bool decodes = (flags & PORT_INPUT) && (flags & PORT_TEXTUAL);
    struct file *file = malloc(sizeof *file + (decodes ? UNDECODED_BYTES : 0));
    if (!file)
        return NULL;
    *file = (struct file){
        .buffer = malloc(sizeof *file->buffer + FILE_BUFFER_BYTES),
        .name = strdup(name),
        .is_output = flags & PORT_OUTPUT,
    };
    if (!file->buffer || !file->name) {
        free_file(file);
        return NULL;
    }
    *file->buffer = (struct port_buffer){.limit = file->is_output ? FILE_BUFFER_BYTES : 0,
                                         .place = FIRST_PLACE};
    return file;
}

_Static_assert(_Alignof(max_align_t) >= GC_GRANULE_SIZE,
               "port_buffer() strips a tag from a pointer that malloc returned");

/* Gives a port its file; NULL if memory is short. */
static struct file *attach_file(struct midden *vm, value port, int descriptor, const char *name)
{
    struct file *file = allocate_file(name, (unsigned)fixnum_value(as_port(port)->flags));
    if (!file)
        return NULL;
    file->descriptor = descriptor;
    postpone_signals();
    file->next = vm->ports->files;
    if (file->next)
        file->next->previous = file;
    vm->ports->files = file;
    admit_signals();
    vm->ports->file_count++;
    as_port(port)->file = wrap_pointer(file);
    as_port(port)->buffer = wrap_pointer(file->buffer);
    return file;
}

/* Returns the error of closing an output file, or 0. */
static int release_file(struct midden *vm, struct file *file)
{
    const bool failed = !file->is_standard && close(file->descriptor) != 0;
    const int error = failed && file->is_output && errno != EINTR ? errno : 0;
    postpone_signals();
    if (file->records)
        leave_record_stream(file);
    if (file->next)
        file->next->previous = file->previous;
    if (file->previous)
        file->previous->next = file->next;
    else
        vm->ports->files = file->next;
    admit_signals();
    vm->ports->file_count--;
    return error;
}

static struct file *detach_file(value port)
{
    struct file *file = port_file(port);
    port_set_flag(port, PORT_OPEN, false);
    as_port(port)->file = wrap_pointer(NULL);
    as_port(port)->buffer = wrap_pointer(NULL);
    return file;
}

static void close_file_quietly(struct midden *vm, struct file *file)
{
    flush_file_quietly(vm, file);
    note_lost_output(vm, file, release_file(vm, file));
    free_file(file);
}

void close_port(struct midden *vm, value port)
{
    struct file *file = port_file(port);
    if (file && file->is_output)
        flush_file(vm, file);
    port_set_flag(port, PORT_OPEN, false);
    if (!file || file->is_standard)
        return;
    const int error = release_file(vm, detach_file(port));
    free_file(file);
    if (error)
        raise_write_error(vm, string_to_c(vm, as_port(port)->name), error);
}

void close_unreachable_port(struct midden *vm, value port)
{
    close_file_quietly(vm, detach_file(port));
}

static void collect_ports(struct midden *vm)
{
    collect_and_finalize(vm);
    vm->ports->file_count_to_collect_at = 2 * vm->ports->file_count + FILES_BEFORE_COLLECTING;
}

/* Returns a descriptor, or the negated error. */
static int try_to_open(struct midden *vm, const char *path, int mode)
{
    int descriptor;
    while ((descriptor = open(path, mode | O_CLOEXEC, NEW_FILE_PERMISSIONS)) < 0) {
        if (errno != EINTR)
            return -errno;
        poll_interrupt(vm);
    }
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISDIR(status.st_mode)) {
        close(descriptor);
        return -EISDIR;
    }
    return descriptor;
}

int open_descriptor(struct midden *vm, const char *path, int mode)
{
    run_finalizers(vm);
    if (vm->ports->file_count >= vm->ports->file_count_to_collect_at)
        collect_ports(vm);
    int outcome = try_to_open(vm, path, mode);
    if (outcome == -EMFILE || outcome == -ENFILE) {
        collect_ports(vm);
        outcome = try_to_open(vm, path, mode);
    }
    if (outcome < 0)
        raise_error_of_kind(vm, ERROR_FILE, NIL, "cannot open \"%.1000s\": %s", path,
                            strerror(-outcome));
    return outcome;
}

const char *path_to_c(struct midden *vm, value path)
{
    const value text = string_to_text(vm, path);
    if (strlen(text_bytes(text)) != text_size(text))
        raise_error_of_kind(vm, ERROR_FILE, list1(vm, path),
                            "expected a file name without null characters, got");
    return text_bytes(text);
}

value open_file_port(struct midden *vm, value path, unsigned flags)
{
    const char *name = path_to_c(vm, path);
    const value port = make_port(vm, flags, wrap_pointer(NULL), string_from_c(vm, name));
    const int descriptor =
        open_descriptor(vm, name, flags & PORT_OUTPUT ? O_WRONLY | O_CREAT | O_TRUNC : O_RDONLY);
    if (close_when_unreachable(vm, port) != GC_OK || !attach_file(vm, port, descriptor, name)) {
        close(descriptor);
        raise_out_of_memory(vm);
    }
    return port;
}

static value make_standard_port(struct midden *vm, int descriptor, const char *name, unsigned flags)
{
    const value port = make_port(vm, flags, wrap_pointer(NULL), string_from_c(vm, name));
    struct file *file = attach_file(vm, port, descriptor, name);
    if (!file)
        raise_out_of_memory(vm);
    file->is_standard = true;
    return port;
}

void ports_initialise(struct midden *vm)
{
    vm->ports = calloc(1, sizeof *vm->ports);
    if (!vm->ports)
        raise_out_of_memory(vm);
    vm->ports->file_count_to_collect_at = FILES_BEFORE_COLLECTING;

    /* They take bytes as well as text, so that a program can write an image to a pipe. */
    const unsigned output = PORT_OUTPUT | PORT_TEXTUAL | PORT_BINARY;
    const unsigned buffering = isatty(STDOUT_FILENO) ? PORT_LINE_BUFFERED : 0;
    vm->roots[ROOT_INPUT_PORT] =
        make_standard_port(vm, STDIN_FILENO, "standard input", PORT_INPUT | PORT_TEXTUAL);
    vm->roots[ROOT_OUTPUT_PORT] =
        make_standard_port(vm, STDOUT_FILENO, "standard output", output | buffering);
    vm->ports->standard_output = port_file(vm->roots[ROOT_OUTPUT_PORT]);
    vm->roots[ROOT_ERROR_PORT] =
        make_standard_port(vm, STDERR_FILENO, "standard error", output | PORT_UNBUFFERED);
}

void flush_ports_quietly(struct midden *vm)
{
    for (struct file *file = vm->ports->files; file; file = file->next)
        flush_file_quietly(vm, file);
}

void flush_all_ports(struct midden *vm)
{
    flush_ports_quietly(vm);
    const int error = vm->ports->lost_error;
    vm->ports->lost_error = 0;
    if (error) {
        vm->who = NULL;
        raise_write_error(vm, vm->ports->lost_name, error);
    }
}

void ports_destroy(struct midden *vm)
{
    if (!vm->ports)
        return;
    for (struct file *file = vm->ports->files, *next; file; file = next) {
        next = file->next;
        close_file_quietly(vm, file);
    }
    free(vm->ports);
    vm->ports = NULL;
}
