/* lisp/diagnostics/backtrace.c: the calls of a trace, as the user thinks of them. */
#include "lisp/diagnostics/backtrace.h"

#include "lisp/object/symbol.h"
#include "lisp/vm/code.h"
#include "lisp/vm/image.h"

enum {
    LONGEST_CYCLE = 32 /* of frames, for it to be folded */
};

/* These three are about the first entry of a trace. */
static value name_of(value trace)
{
    return car(car(trace));
}

static struct position place_of(value trace)
{
    const struct position place = {is_pair(trace) ? cdr(car(trace)) : NO_POSITION.packed};
    return is_user_position(place) ? place : NO_POSITION;
}

static bool is_users_frame(value trace)
{
    return is_user_position(place_of(trace)) && name_of(trace) != LENT_PLACE;
}

struct position innermost_user_place(value trace)
{
    while (is_pair(trace) && !is_user_position(place_of(trace)))
        trace = cdr(trace);
    return place_of(trace);
}

/* A frame of the user's, or a run of built-in ones. */
struct frame {
    struct call call;
    struct position site; /* where the user's code called it */
    value outer;          /* the rest of the trace */
};

/* A run goes by the outermost name that a library exports, which is the one that was called. */
static struct frame first_frame(const struct midden *vm, value trace)
{
    if (is_users_frame(trace))
        return (struct frame){{name_of(trace), place_of(trace)}, place_of(cdr(trace)), cdr(trace)};
    struct frame frame = {{FALSE, NO_POSITION}, NO_POSITION, trace};
    for (; is_pair(frame.outer) && !is_users_frame(frame.outer); frame.outer = cdr(frame.outer)) {
        const value name = name_of(frame.outer);
        if (name == LENT_PLACE)
            frame.site = place_of(frame.outer);
        else if (is_symbol(name) && find_in_catalogue(vm, symbol_name(name)))
            frame.call.name = name;
        else if (is_symbol(name) && symbol_name(name)[0] != '%' && frame.call.name == FALSE)
            frame.call.name = NIL;
    }
    if (!is_user_position(frame.site))
        frame.site = place_of(frame.outer);
    return frame;
}

/* Built-in code is of interest if the user's code called it, and not a macro's such as `guard`.
 * Without a name that the user knows, it must also have called the user's code. */
static bool is_worth_showing(struct frame frame, bool is_innermost)
{
    if (is_user_position(frame.call.place))
        return true;
    return is_user_position(frame.site) &&
           (is_symbol(frame.call.name) || (frame.call.name == NIL && !is_innermost));
}

/* A whole trace ends at the top level. */
static bool is_cut_short(value trace)
{
    bool is_cut = false;
    for (; is_pair(trace); trace = cdr(trace))
        if (name_of(trace) == TRUE || is_users_frame(trace))
            is_cut = name_of(trace) != TRUE;
    return is_cut;
}

void list_frames(const struct midden *vm, value trace, struct backtrace *backtrace)
{
    backtrace->count = 0;
    backtrace->is_cut_short = is_cut_short(trace);
    while (is_pair(trace) && backtrace->count < MOST_CALLS) {
        const struct frame frame = first_frame(vm, trace);
        if (is_worth_showing(frame, backtrace->count == 0))
            backtrace->calls[backtrace->count++] = frame.call;
        trace = frame.outer;
    }
    backtrace->is_cut_short |= is_pair(trace);
}

void list_calls(const struct midden *vm, value trace, struct backtrace *backtrace)
{
    while (is_pair(trace) && !is_users_frame(trace))
        trace = cdr(trace);
    backtrace->count = 0;
    backtrace->is_cut_short = is_cut_short(trace);
    while (is_pair(trace) && backtrace->count < MOST_CALLS) {
        const struct frame frame = first_frame(vm, trace);
        /* The last frame of a deep trace has lost its caller, and would only spoil a cycle. */
        const bool is_orphan = !is_pair(frame.outer) && backtrace->count > 0;
        if (frame.call.name != TRUE && is_worth_showing(frame, false) && !is_orphan)
            backtrace->calls[backtrace->count++] = (struct call){frame.call.name, frame.site};
        trace = frame.outer;
    }
    backtrace->is_cut_short |= is_pair(trace);
}

static bool is_same_call(struct call a, struct call b)
{
    return a.name == b.name && a.place.packed == b.place.packed;
}

struct cycle find_cycle(const struct backtrace *backtrace, size_t first)
{
    struct cycle best = {.period = 1, .rounds = 1, .end = first + 1};
    for (size_t period = 1; period <= LONGEST_CYCLE; period++) {
        size_t end = first + period;
        while (end < backtrace->count &&
               is_same_call(backtrace->calls[end], backtrace->calls[end - period]))
            end++;
        const size_t rounds = (end - first) / period;
        const bool goes_on = backtrace->is_cut_short && end == backtrace->count;
        if (!goes_on)
            end = first + rounds * period;
        if (rounds > 1 && end > best.end)
            best = (struct cycle){period, rounds, end, goes_on};
    }
    return best;
}
