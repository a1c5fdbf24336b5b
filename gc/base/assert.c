#include "gc/base/assert.h"

#include <stdio.h>
#include <stdlib.h>

/* Only here, so that a user's build has no way to end the process. */
#ifdef GC_CHECKING
void gc_fail_assertion(const char *file, int line, const char *message)
{
    (void)fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, message);
    abort();
}
#endif
