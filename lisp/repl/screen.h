/* lisp/repl/screen.h: drawing the form that is being edited.
 *
 * editline can draw only what fits in the window, with neither a margin nor a marked parenthesis.
 */
#ifndef MIDDEN_REPL_SCREEN_H
#define MIDDEN_REPL_SCREEN_H

#include "lisp/repl/outline.h"

#include <stdint.h>

struct spot {
    size_t row, column;
};

/* Each row starts with a cell of no width. */
struct cell {
    struct spot spot;
    uint32_t character;
    bool is_marked;
};

struct frame {
    struct cell *cells; /* from malloc */
    size_t count, capacity;
    struct spot cursor;
};

/* Start from zero, with the terminal's cursor at the start of a line. */
struct screen {
    struct frame shown; /* its rows count from the first that is visible */
    size_t hidden_rows; /* above it, when the form is taller than the window */
};

/* Writes only what has changed. */
void draw_form(struct screen *screen, const char *prompt, struct text text, size_t cursor);

/* Draws all of it, leaves the cursor at its end, and starts afresh. */
void finish_form(struct screen *screen, const char *prompt, struct text text);

/* After a change of the window's size: takes the form off the screen. */
void erase_form(struct screen *screen);
void clear_screen(struct screen *screen);

#endif
