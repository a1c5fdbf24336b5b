/* lisp/object/library.h: libraries, and the list of those that are loaded. */
#ifndef MIDDEN_OBJECT_LIBRARY_H
#define MIDDEN_OBJECT_LIBRARY_H

#include "lisp/object/object.h"

struct library {
    gc_word header;
    value key;     /* a symbol: the parts of its name, with spaces between them */
    value exports; /* a table from symbols to globals and macros; FALSE while it is being loaded */
};

static inline struct library *as_library(value v)
{
    ASSERT(has_type(v, TYPE_LIBRARY), "the value is a library");
    return untag_object(v);
}

/* Adds it to ROOT_LIBRARIES. */
value register_library(struct midden *vm, value key, value exports);
void forget_library(struct midden *vm, value library);
/* (midden core) and those below it trust their arguments, so only boot/ may import them. */
bool is_internal_library(value key);

#endif
