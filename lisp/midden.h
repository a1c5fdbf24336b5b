/* midden.h: a Scheme interpreter inside a C program.
 *
 * An interpreter belongs to the thread that made it, and several can run at once. A value stays
 * valid for as long as it is in a C local or an argument on that thread; to keep one elsewhere,
 * give it a name with midden_define(). No function here ends the process or jumps over the caller's
 * frames. docs/embedding.md has examples.
 *
 * Calls must be made on the thread's own stack, where the collector looks for values. One on a
 * coroutine's stack or a signal stack is refused, except for midden_interrupt().
 *
 * The caller must not jump over the library's frames: a primitive must return. A longjmp() or a C++
 * exception that leaves it, or the end of its thread, ruins the interpreter and its heap. Catch
 * exceptions inside the primitive, and return midden_fail().
 */
#ifndef MIDDEN_H
#define MIDDEN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define MIDDEN_VERSION "0.2.0"

struct midden;
typedef uintptr_t midden_value;

/* In place of a value that could not be made. A function that is given it fails, and midden_error()
 * still has the first cause; so only the last of several calls needs a check. */
#define MIDDEN_FAILED ((midden_value)0x56)

enum midden_status {
    MIDDEN_OK,
    MIDDEN_ERROR,       /* see midden_error(); exhausted memory is one */
    MIDDEN_EXITED,      /* the code called `exit`; the result is the status, as an integer */
    MIDDEN_INTERRUPTED, /* by midden_interrupt() */
    MIDDEN_ESCAPED,     /* inside a primitive: to a continuation outside it */
    MIDDEN_WRONG_THREAD,
    /* From midden_create(): */
    MIDDEN_NO_MEMORY,
    MIDDEN_UNKNOWN_COLLECTOR,
    MIDDEN_BAD_SIZE,
    /* From any function: it was called on a coroutine's stack or a signal stack, or in a pause. */
    MIDDEN_BAD_CALLER,
};

const char *midden_status_message(enum midden_status status);

/* ---- Interpreters ---------------------------------------------------------------------------- */

/* A field left zero takes its default. */
struct midden_config {
    const char *collector;
    size_t max_heap_bytes;
    size_t max_stack_bytes;
    const char *library_folder; /* where `import` looks for what is not built in */
};

/* `config` may be NULL. */
enum midden_status midden_create(const struct midden_config *config, struct midden **created);
void midden_destroy(struct midden *scheme);

/* For <midden/gc.h>. */
struct gc_mutator *midden_heap(struct midden *scheme);

/* ---- Running code ------------------------------------------------------------------------------
 *
 * Code sees every built-in name, as at the REPL. Of several values, `result` gets the first; it may
 * be NULL. The interpreter goes on working however a call ends.
 */
enum midden_status midden_eval(struct midden *scheme, const char *source, midden_value *result);
enum midden_status midden_call(struct midden *scheme, midden_value procedure,
                               const midden_value *arguments, size_t count, midden_value *result);

/* Why the latest call that failed did so: the report of an error, as the midden command would print
 * it, or else the message of its status. Empty if midden_eval() or midden_call() has succeeded
 * since. The text stays valid until the next error. */
const char *midden_error(const struct midden *scheme);

/* Stops the code that is running, or else the next. Any thread or signal handler may call this. */
void midden_interrupt(struct midden *scheme);

/* ---- Defining -------------------------------------------------------------------------------- */

enum midden_status midden_define(struct midden *scheme, const char *name, midden_value content);

/* A primitive may run code in turn. If that exits, is interrupted or escapes, the primitive should
 * return, and the interpreter then carries on with it. */
typedef midden_value midden_primitive(struct midden *scheme, const midden_value *arguments,
                                      size_t count, void *context);

#define MIDDEN_ANY_NUMBER UINT32_MAX

/* The interpreter checks that a call has from `least` to `most` arguments. */
enum midden_status midden_define_primitive(struct midden *scheme, const char *name, uint32_t least,
                                           uint32_t most, midden_primitive *function,
                                           void *context);

/* Returns MIDDEN_FAILED. A primitive that returns this raises the error, which `guard` can catch.
 */
__attribute__((format(printf, 2, 3))) midden_value midden_fail(struct midden *scheme,
                                                               const char *format, ...);

/* ---- Values ---------------------------------------------------------------------------------- */

midden_value midden_from_boolean(bool truth);
midden_value midden_from_integer(struct midden *scheme, int64_t integer);
midden_value midden_from_double(struct midden *scheme, double number);
midden_value midden_from_string(struct midden *scheme, const char *utf8);
midden_value midden_from_array(struct midden *scheme, const midden_value *items,
                               size_t count); /* a list */
midden_value midden_unspecified(void);

bool midden_is_true(midden_value object);

/* These return false for a value of another type, or out of range. */
bool midden_to_integer(midden_value object, int64_t *integer);
bool midden_to_double(midden_value object, double *number);
bool midden_to_pair(midden_value object, midden_value *first, midden_value *rest);

/* UTF-8 from malloc, or NULL: the characters of a string; what `write` makes of any value. */
char *midden_to_string(struct midden *scheme, midden_value object);
char *midden_write(struct midden *scheme, midden_value object);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
