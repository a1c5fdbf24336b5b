/* lisp/port/terminal.c: what a terminal can show. */
#include "lisp/port/terminal.h"

#include "lisp/port/file.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

struct window window_of(int descriptor)
{
    struct winsize size;
    if (ioctl(descriptor, TIOCGWINSZ, &size) != 0)
        size = (struct winsize){0};
    return (struct window){size.ws_col ? size.ws_col : 80, size.ws_row ? size.ws_row : 24};
}

bool terminal_is_capable(void)
{
    const char *name = getenv("TERM");
    return name && name[0] && strcmp(name, "dumb") != 0 && strcmp(name, "emacs") != 0;
}

static int descriptor_of(value port)
{
    return port_file(port) ? port_file(port)->descriptor : -1;
}

size_t port_columns(value port)
{
    return window_of(descriptor_of(port)).columns;
}

bool port_shows_colour(value port)
{
    const char *no_colour = getenv("NO_COLOR");
    return !(no_colour && no_colour[0]) && terminal_is_capable() && isatty(descriptor_of(port));
}
