/* lisp/port/terminal.h: what a terminal can show. */
#ifndef MIDDEN_PORT_TERMINAL_H
#define MIDDEN_PORT_TERMINAL_H

#include "lisp/object/value.h"

struct window {
    size_t columns, rows;
};

/* 80 by 24 unless the descriptor is a terminal that knows better. */
struct window window_of(int descriptor);

/* Whether TERM allows escape sequences. */
bool terminal_is_capable(void);

size_t port_columns(value port);
/* Whether it writes to a capable terminal, and NO_COLOR is not set. */
bool port_shows_colour(value port);

#define COLOUR_PLAIN "\033[0m"
#define COLOUR_BOLD "\033[1m"
#define COLOUR_RED "\033[31m"
#define COLOUR_CYAN "\033[36m"

/* The sequence if the port shows colour, else "". */
static inline const char *colour_on(value port, const char *sequence)
{
    return port_shows_colour(port) ? sequence : "";
}

#endif
