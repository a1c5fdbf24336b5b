/* lisp/repl/names.h: the names that the REPL knows. */
#ifndef MIDDEN_REPL_NAMES_H
#define MIDDEN_REPL_NAMES_H

#include "lisp/object/interpreter.h"
#include "lisp/repl/words.h"

/* Those of the user and the built-in ones that have `part` at their start or, if `anywhere`, in
 * them. */
void gather_names(struct midden *vm, const char *part, bool anywhere, struct word_set *names);

/* The global with a value, or the macro, that the REPL has under this name; else FALSE. */
value binding_at_prompt(struct midden *vm, value name);
/* Likewise, but FALSE for a built-in name that no code has used yet, so no library is loaded. */
value binding_in_use(struct midden *vm, value name);

#endif
