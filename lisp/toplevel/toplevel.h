/* lisp/toplevel/toplevel.h: a whole interpreter, and running source text in it. */
#ifndef MIDDEN_TOPLEVEL_TOPLEVEL_H
#define MIDDEN_TOPLEVEL_TOPLEVEL_H

#include "lisp/object/error.h"
#include "lisp/vm/image.h"

enum {
    LEAST_STACK_BYTES = 64 * 1024
};

struct interpreter_config {
    struct gc_config heap;
    size_t max_stack_bytes; /* 0 for the default */
    bool no_optimisation;
    const struct boot_image *image; /* NULL in the first stage, which reads boot/ from the path */
};

enum gc_status interpreter_create(const struct interpreter_config *config, struct midden **created);
void interpreter_destroy(struct midden *vm);

/* The functions below may raise, so call them inside try_call(). After UNWIND_ERROR or
 * UNWIND_UNCAUGHT, ROOT_RAISED holds the object and ROOT_TRACE where it was raised. */

enum path_end {
    PATH_FRONT,
    PATH_BACK,
};

void add_library_folder(struct midden *vm, const char *folder, enum path_end end);

/* The environment of the REPL, and of a program without `import`. */
value interaction_environment(struct midden *vm);

/* As `define` would there. UNBOUND takes the value away. */
void define_interactively(struct midden *vm, value name, value content);

enum run_mode {
    /* The text is the whole program. If it starts with `import`, it sees only what it imports. */
    RUN_PROGRAM,
    /* Likewise, but more code may follow it and see its definitions: its environment becomes the
     * interaction environment. */
    RUN_PROGRAM_THEN_INTERACT,
    /* In the interaction environment. */
    RUN_INTERACTIVELY,
};

/* Reads and runs the string `text`, which messages call by the string `name`. Returns the value of
 * its last form, which may be MULTIPLE_VALUES. */
value run_source(struct midden *vm, value name, value text, enum run_mode mode);

struct spectator;

/* Like RUN_INTERACTIVELY, but the spectator sees the value of each form. */
void run_before_spectator(struct midden *vm, value name, value text,
                          const struct spectator *spectator);

struct departure {
    enum unwind ending;
    /* An `after` thunk failed or was interrupted, and another attempt would run the outer ones. */
    bool can_go_on;
};

/* After an error or an interrupt: leaves the dynamic extents that were cut short, running their
 * `after` thunks, so that the next form starts afresh within `winds`. Never raises. */
struct departure leave_extents(struct midden *vm, value winds);

#endif
