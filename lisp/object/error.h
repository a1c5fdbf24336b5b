/* lisp/object/error.h: raising errors from C, and catching them there.
 *
 * Raising unwinds the C stack with longjmp to the nearest try_call(). The VM makes one around
 * each run and hands the error to the program's handlers, so `guard` catches all of these.
 */
#ifndef MIDDEN_OBJECT_ERROR_H
#define MIDDEN_OBJECT_ERROR_H

#include "lisp/object/interpreter.h"
#include "lisp/object/source.h"

#include <stdnoreturn.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define COLD __attribute__((cold, noinline))

enum error_kind {
    ERROR_GENERAL,
    ERROR_READ,
    ERROR_INCOMPLETE, /* a read error that more input could mend */
    ERROR_FILE,
    ERROR_SYNTAX,
    ERROR_UNBOUND, /* the irritant is the name */
    ERROR_MEMORY,
};

/* It is shown as the message followed by the irritants, so a message leads up to them:
 * "car: expected a pair, got" and (5). */
struct error_object {
    gc_word header;
    value kind; /* a fixnum: enum error_kind */
    value message;
    value irritants;
    value position; /* of a read or syntax error, else NO_POSITION */
    value trace;    /* where it was first raised, or NIL; see vm/trace.h */
    value unbound;  /* the global without a definition that may be to blame, or FALSE */
};

static inline bool is_error_object(value v)
{
    return has_type(v, TYPE_ERROR);
}

static inline struct error_object *as_error_object(value v)
{
    ASSERT(is_error_object(v), "the value is an error object");
    return untag_object(v);
}

static inline bool is_error_of_kind(value v, enum error_kind kind)
{
    return is_error_object(v) && as_error_object(v)->kind == make_fixnum(kind);
}

value make_error_object(struct midden *vm, enum error_kind kind, value message, value irritants);

/* These start the message with the name of the primitive at work. */
COLD PRINTF_LIKE(3) noreturn
    void raise_error(struct midden *vm, value irritants, const char *format, ...);
COLD PRINTF_LIKE(4) noreturn void raise_error_of_kind(struct midden *vm, enum error_kind kind,
                                                      value irritants, const char *format, ...);
/* `expected` has its article: "a pair". */
COLD noreturn void raise_wrong_type(struct midden *vm, const char *expected, value got);

/* For a fault in source text; the message stands as it is. */
COLD PRINTF_LIKE(5) noreturn
    void raise_error_at(struct midden *vm, enum error_kind kind, struct position position,
                        value irritants, const char *format, ...);

COLD noreturn void raise_object(struct midden *vm, value object);
COLD noreturn void raise_out_of_memory(struct midden *vm);
/* What a user raises to get a larger heap. */
const char *heap_limit_remedy(const struct midden *vm);
void prepare_out_of_memory_error(struct midden *vm);

/* ---- Unwinding ------------------------------------------------------------------------------- */

enum unwind {
    UNWIND_NONE,
    UNWIND_ERROR,     /* ROOT_RAISED holds the object, which no handler has seen */
    UNWIND_UNCAUGHT,  /* likewise, and no handler is left */
    UNWIND_INTERRUPT, /* request_interrupt() was called */
    UNWIND_EXIT,      /* with midden.exit_status */
    UNWIND_RESUME,    /* to a continuation of an outer run; only the VM catches it */
};

static inline bool ended_in_error(enum unwind ending)
{
    return ending == UNWIND_ERROR || ending == UNWIND_UNCAUGHT;
}

noreturn void unwind(struct midden *vm, enum unwind reason);

/* Calls `body`, and says how it ended. */
enum unwind try_call(struct midden *vm, void (*body)(struct midden *vm, void *context),
                     void *context);

/* A C frame has words that it never writes, and the collector takes what earlier calls left there
 * for roots. One such word can keep the head of a stream, or all the data that a program has
 * dropped to recover. This zeroes the stack below its caller. */
void erase_dead_frames(void);

/* For a call whose frame lasts while a program runs, or that asks what the roots are. The function
 * called must not be inlined. */
#define ON_CLEAN_STACK(call) (erase_dead_frames(), (call))

/* A C loop that may run for long calls this now and then. */
static inline void poll_interrupt(struct midden *vm)
{
    if (UNLIKELY(vm->interrupted)) {
        vm->interrupted = 0;
        unwind(vm, UNWIND_INTERRUPT);
    }
}

/* Releases a C resource when its scope is left, also by unwinding. Lives on the C stack. */
struct cleanup {
    void (*release)(void *resource);
    void *resource;
    struct cleanup *outer;
};

void push_cleanup(struct midden *vm, struct cleanup *cleanup, void (*release)(void *resource),
                  void *resource);
/* Runs the innermost cleanup and forgets it. */
void pop_cleanup(struct midden *vm);

#endif
