/* lisp/object/assertion.c: the end of a checking build whose assertion has failed. */
#include "lisp/object/assertion.h"

#include <stdio.h>
#include <stdlib.h>

void fail_assertion(const char *file, int line, const char *function, const char *message)
{
    fprintf(stderr, "midden: %s:%d: assertion failed in %s(): %s\n", file, line, function, message);
    abort();
}
