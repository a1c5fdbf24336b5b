/* lisp/vm/run.h: calling Scheme from C.
 *
 * Primitives such as `map` never do: they are written in Scheme. Only the top level does, to run a
 * form, the body of a library or a macro's transformer. Each such call is a run with a stack of its
 * own, inside the handlers and dynamic extents of its caller.
 */
#ifndef MIDDEN_VM_RUN_H
#define MIDDEN_VM_RUN_H

#include "lisp/object/object.h"

struct run {
    struct run *outer;
    struct stack outer_stack;
    value number; /* a fixnum that no other run has */
    volatile value
        ballast; /* keeps room for compiling the next form; a root by being on the C stack */
};

/* The elements of ROOT_HOOKS. */
enum hook {
    HOOK_SIGNAL,    /* (signal object) calls the current handler for a raise that cannot continue */
    HOOK_TRAVEL,    /* (travel winds procedure argument ...) winds to there, then calls */
    HOOK_TRANSFORM, /* (transform procedure form macro) calls an explicit-renaming transformer */
    HOOK_CONTINUATION_CODE,
    HOOK_CORE_ENVIRONMENT,
    HOOK_COUNT,
};

static inline value hook(const struct midden *vm, enum hook which)
{
    return vector_items(vm->roots[ROOT_HOOKS])[which];
}

/* A procedure whose code is HOOK_CONTINUATION_CODE. */
struct continuation {
    gc_word header;
    value code;
    value frames;
    value winds;
    value handlers;
    value run; /* the number of the run that captured it */
};

static inline struct continuation *as_continuation(value v)
{
    ASSERT(gc_header_length(as_procedure(v)->header) ==
               sizeof(struct continuation) / sizeof(value) - 1,
           "the procedure has the fields of a continuation");
    return (struct continuation *)as_procedure(v);
}

enum gc_status machine_initialise(struct midden *vm, size_t max_stack_bytes);
void machine_destroy(struct midden *vm);

/* `arguments` is a list. The result may be MULTIPLE_VALUES. */
value call_scheme(struct midden *vm, value procedure, value arguments);

/* Replaces the stack by a continuation's frames. If a run further out captured it, unwinds to that
 * run and returns `result` there. If its run is over, it ends the present one in its place. */
void reinstate(struct midden *vm, value continuation, value result);

/* Raises a syntax error if C recursion over nested code has used up the C stack. */
void check_c_stack(struct midden *vm, struct position position);
/* The first `c_stack_limit`, which costs no system call. */
uintptr_t assumed_c_stack_limit(void);

#endif
