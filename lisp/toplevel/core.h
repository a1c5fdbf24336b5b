/* lisp/toplevel/core.h: (midden core), the library of all that is written in C. */
#ifndef MIDDEN_TOPLEVEL_CORE_H
#define MIDDEN_TOPLEVEL_CORE_H

#include "lisp/object/interpreter.h"

/* Makes (midden core) and ROOT_HOOKS, in the first stage. */
void make_core_library(struct midden *vm);

#endif
