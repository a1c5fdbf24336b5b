/* lisp/compile/frames.c: what a backtrace says of a function's frame.
 *
 * Frames and procedures do not always match. Inlining puts several procedures in one frame, and a
 * loop or a helper may have a frame of its own although it is only a part of a procedure. */
#include "lisp/compile/frames.h"

#include "lisp/vm/code.h"

static bool is_only_called(const struct function *function)
{
    return function->variable && function->variable->references == function->variable->calls;
}

static bool has_in_tail_position(const struct node *node, const struct node *call)
{
    for (size_t i = 0; i < node->count; i++)
        if (is_tail_child(node, i) && has_in_tail_position(node->children[i], call))
            return true;
    return node == call;
}

static bool takes_callers_frame(const struct function *function)
{
    const struct call_site *entry = function->loop_entry;
    return entry && has_in_tail_position(entry->caller->lambda->children[0], entry->call);
}

/* Of the built-in procedure that the user's code called, if inlining that made the function. */
static value name_of_inlined_maker(const struct workspace *space, const struct function *function)
{
    for (value calls = kept_value(space, function->lambda->inlined_calls); calls != NIL;
         calls = cdr(calls))
        if (cdr(calls) == NIL || is_user_position((struct position){cdr(car(calls))}))
            return car(car(calls));
    return FALSE;
}

static bool is_inlined_built_in(const struct function *function)
{
    return function->inlined_depth > 0 && !is_user_position(function->lambda->position);
}

value frame_name(const struct workspace *space, const struct function *function)
{
    while (takes_callers_frame(function))
        function = function->loop_entry->caller;
    if (function->loop_entry && kept_value(space, function->name) == FALSE)
        return PART_OF_CALLER;

    /* The local helpers of a built-in procedure go by its name. */
    if (is_first_stage(space->vm))
        while (is_only_called(function) && kept_value(space, function->parent->name) != TRUE)
            function = function->parent;
    else if (is_only_called(function) && is_inlined_built_in(function))
        return name_of_inlined_maker(space, function);
    return kept_value(space, function->name);
}

/* The inlined calls that made a procedure are not in its frame, so they are left out. If it is
 * built-in code, the user's call still lends it a place. */
static value calls_within(const struct workspace *space, const struct function *function,
                          const struct node *origin)
{
    struct midden *vm = space->vm;
    value calls = kept_value(space, origin->inlined_calls);
    if (function->inlined_depth == 0)
        return calls;
    struct list_builder inner = EMPTY_LIST_BUILDER;
    struct position place = origin->position;
    for (size_t left = (size_t)list_length(calls); left > function->inlined_depth;
         left--, calls = cdr(calls)) {
        list_add(vm, &inner, car(calls));
        place.packed = cdr(car(calls));
    }
    /* The user's code can only have come here as the body of a lambda that was an argument. */
    if (is_user_position(place) && is_inlined_built_in(function))
        list_add(vm, &inner, cons(vm, FALSE, NO_POSITION.packed));
    for (; calls != NIL && !is_user_position(place); calls = cdr(calls)) {
        place.packed = cdr(car(calls));
        if (is_user_position(place)) {
            list_add(vm, &inner, cons(vm, FALSE, place.packed));
            list_add(vm, &inner, cons(vm, LENT_PLACE, NO_POSITION.packed));
        }
    }
    return inner.first;
}

value calls_in_frame(const struct workspace *space, const struct function *function,
                     const struct node *origin)
{
    if (!function->loop_entry)
        return calls_within(space, function, origin);
    /* The optimiser is off, so nothing is inlined; but a loop may stand in for its callers. */
    struct list_builder calls = EMPTY_LIST_BUILDER;
    for (; takes_callers_frame(function); function = function->loop_entry->caller) {
        const value name = kept_value(space, function->name);
        if (name != FALSE)
            list_add(space->vm, &calls,
                     cons(space->vm, name, function->loop_entry->call->position.packed));
    }
    return calls.first;
}
