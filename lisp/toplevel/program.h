/* lisp/toplevel/program.h: expanding, compiling and running a sequence of top-level forms. */
#ifndef MIDDEN_TOPLEVEL_PROGRAM_H
#define MIDDEN_TOPLEVEL_PROGRAM_H

#include "lisp/expand/expander.h"
#include "lisp/toplevel/toplevel.h"

/* A program or a library is expanded to its end before any of it runs, as far as its macros allow.
 * The compiler then knows which definitions are constant. */
struct program {
    struct expander expander; /* first, so that its callbacks can find the program */
    struct step_list steps;
    size_t steps_run;
    value result;                      /* of the latest step */
    const struct spectator *spectator; /* or NULL */
};

void open_program(struct midden *vm, struct program *program, value environment, value positions);
void close_program(struct program *program);

enum pace {
    EXPAND_ALL_FIRST,
    FORM_BY_FORM,
};

/* If a form is wrong, those before it are run before the error is raised. */
void expand_forms(struct program *program, value forms, enum pace pace);
void run_pending_steps(struct program *program);

/* A procedure that evaluates `form` at the top level of `environment`. */
value compile_form(struct midden *vm, value form, value environment, value positions);
/* Likewise for the first of a file's forms, whose frame stays for backtraces. */
value compile_first_form(struct midden *vm, value forms, value environment, value positions);

/* The forms in a file. If it cannot be read, the error is placed at `wanted_at`. */
value read_file_forms(struct midden *vm, const char *path, bool fold_case, value positions,
                      struct position wanted_at);
const char *join_path(struct midden *vm, const char *folder, size_t folder_size, const char *name);

#endif
