/* lisp/primitives/control.c: multiple values, exceptions, and the dynamic state that boot/ manages.
 */
#include "lisp/object/primitive.h"
#include "lisp/vm/run.h"
#include "lisp/vm/trace.h"

DEFINE_PRIMITIVE(values, "values", "scheme base", ARITY(0, ANY_NUMBER),
                 "(values obj ...) returns all its arguments.")
{
    return return_values(vm, args, count);
}

/* A box is never a value that a program can have, so it can mark the bundles. */
DEFINE_PRIMITIVE(bundle, "%bundle", INTERNAL, ARITY(1, 1),
                 "(%bundle (expression)) keeps its values while other code runs; one stays itself.")
{
    if (args[0] != MULTIPLE_VALUES)
        return args[0];
    return make_filled(vm, TYPE_BOX, 1,
                       vector_from_array(vm, vm->results.items, vm->results.count));
}

DEFINE_PRIMITIVE(unbundle, "%unbundle", INTERNAL, ARITY(1, 1),
                 "(%unbundle bundle) returns the values again.")
{
    if (!has_type(args[0], TYPE_BOX))
        return args[0];
    const value values = as_box(args[0])->content;
    return return_values(vm, vector_items(values), object_length(values));
}

DEFINE_PRIMITIVE(raise, "raise", "scheme base", ARITY(1, 1),
                 "(raise obj) calls the current exception handler on obj, and never returns.")
{
    raise_object(vm, args[0]);
}

DEFINE_PRIMITIVE(error, "error", "scheme base", ARITY(1, ANY_NUMBER),
                 "(error message irritant ...) raises a new error object.")
{
    const value irritants = list_from_array(vm, args + 1, count - 1);
    raise_object(vm, make_error_object(vm, ERROR_GENERAL, args[0], irritants));
}

DEFINE_PRIMITIVE(is_error_object, "error-object?", "scheme base", ARITY(1, 1),
                 "(error-object? obj) says whether obj was made by error or by a built-in fault.")
{
    return make_boolean(is_error_object(args[0]));
}

static const struct error_object *expect_error_object(struct midden *vm, value v)
{
    return as_error_object(expect(vm, is_error_object(v), "an error object", v));
}

DEFINE_PRIMITIVE(error_message, "error-object-message", "scheme base", ARITY(1, 1),
                 "(error-object-message error) returns its message.")
{
    return expect_error_object(vm, args[0])->message;
}

DEFINE_PRIMITIVE(error_irritants, "error-object-irritants", "scheme base", ARITY(1, 1),
                 "(error-object-irritants error) returns the list of its irritants.")
{
    return expect_error_object(vm, args[0])->irritants;
}

DEFINE_PRIMITIVE(is_read_error, "read-error?", "scheme base", ARITY(1, 1),
                 "(read-error? obj) says whether obj was raised on text that is no datum.")
{
    return make_boolean(is_error_of_kind(args[0], ERROR_READ) ||
                        is_error_of_kind(args[0], ERROR_INCOMPLETE));
}

DEFINE_PRIMITIVE(is_file_error, "file-error?", "scheme base", ARITY(1, 1),
                 "(file-error? obj) says whether obj was raised on a file that could not be used.")
{
    return make_boolean(is_error_of_kind(args[0], ERROR_FILE));
}

DEFINE_PRIMITIVE(is_memory_error, "%memory-error?", INTERNAL, ARITY(1, 1),
                 "(%memory-error? obj) says whether obj reports exhausted memory or stack.")
{
    return make_boolean(is_error_of_kind(args[0], ERROR_MEMORY));
}

DEFINE_PRIMITIVE(give_up, "%give-up", INTERNAL, ARITY(1, 1),
                 "(%give-up obj) ends the run, since no handler is left for obj.")
{
    /* When `guard` passes an object on, the place of its first raise still holds. */
    if (is_error_object(args[0]) && as_error_object(args[0])->trace != NIL)
        vm->roots[ROOT_TRACE] = as_error_object(args[0])->trace;
    else if (args[0] != vm->roots[ROOT_RAISED] || vm->roots[ROOT_TRACE] == NIL)
        vm->roots[ROOT_TRACE] = capture_trace(vm);
    vm->roots[ROOT_RAISED] = args[0];
    unwind(vm, UNWIND_UNCAUGHT);
}

DEFINE_PRIMITIVE(trace, "%trace", INTERNAL, ARITY(0, 0),
                 "(%trace) says where the latest raise was.")
{
    return vm->roots[ROOT_TRACE];
}

DEFINE_PRIMITIVE(handler_returned, "%handler-returned", INTERNAL, ARITY(2, 2),
                 "(%handler-returned obj trace) raises an error at the place where obj was raised.")
{
    const value message = string_from_c(
        vm, "an exception handler returned, which only raise-continuable allows; it was handling");
    const value error = make_error_object(vm, ERROR_GENERAL, message, list1(vm, args[0]));
    as_error_object(error)->trace = args[1];
    if (is_error_object(args[0]))
        as_error_object(error)->position = as_error_object(args[0])->position;
    raise_object(vm, error);
}

DEFINE_PRIMITIVE(wrong_type, "%wrong-type", INTERNAL, ARITY(3, 3),
                 "(%wrong-type who expected obj) raises the error that a primitive would.")
{
    vm->who = symbol_name(args[0]);
    raise_wrong_type(vm, string_to_c(vm, args[1]), args[2]);
}

#define DEFINE_ROOT_ACCESSORS(c_name, name, root)                                                  \
    DEFINE_PRIMITIVE(get_##c_name, "%" name, INTERNAL, ARITY(0, 0),                                \
                     "(%" name ") returns that part of the dynamic state.")                        \
    {                                                                                              \
        return vm->roots[root];                                                                    \
    }                                                                                              \
    DEFINE_PRIMITIVE(set_##c_name, "%set-" name "!", INTERNAL, ARITY(1, 1),                        \
                     "(%set-" name "! obj) replaces that part of the dynamic state.")              \
    {                                                                                              \
        vm->roots[root] = args[0];                                                                 \
        return UNSPECIFIED;                                                                        \
    }

DEFINE_ROOT_ACCESSORS(handlers, "handlers", ROOT_HANDLERS)
DEFINE_ROOT_ACCESSORS(winds, "winds", ROOT_WINDS)
DEFINE_ROOT_ACCESSORS(current_input, "input-port", ROOT_INPUT_PORT)
DEFINE_ROOT_ACCESSORS(current_output, "output-port", ROOT_OUTPUT_PORT)
DEFINE_ROOT_ACCESSORS(current_error, "error-port", ROOT_ERROR_PORT)

DEFINE_PRIMITIVE(set_hooks, "%set-hooks!", INTERNAL, ARITY(3, 3),
                 "(%set-hooks! signal travel transform) names the procedures that C calls.")
{
    vector_set(vm, vm->roots[ROOT_HOOKS], HOOK_SIGNAL, args[0]);
    vector_set(vm, vm->roots[ROOT_HOOKS], HOOK_TRAVEL, args[1]);
    vector_set(vm, vm->roots[ROOT_HOOKS], HOOK_TRANSFORM, args[2]);
    return UNSPECIFIED;
}
