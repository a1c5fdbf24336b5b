#include "gc/base/assert.h"

#include <stdio.h>
#include <stdlib.h>

void gc_fail_assertion(const char *file, int line, const char *message)
{
    (void)fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, message);
    abort();
}
