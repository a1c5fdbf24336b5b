/* lisp/diagnostics/hint.h: what to do about an unbound name. */
#ifndef MIDDEN_DIAGNOSTICS_HINT_H
#define MIDDEN_DIAGNOSTICS_HINT_H

#include "lisp/object/error.h"

/* Writes one line if there is advice for this error, which was raised at `place`. */
void write_hint(struct midden *vm, value port, const struct error_object *error,
                struct position place);

#endif
