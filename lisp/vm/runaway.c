#include "lisp/vm/runaway.h"

#include "lisp/object/string.h"
#include "lisp/object/symbol.h"
#include "lisp/vm/stack.h"
#include "lisp/vm/trace.h"

#include <stdio.h>

enum {
    /* Some ten thousand calls, or fewer in a small heap. */
    SUSPECT_DEPTH_BYTES = 256 * 1024,
    SUSPECT_SHARE_OF_HEAP = 32,
    WEIGHT_OF_USER_CODE = 1000,
};

static size_t weight_in_trace(value name, value trace)
{
    size_t weight = 0;
    for (; trace != NIL; trace = cdr(trace))
        if (car(car(trace)) == name)
            weight +=
                is_user_position((struct position){cdr(car(trace))}) ? WEIGHT_OF_USER_CODE : 1;
    return weight;
}

/* The commonest name, and the user's own rather than that of `map` or `dynamic-wind`. */
static const char *recurring_name(value trace)
{
    const char *commonest = "an anonymous procedure";
    size_t greatest = 0;
    for (value rest = trace; rest != NIL; rest = cdr(rest)) {
        const value name = car(car(rest));
        const size_t weight = is_symbol(name) ? weight_in_trace(name, trace) : 0;
        if (weight > greatest) {
            greatest = weight;
            commonest = symbol_name(name);
        }
    }
    return commonest;
}

static value make_recursion_error(struct midden *vm, value trace, const char *what, size_t limit,
                                  const char *remedy)
{
    char text[512];
    snprintf(text, sizeof text,
             "recursion too deep in %.200s: %s is limited to %.6gM; "
             "if it is meant to end, raise that with %s",
             recurring_name(trace), what, (double)limit / (1 << 20), remedy);
    const value error = make_error_object(vm, ERROR_MEMORY, string_from_c(vm, text), NIL);
    as_error_object(error)->trace = trace;
    return error;
}

bool recursion_filled_heap(struct midden *vm)
{
    if (vm->roots[ROOT_RAISED] != vm->roots[ROOT_OUT_OF_MEMORY])
        return false;
    const struct gc_stats stats = gc_read_stats(vm->heap);
    const size_t depth = stack_depth(&vm->machine.stack);
    /* One absurd request leaves the heap as empty as it was. */
    return stats.used_bytes > stats.max_heap_bytes / 4 &&
           (depth > SUSPECT_DEPTH_BYTES || depth > stats.max_heap_bytes / SUSPECT_SHARE_OF_HEAP);
}

void blame_recursion(struct midden *vm, void *unused)
{
    (void)unused;
    vm->roots[ROOT_RAISED] =
        make_recursion_error(vm, vm->roots[ROOT_TRACE], "out of memory, as the heap",
                             gc_read_stats(vm->heap).max_heap_bytes, heap_limit_remedy(vm));
}

void raise_too_deep(struct midden *vm)
{
    raise_object(vm, make_recursion_error(vm, capture_trace(vm), "the stack",
                                          vm->machine.max_stack_bytes, "--max-stack"));
}
