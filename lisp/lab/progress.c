#include "lisp/lab/progress.h"

#include "lisp/cli/streams.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/clock.h"
#include "lisp/port/terminal.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BAR_WIDTH = 20
};

/* A job in the background keeps off the terminal. */
static bool can_draw(void)
{
    const char *const terminal = getenv("TERM");
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return isatty(STDERR_FILENO) && (foreground <= 0 || foreground == getpgrp()) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

static void add_clock(struct bytes *line, double seconds)
{
    add_text(line, "%u:%02u", (unsigned)seconds / 60, (unsigned)seconds % 60);
}

void draw_progress(const struct progress *progress)
{
    if (!can_draw())
        return;
    const double elapsed = monotonic_seconds() - progress->start;
    struct bytes line = {0};
    if (progress->total > 0) {
        add_text(&line, "[");
        for (size_t i = 0; i < BAR_WIDTH; i++)
            add_text(&line, i < BAR_WIDTH * progress->done / progress->total ? "#" : ".");
        add_text(&line, "] %zu/%zu  ", progress->done, progress->total);
    }
    add_clock(&line, elapsed);
    if (progress->total > 0 && progress->done > 0) {
        add_text(&line, ", ");
        add_clock(&line, elapsed * (progress->total - progress->done) / progress->done);
        add_text(&line, " left");
    }
    add_text(&line, "  %s", progress->task);
    fprintf(standard_error(), "\r%.*s\033[K", (int)window_of(STDERR_FILENO).columns - 1, line.data);
    free(line.data);
}

void erase_progress(void)
{
    if (can_draw())
        fputs("\r\033[K", standard_error());
}
