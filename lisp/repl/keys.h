/* lisp/repl/keys.h: what the keys do beyond editline's own commands. */
#ifndef MIDDEN_REPL_KEYS_H
#define MIDDEN_REPL_KEYS_H

#include "lisp/cli/editline.h"
#include "lisp/repl/editor.h"
#include "lisp/repl/keyboard.h"
#include "lisp/repl/screen.h"
#include "lisp/repl/sequences.h"

struct editor {
    const struct editline_library *library;
    EditLine *line;
    FILE *sink; /* for editline's own drawing */
    History *history;
    struct keyboard keyboard;
    struct screen screen;
    completion_function *complete;
    void *completion_context;

    bool is_vi;
    struct key key; /* the one that editline is being given */
    size_t given;   /* how many of its characters */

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

/* Draws, sees to signals, and waits. False after Ctrl-C, or when the terminal is gone. ESC alone is
 * a key if nothing follows it soon. */
bool next_key(struct editor *editor, struct key *key);

/* Makes it editline's next key; or says that editline has no binding for it. */
bool offer_key(struct editor *editor, struct key key);

/* They find the editor in editline's client data. */
void add_commands(const struct editor *editor);

/* Also reads ~/.editrc. */
void bind_keys(struct editor *editor);

#endif
