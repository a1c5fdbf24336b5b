/* lisp/toplevel/library.h: finding, defining and importing libraries. */
#ifndef MIDDEN_TOPLEVEL_LIBRARY_H
#define MIDDEN_TOPLEVEL_LIBRARY_H

#include "lisp/object/object.h"

struct expander;

struct library {
    gc_word header;
    value key;     /* a symbol: the parts of its name, with spaces between them */
    value exports; /* a table from symbols to globals and macros; FALSE while it is being loaded */
};

static inline struct library *as_library(value v)
{
    return untag_object(v);
}

/* The first stage reads the built-in libraries from source; later ones have the boot image. */
static inline bool is_first_stage(const struct midden *vm)
{
    return vm->image == NULL;
}

/* Adds it to ROOT_LIBRARIES. */
value register_library(struct midden *vm, value key, value exports);
void forget_library(struct midden *vm, value library);
/* (midden core) and those below it trust their arguments, so only boot/ may import them. */
bool is_internal_library(value key);
/* Checks the name. */
value library_key(struct expander *expander, value name);

/* The table of its exports. Loads it if need be. */
value library_exports(struct expander *expander, value name);
bool library_exists(struct expander *expander, value name);
/* The built-in library that an open environment takes this name from, loaded; or FALSE. */
value find_built_in_provider(struct midden *vm, value symbol);

/* Carry out an `import` form in the expander's environment, and a `define-library` form. */
void import_all(struct expander *expander, value form);
void define_library(struct expander *expander, value form);

/* Makes (midden core) and ROOT_HOOKS, in the first stage. */
void make_core_library(struct midden *vm);

#endif
