#include "lisp/cli/streams.h"

#include "lisp/port/transfer.h"

#include <errno.h>
#include <unistd.h>

/* The C libraries disagree on how a stream's function reports a failure. */
#ifdef __GLIBC__
#define WRITE_FAILED 0
#else
#define WRITE_FAILED (-1)
#endif

struct stream {
    int descriptor;
    int buffering;
    FILE *file; /* NULL until it is needed */
};

static ssize_t write_all(void *cookie, const char *bytes, size_t size)
{
    const struct stream *stream = cookie;
    for (size_t written = 0; written < size;) {
        const struct transfer done =
            write_part(stream->descriptor, bytes + written, size - written);
        if (done.error) {
            errno = done.error;
            return WRITE_FAILED;
        }
        written += done.size;
    }
    return (ssize_t)size;
}

/* Without the memory for a stream, the library's own will have to do. */
static FILE *file_of(struct stream *stream, FILE *substitute)
{
    if (stream->file)
        return stream->file;
    const int error = errno; /* the caller may be about to report it */
    stream->file = fopencookie(stream, "w", (cookie_io_functions_t){.write = write_all});
    if (stream->file)
        setvbuf(stream->file, NULL, stream->buffering, BUFSIZ);
    errno = error;
    return stream->file ? stream->file : substitute;
}

FILE *standard_output(void)
{
    static struct stream stream = {STDOUT_FILENO, _IOFBF, NULL};
    return file_of(&stream, stdout);
}

FILE *standard_error(void)
{
    static struct stream stream = {STDERR_FILENO, _IONBF, NULL};
    return file_of(&stream, stderr);
}
