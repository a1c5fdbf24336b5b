/* gc/base/control_groups.h: what the process's control group, and those above it, allow it.
 *
 * Both versions of Linux's interface are read. MIDDEN_SYSTEM_ROOT names a folder to read in place
 * of the root, for tests.
 */
#ifndef MIDDEN_GC_BASE_CONTROL_GROUPS_H
#define MIDDEN_GC_BASE_CONTROL_GROUPS_H

#include <stddef.h>

/* The least memory at which the process would be killed or throttled; SIZE_MAX if there is none. */
size_t gc_container_memory(void);

/* The processors that the thread may run on, or fewer if a quota pays for fewer. */
size_t gc_processors_at_hand(void);

#endif
