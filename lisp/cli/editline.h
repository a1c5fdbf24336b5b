/* lisp/cli/editline.h: the editline library, loaded on demand.
 *
 * Linking it, and the four libraries that it needs, would slow down the start of every program.
 */
#ifndef MIDDEN_CLI_EDITLINE_H
#define MIDDEN_CLI_EDITLINE_H

#include <histedit.h>

#define EDITLINE_FUNCTIONS(X)                                                                      \
    X(el_init_fd)                                                                                  \
    X(el_end)                                                                                      \
    X(el_wgets)                                                                                    \
    X(el_set)                                                                                      \
    X(el_wset)                                                                                     \
    X(el_get)                                                                                      \
    X(el_source)                                                                                   \
    X(el_wline)                                                                                    \
    X(el_cursor)                                                                                   \
    X(el_winsertstr)                                                                               \
    X(el_deletestr)                                                                                \
    X(history_init)                                                                                \
    X(history_end)                                                                                 \
    X(history)

struct editline_library {
#define DECLARE_FUNCTION(name) __typeof__(name) *(name);
    EDITLINE_FUNCTIONS(DECLARE_FUNCTION)
#undef DECLARE_FUNCTION
};

/* NULL if it is not installed. */
const struct editline_library *load_editline(void);

#endif
