#include "lisp/lab/input.h"

#include "lisp/lab/clock.h"

#include <errno.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_BYTES_READ_AHEAD = 16 * 1024 * 1024
};

void keep_more_input(struct input *input)
{
    const ssize_t length = read_some(&input->kept, STDIN_FILENO);
    input->has_ended = length == 0 || (length < 0 && errno != EINTR && errno != EAGAIN);
}

struct input open_input(int patience_ms)
{
    struct stat file;
    struct input input = {.start = lseek(STDIN_FILENO, 0, SEEK_CUR)};
    input.is_file = fstat(STDIN_FILENO, &file) == 0 && S_ISREG(file.st_mode) && input.start >= 0;
    input.has_ended = input.is_file || isatty(STDIN_FILENO);
    struct pollfd source = {STDIN_FILENO, POLLIN, 0};
    const double deadline = monotonic_seconds() + patience_ms / 1000.0;
    while (!input.has_ended && input.kept.length < MOST_BYTES_READ_AHEAD &&
           monotonic_seconds() < deadline && poll(&source, 1, patience_ms) > 0)
        keep_more_input(&input);
    return input;
}
