/* lisp/object/assertion.h: checks of what the interpreter's own code promises to itself.
 *
 * They run only in a build with -DGC_CHECKING. Other builds check the condition's types and do not
 * evaluate it, so it must have no effects. A mistake in a user's program is a Scheme error instead.
 */
#ifndef MIDDEN_OBJECT_ASSERTION_H
#define MIDDEN_OBJECT_ASSERTION_H

#ifdef GC_CHECKING
#include <stdio.h>
#include <stdlib.h>
#include <stdnoreturn.h>

/* Only here, since the libraries of an ordinary build promise never to end the process. */
__attribute__((cold)) static inline noreturn void
fail_assertion(const char *file, int line, const char *function, const char *message)
{
    fprintf(stderr, "midden: %s:%d: assertion failed in %s(): %s\n", file, line, function, message);
    abort();
}

/* The message says what should have been true. */
#define ASSERT(condition, message)                                                                 \
    ((condition) ? (void)0 : fail_assertion(__FILE__, __LINE__, __func__, message))
#else
#define ASSERT(condition, message) ((void)sizeof((condition) ? 1 : 0))
#endif

#endif
