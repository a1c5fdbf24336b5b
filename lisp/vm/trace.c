/* lisp/vm/trace.c: turning the frames on the stack and in the heap into a trace. */
#include "lisp/vm/trace.h"

#include "lisp/vm/run.h"
#include "lisp/vm/stack.h"

#include <sys/param.h>

enum {
    /* Of the user's code. An error that has a handler may come again and again, so it must cost
     * little; so must a lack of memory. */
    MOST_FRAMES = 256,
    MOST_FRAMES_IF_BRIEF = 32,
    BUILT_IN_FRAMES_FOR_EACH = 4,
    /* How far to look for those, when a library has recursed deeply. */
    MOST_FRAMES_SEARCHED = 1 << 22,
    MOST_FRAMES_SEARCHED_IF_HANDLED = 1 << 10,
    MOST_FRAMES_IN_LINK = 256,
};

struct tracer {
    struct midden *vm;
    struct list_builder entries;
    size_t frames_to_search, user_frames_wanted, built_in_frames_wanted;
    value latest_code; /* if the latest frame was a built-in one, else FALSE */
    value inner_place; /* of a PART_OF_CALLER that waits for its caller, else FALSE */
};

static bool wants_more(const struct tracer *tracer)
{
    return tracer->user_frames_wanted > 0 && tracer->frames_to_search > 0;
}

static void add_entry(struct tracer *tracer, value name, value position)
{
    if (tracer->inner_place != FALSE)
        position = tracer->inner_place;
    tracer->inner_place = name == PART_OF_CALLER ? position : FALSE;
    if (name != PART_OF_CALLER)
        list_add(tracer->vm, &tracer->entries, cons(tracer->vm, name, position));
}

struct code_position position_at(value code, size_t offset)
{
    const value table = as_code(code)->positions;
    if (table == FALSE)
        return (struct code_position){.position = NO_POSITION.packed, .inlined_calls = NIL};
    const struct code_position *entries = (const struct code_position *)vector_items(table);
    size_t low = 0;
    size_t high = object_length(table) * sizeof(value) / sizeof *entries;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        if (entries[middle].offset <= offset)
            low = middle;
        else
            high = middle;
    }
    return entries[low];
}

static bool is_in_user_code(struct code_position place)
{
    bool found = is_user_position((struct position){place.position});
    for (value calls = place.inlined_calls; calls != NIL; calls = cdr(calls)) {
        if (car(car(calls)) == LENT_PLACE)
            return is_user_position((struct position){place.position});
        found |= is_user_position((struct position){cdr(car(calls))});
    }
    return found;
}

/* `map` has a frame for each element so far. One entry does for them all. */
static bool admit_frame(struct tracer *tracer, value code, struct code_position place)
{
    tracer->frames_to_search--;
    if (is_in_user_code(place)) {
        tracer->latest_code = FALSE;
        tracer->user_frames_wanted--;
        if (tracer->vm->roots[ROOT_HANDLERS] != NIL)
            tracer->frames_to_search = MIN(tracer->frames_to_search, MOST_FRAMES_IF_BRIEF);
        return true;
    }
    if (code == tracer->latest_code || tracer->built_in_frames_wanted == 0)
        return false;
    tracer->latest_code = code;
    tracer->built_in_frames_wanted--;
    return true;
}

static void add_frame(struct tracer *tracer, value code, size_t offset)
{
    const struct code_position place = position_at(code, offset);
    if (!admit_frame(tracer, code, place))
        return;
    value position = place.position;
    for (value calls = place.inlined_calls; calls != NIL; calls = cdr(calls)) {
        add_entry(tracer, car(car(calls)), position);
        position = cdr(car(calls));
    }
    add_entry(tracer, as_code(code)->name, position);
}

/* A call that was not in tail position is listed anyway, as the caller of the top frame. */
static void add_top_frame(struct tracer *tracer, const struct stack *stack)
{
    const value *pc = stack->pc ? stack->pc : stack->call_site;
    if (!pc || (!stack->pc && strchr(instruction_kinds[opcode_at(pc)].format, 'r')))
        return;
    const value code = code_of_instruction(pc);
    add_frame(tracer, code, offset_in_code(code, pc));
}

static void add_link(struct tracer *tracer, value link)
{
    const struct saved_frame *frames[MOST_FRAMES_IN_LINK];
    size_t count = 0;
    for (const value *next = as_frames(link)->words; next < end_of_frames(link); count++) {
        frames[count] = (const struct saved_frame *)next;
        next = frames[count]->slots + suspended_slots(saved_return_address(frames[count]));
    }
    while (count > 0 && wants_more(tracer)) {
        count--;
        add_frame(tracer, frames[count]->code, frames[count]->return_offset - sizeof(value));
    }
}

static void add_stack(struct tracer *tracer, const struct stack *stack)
{
    if (!stack->base || !wants_more(tracer))
        return;
    add_top_frame(tracer, stack);
    for (value *fp = stack->fp; !is_bottom_frame(stack, fp) && wants_more(tracer);
         fp = caller_frame(fp)) {
        const value *address = unwrap_pointer(fp[-1]);
        add_frame(tracer, code_of_return(address), safepoint_of_return(address)->offset);
    }
    for (value link = stack->older_frames; link != FALSE && wants_more(tracer);
         link = as_frames(link)->older)
        add_link(tracer, link);
}

value capture_trace(struct midden *vm)
{
    const bool is_handled = vm->roots[ROOT_HANDLERS] != NIL;
    const bool is_brief = is_handled || vm->roots[ROOT_RAISED] == vm->roots[ROOT_OUT_OF_MEMORY];
    const size_t frames = is_brief ? MOST_FRAMES_IF_BRIEF : MOST_FRAMES;
    struct tracer tracer = {
        .vm = vm,
        .entries = EMPTY_LIST_BUILDER,
        .frames_to_search = is_handled ? MOST_FRAMES_SEARCHED_IF_HANDLED : MOST_FRAMES_SEARCHED,
        .user_frames_wanted = frames,
        .built_in_frames_wanted = BUILT_IN_FRAMES_FOR_EACH * frames,
        .latest_code = FALSE,
        .inner_place = FALSE,
    };
    add_stack(&tracer, &vm->machine.stack);
    for (const struct run *run = vm->machine.run; run; run = run->outer)
        add_stack(&tracer, &run->outer_stack);
    return tracer.entries.first;
}
