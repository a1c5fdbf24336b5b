/* lisp/expand/program.h: expanding, compiling and running a sequence of top-level forms. */
#ifndef MIDDEN_EXPAND_PROGRAM_H
#define MIDDEN_EXPAND_PROGRAM_H

#include "lisp/expand/expander.h"

struct spectator {
    void (*see_result)(value result, void *context);
    void *context;
};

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
    EXPAND_ALL_FIRST, /* until a form mentions `load` or `eval`, which may define macros */
    FORM_BY_FORM,
};

/* If a form is wrong, those before it are run before the error is raised. */
void expand_forms(struct program *program, value forms, enum pace pace);
void run_pending_steps(struct program *program);

/* A procedure that evaluates `form` at the top level of `environment`. */
value compile_form(struct midden *vm, value form, value environment, value positions);
/* Likewise for the first of a file's forms, whose frame stays for backtraces. */
value compile_first_form(struct midden *vm, value forms, value environment, value positions);

#endif
