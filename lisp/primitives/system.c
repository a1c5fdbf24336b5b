/* lisp/primitives/system.c: the clock and the process. */
#include "lisp/object/primitive.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* ---- (scheme time) --------------------------------------------------------------------------- */

enum {
    NANOSECONDS_PER_SECOND = 1000 * 1000 * 1000
};

static intptr_t read_nanoseconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * NANOSECONDS_PER_SECOND + now.tv_nsec;
}

DEFINE_PRIMITIVE(current_second, "current-second", "scheme time", ARITY(0, 0),
                 "(current-second) is the number of seconds since 1970, by the system's clock.")
{
    return make_flonum(vm, (double)read_nanoseconds(CLOCK_REALTIME) / NANOSECONDS_PER_SECOND);
}

DEFINE_PRIMITIVE(current_jiffy, "current-jiffy", "scheme time", ARITY(0, 0),
                 "(current-jiffy) counts nanoseconds on a clock that never goes back.")
{
    return make_fixnum(read_nanoseconds(CLOCK_MONOTONIC));
}

DEFINE_PRIMITIVE(jiffies_per_second, "jiffies-per-second", "scheme time", ARITY(0, 0),
                 "(jiffies-per-second) is the number of jiffies in a second.")
{
    return make_fixnum(NANOSECONDS_PER_SECOND);
}

/* ---- (scheme process-context) ---------------------------------------------------------------- */

#define PROCESS_CONTEXT "scheme process-context"

DEFINE_PRIMITIVE(command_line, "command-line", PROCESS_CONTEXT, ARITY(0, 0),
                 "(command-line) lists the name of the program and its arguments.")
{
    return vm->roots[ROOT_COMMAND_LINE];
}

DEFINE_PRIMITIVE(get_environment_variable, "get-environment-variable", PROCESS_CONTEXT, ARITY(1, 1),
                 "(get-environment-variable name) is the variable's value, or #f.")
{
    const value name = string_to_text(vm, expect_string(vm, args[0]));
    if (strcspn(text_bytes(name), "=") != text_size(name))
        return FALSE; /* it holds a NUL or an =, so getenv() would look up another name */
    const char *setting = getenv(text_bytes(name));
    return setting ? string_from_c(vm, setting) : FALSE;
}

DEFINE_PRIMITIVE(get_environment_variables, "get-environment-variables", PROCESS_CONTEXT,
                 ARITY(0, 0),
                 "(get-environment-variables) is an association list of names and values.")
{
    struct list_builder variables = EMPTY_LIST_BUILDER;
    for (char **entry = environ; entry && *entry; entry++) {
        const char *equals = strchr(*entry, '=');
        if (!equals)
            continue;
        const value name = string_from_utf8(vm, *entry, (size_t)(equals - *entry));
        list_add(vm, &variables, cons(vm, name, string_from_c(vm, equals + 1)));
    }
    return variables.first;
}

/* The system keeps eight bits of a status; a failure must not turn into 0 by that. */
static int exit_status_of(value status)
{
    if (status == make_fixnum(0))
        return EXIT_SUCCESS;
    const uint8_t low_bits = is_fixnum(status) ? (uint8_t)fixnum_value(status) : 0;
    return low_bits ? low_bits : EXIT_FAILURE;
}

DEFINE_PRIMITIVE(emergency_exit, "emergency-exit", PROCESS_CONTEXT, ARITY(0, 1),
                 "(emergency-exit [status]) ends the program without running the after thunks of "
                 "dynamic-wind.")
{
    if (count > 0 && args[0] != TRUE)
        vm->exit_status = exit_status_of(args[0]);
    unwind(vm, UNWIND_EXIT);
}

DEFINE_PRIMITIVE(set_exit_status, "%set-exit-status!", INTERNAL, ARITY(1, 1),
                 "(%set-exit-status! n) sets the status of a normal end, (exit) included.")
{
    vm->exit_status = expect_byte(vm, args[0]);
    return UNSPECIFIED;
}
