/* lisp/cli/editor.h: the line editor. A process has one terminal, and so one editor. */
#ifndef MIDDEN_CLI_EDITOR_H
#define MIDDEN_CLI_EDITOR_H

#include <stdbool.h>

enum editor_result {
    EDITOR_LINE,
    EDITOR_CANCELLED, /* Ctrl-C */
    EDITOR_END,       /* Ctrl-D, or the terminal is gone */
};

/* False if there is no terminal to edit on. */
bool editor_open(void);
void editor_close(void);

/* The line is UTF-8, and lasts until the next call. */
enum editor_result editor_read_line(const char *prompt, const char **line);

/* Adds an entry, which may have several lines, to the history. */
void editor_remember(const char *entry);

#endif
