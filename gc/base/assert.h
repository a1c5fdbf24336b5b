/* gc/base/assert.h: preconditions, checked in a build with -DGC_CHECKING and free in any other.
 *
 * An assertion is about the library's own code. A client's mistake gets a status instead.
 */
#ifndef MIDDEN_GC_BASE_ASSERT_H
#define MIDDEN_GC_BASE_ASSERT_H

#include <stdbool.h>

#ifdef GC_CHECKING
#define GC_IS_CHECKING true
#else
#define GC_IS_CHECKING false
#endif

_Noreturn void gc_fail_assertion(const char *file, int line, const char *message);

/* `message` says what must hold. The condition is compiled in every build, so it cannot rot. */
#define GC_ASSERT(condition, message)                                                              \
    (GC_IS_CHECKING && !(condition) ? gc_fail_assertion(__FILE__, __LINE__, message) : (void)0)

#endif
