/* lisp/cli/editline.c: the editline library, loaded on demand. */
#include "lisp/cli/editline.h"

#include <dlfcn.h>
#include <stdbool.h>

static void *open_library(void)
{
    /* Debian numbers the library 2, other systems 0. */
    void *handle = dlopen("libedit.so.0", RTLD_LAZY);
    return handle ? handle : dlopen("libedit.so.2", RTLD_LAZY);
}

static bool find_functions(void *handle, struct editline_library *library)
{
    bool has_all = true;
#define FIND_FUNCTION(name)                                                                        \
    library->name = (__typeof__(library->name))dlsym(handle, #name);                               \
    has_all &= library->name != NULL;
    EDITLINE_FUNCTIONS(FIND_FUNCTION)
#undef FIND_FUNCTION
    return has_all;
}

const struct editline_library *load_editline(void)
{
    static struct editline_library library;
    static bool is_loaded;
    void *handle = is_loaded ? NULL : open_library();
    is_loaded |= handle && find_functions(handle, &library);
    return is_loaded ? &library : NULL;
}
