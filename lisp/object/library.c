/* lisp/object/library.c: the list of the libraries that are loaded. */
#include "lisp/object/library.h"

#include "lisp/object/primitive.h"

value register_library(struct midden *vm, value key, value exports)
{
    struct library *library = ALLOCATE(vm, TYPE_LIBRARY, struct library);
    library->key = key;
    library->exports = exports;
    vm->roots[ROOT_LIBRARIES] = cons(vm, tag_object(library), vm->roots[ROOT_LIBRARIES]);
    return tag_object(library);
}

void forget_library(struct midden *vm, value library)
{
    value *link = &vm->roots[ROOT_LIBRARIES];
    if (car(*link) == library) {
        *link = cdr(*link);
        return;
    }
    while (car(*link) != library)
        link = &as_pair(*link)->cdr;
    store(vm, link, cdr(*link));
}

bool is_internal_library(value key)
{
    return strncmp(symbol_name(key), INTERNAL, strlen(INTERNAL)) == 0;
}
