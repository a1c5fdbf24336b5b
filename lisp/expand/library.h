/* lisp/expand/library.h: finding, defining and importing libraries. */
#ifndef MIDDEN_EXPAND_LIBRARY_H
#define MIDDEN_EXPAND_LIBRARY_H

#include "lisp/object/library.h"

struct expander;

/* Checks the name. */
value library_key(struct expander *expander, value name);

/* The table of its exports. Loads it if need be. */
value library_exports(struct expander *expander, value name);
bool library_exists(struct expander *expander, value name);

/* Carry out an `import` form in the expander's environment, and a `define-library` form. */
void import_all(struct expander *expander, value form);
void define_library(struct expander *expander, value form);

#endif
