/* lisp/compile/frames.h: what a backtrace says of a function's frame. */
#ifndef MIDDEN_COMPILE_FRAMES_H
#define MIDDEN_COMPILE_FRAMES_H

#include "lisp/compile/tree.h"

/* The name for the function's code. */
value frame_name(const struct workspace *space, const struct function *function);

/* The `inlined_calls` of a struct code_position, for a node of this function. */
value calls_in_frame(const struct workspace *space, const struct function *function,
                     const struct node *origin);

#endif
