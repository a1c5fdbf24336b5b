/* lisp/repl/editor.h: the editor of forms. A process has one terminal, and so one editor. */
#ifndef MIDDEN_REPL_EDITOR_H
#define MIDDEN_REPL_EDITOR_H

#include "lisp/repl/outline.h"
#include "lisp/repl/words.h"

enum editor_result {
    EDITOR_LINE,
    EDITOR_CANCELLED, /* Ctrl-C */
    EDITOR_END,       /* Ctrl-D, or the terminal is gone */
};

struct completion {
    size_t start;          /* of the word that ends the text */
    struct word_set words; /* what it could be, whole */
};

typedef void completion_function(struct text text, struct completion *completion, void *context);

/* False if there is no terminal to edit on, or the user wants no editing. */
bool editor_open(completion_function *complete, void *context);
void editor_close(void);

/* Reads until Enter finds no list open. The text is UTF-8, and lasts until the next call. */
enum editor_result editor_read(const char *prompt, const char **text);

/* Adds an entry, which may have several lines, to the history. */
void editor_remember(const char *entry);

/* Drops what is left of a paste. */
void editor_drop_input(void);

#endif
