/* gc/trace/decrements.h: the second half of a counting collection.
 *
 *     while the log is not empty:
 *         decrement the count of pop()
 *         if it is zero: log a decrement for each of the object's references, and free it
 *
 * Threads join once many objects have died, and steal each other's work.
 */
#ifndef MIDDEN_GC_TRACE_DECREMENTS_H
#define MIDDEN_GC_TRACE_DECREMENTS_H

#include "gc/trace/counts.h"

/* Empties counts->decrements. One that is lost meanwhile only leaves garbage for the trace. Returns
 * whether threads shared the work. */
bool gc_bury_the_dead(struct gc_counts *counts);

#endif
