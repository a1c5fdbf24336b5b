/* lisp/repl/keys.h: what the keys do beyond editline's own commands. */
#ifndef MIDDEN_REPL_KEYS_H
#define MIDDEN_REPL_KEYS_H

#include "lisp/cli/editline.h"
#include "lisp/repl/editor.h"
#include "lisp/repl/keyboard.h"
#include "lisp/repl/screen.h"

struct editor {
    const struct editline_library *library;
    EditLine *line;
    FILE *sink; /* for editline's own drawing */
    History *history;
    struct keyboard keyboard;
    struct screen screen;
    completion_function *complete;
    void *completion_context;

    const char *prompt;
    enum editor_result result;
    char *form;        /* from malloc: editline's buffer in UTF-8, as of read_form() */
    size_t cursor;     /* in `form` */
    size_t steps_back; /* in the history */
    char *draft;       /* from malloc: what was typed before the first of those steps */
};

/* Updates `form` and `cursor`. */
struct text read_form(struct editor *editor);

/* Draws the whole of `form`, and writes `ending` after it. */
void leave_form(struct editor *editor, const char *ending);

/* Draws, sees to signals, and waits. False after Ctrl-C, or when the terminal is gone. */
bool next_key(struct editor *editor, wchar_t *key);

/* Also reads ~/.editrc. The commands find the editor in editline's client data. */
void bind_keys(struct editor *editor);

#endif
