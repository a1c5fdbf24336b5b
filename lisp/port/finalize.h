/* lisp/port/finalize.h: what becomes of the objects that the collector finds dead but keeps: file
 * ports are closed, and guarded objects go to their guardians (Dybvig, Bruggeman and Eby, 1993). */
#ifndef MIDDEN_PORT_FINALIZE_H
#define MIDDEN_PORT_FINALIZE_H

#include "lisp/object/interpreter.h"

/* Has a file port closed once it is unreachable. */
enum gc_status close_when_unreachable(struct midden *vm, value port);

value make_guardian_queue(struct midden *vm);
/* Neither the representative nor the registration keeps the object or the queue alive. */
void guard_object(struct midden *vm, value queue, value object, value representative);
/* The representative of a dead object, or FALSE. */
value next_guarded(struct midden *vm, value queue);

/* Empties the collector's queue. Opening a file and using a guardian do this too. Returns whether
 * it let go of objects that only another full collection can settle. */
bool run_finalizers(struct midden *vm);
/* Collects fully and runs the finalizers, until nothing is left unsettled. */
void collect_and_finalize(struct midden *vm);

#endif
