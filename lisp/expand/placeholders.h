/* lisp/expand/placeholders.h: the globals of names that code has mentioned, but nothing defined.
 *
 * A later definition must fill the very global that earlier code refers to. Once no such code is
 * left, the global is of no use, so an environment holds these weakly, apart from its bindings. */
#ifndef MIDDEN_EXPAND_PLACEHOLDERS_H
#define MIDDEN_EXPAND_PLACEHOLDERS_H

#include "lisp/object/global.h"

/* Or FALSE. Ask only about a name that the environment's bindings lack. */
value find_placeholder(const struct midden *vm, value environment, value symbol);
void add_placeholder(struct midden *vm, value environment, value global);
/* For an environment that will get no more definitions. */
void forget_placeholders(struct midden *vm, value environment);

#endif
