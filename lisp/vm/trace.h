/* lisp/vm/trace.h: where an error was raised.
 *
 * A trace is a list of (name . position) pairs, innermost first: the name of a procedure, and the
 * packed position of what it was doing: the fault itself, or a call. The name is a symbol, FALSE
 * for an anonymous procedure, TRUE for a form at top level, or LENT_PLACE. Deep stacks are cut
 * short.
 */
#ifndef MIDDEN_VM_TRACE_H
#define MIDDEN_VM_TRACE_H

#include "lisp/vm/code.h"

value capture_trace(struct midden *vm);
struct code_position position_at(value code, size_t offset);

#endif
