/* lisp/expand/environment.h: what names mean at the top level. */
#ifndef MIDDEN_EXPAND_ENVIRONMENT_H
#define MIDDEN_EXPAND_ENVIRONMENT_H

#include "lisp/object/global.h"
#include "lisp/object/table.h"

/* `flags` is a set of enum environment_flag. */
value make_environment(struct midden *vm, unsigned flags);
value make_global(struct midden *vm, value environment, value name);

/* The global or macro that `symbol` names, or FALSE. May load a built-in library. */
value find_binding(struct midden *vm, value environment, value symbol);
/* Likewise, but a name that means nothing yet gets a placeholder: a global without a value. */
value find_or_add_binding(struct midden *vm, value environment, value symbol);
/* What code that has been expanded takes `symbol` for, be it a placeholder; or FALSE. */
value binding_so_far(struct midden *vm, value environment, value symbol);
void set_binding(struct midden *vm, value environment, value symbol, value binding);

/* The global that a definition of `symbol` in this environment gives a value to. If the name was
 * imported, it is a new one that has the imported value until then. */
value own_global(struct midden *vm, value environment, value symbol);

/* Whether what has been expanded here could evaluate other code in this same environment. */
bool can_evaluate_more(struct midden *vm, value environment);

/* Whether nothing has defined this global or lent it a value. */
static inline bool is_placeholder(value binding)
{
    return is_global(binding) && !global_is(binding, GLOBAL_DEFINED) &&
           as_global(binding)->origin == FALSE;
}

/* Whether no definition of it is in sight either, so that a use is probably a mistake. */
static inline bool is_suspect(value binding)
{
    return is_placeholder(binding) && !global_is(binding, GLOBAL_ANNOUNCED);
}

#endif
