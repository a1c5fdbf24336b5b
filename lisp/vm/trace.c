/* lisp/vm/trace.c: turning the frames on the stack and in the heap into a trace. */
#include "lisp/vm/trace.h"

#include "lisp/vm/run.h"
#include "lisp/vm/stack.h"

enum {
    MOST_ENTRIES = 32,
    /* How far to look past those for the user's own code, when a library has recursed deeply. An
     * error that has a handler may come again and again, so it must cost little. */
    MOST_FRAMES_SEARCHED = 1 << 22,
    MOST_FRAMES_SEARCHED_IF_HANDLED = 1 << 10,
    MOST_FRAMES_IN_LINK = 256,
};

struct tracer {
    struct midden *vm;
    struct list_builder entries;
    size_t frames_seen;
    bool has_user_position;
};

static bool wants_more(const struct tracer *tracer)
{
    if (tracer->has_user_position)
        return tracer->frames_seen < MOST_ENTRIES;
    return tracer->frames_seen < (tracer->vm->roots[ROOT_HANDLERS] == NIL
                                      ? MOST_FRAMES_SEARCHED
                                      : MOST_FRAMES_SEARCHED_IF_HANDLED);
}

static void add_entry(struct tracer *tracer, value name, value position)
{
    const bool is_user = is_user_position((struct position){position});
    if (is_user || tracer->frames_seen < MOST_ENTRIES)
        list_add(tracer->vm, &tracer->entries, cons(tracer->vm, name, position));
    tracer->has_user_position |= is_user;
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

static void add_frame(struct tracer *tracer, value code, size_t offset)
{
    const struct code_position place = position_at(code, offset);
    value position = place.position;
    for (value calls = place.inlined_calls; calls != NIL; calls = cdr(calls)) {
        add_entry(tracer, car(car(calls)), position);
        position = cdr(car(calls));
    }
    add_entry(tracer, as_code(code)->name, position);
    tracer->frames_seen++;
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
    struct tracer tracer = {.vm = vm, .entries = EMPTY_LIST_BUILDER};
    add_stack(&tracer, &vm->machine.stack);
    for (const struct run *run = vm->machine.run; run; run = run->outer)
        add_stack(&tracer, &run->outer_stack);
    return tracer.entries.first;
}
