/* lisp/vm/stack.c: moving frames between the stack and the heap, and reporting them as roots. */
#include "lisp/vm/stack.h"

#include "lisp/vm/runaway.h"

#include <stdlib.h>

enum {
    STACK_WORDS = 96 * 1024,
    /* A continuation is often re-entered for a frame or two, a deep recursion for all of them. */
    CAPTURED_LINK_WORDS = 24,
    OVERFLOWED_LINK_WORDS = 480,
    SPARE_WORDS = 16,
    /* How far past --max-stack a continuation that was captured there may go. */
    GRACE_BYTES = 4 << 20,
};

/* The bottom frame returns past this return word, which leaves the frame pointer alone. */
static const struct {
    struct return_word return_word;
    instruction_handler *handler;
} underflow = {{0, 0}, run_UNDERFLOW};

/* A frame that passed the check at its call may start a whole frame beyond the limit. */
static size_t words_needed(const struct machine *machine)
{
    return STACK_WORDS + 2 * machine->largest_frame + SPARE_WORDS;
}

static void grow_stack(struct midden *vm, size_t words)
{
    struct stack *stack = &vm->machine.stack;
    if (words <= (size_t)(stack->end - stack->base))
        return;
    const ptrdiff_t depth = stack->fp - stack->base;
    value *base = realloc(stack->base, words * sizeof *base);
    if (!base)
        raise_out_of_memory(vm);
    stack->base = base;
    stack->end = base + words;
    stack->fp = base + depth;
    reset_stack_limit(vm);
}

void open_stack(struct midden *vm)
{
    struct machine *machine = &vm->machine;
    const size_t words = words_needed(machine);
    if ((size_t)(machine->spare.end - machine->spare.base) < words) {
        free(machine->spare.base);
        machine->spare.end = NULL;
        machine->spare.base = malloc(words * sizeof(value));
        if (!machine->spare.base)
            raise_out_of_memory(vm);
        machine->spare.end = machine->spare.base + words;
    }
    machine->stack = machine->spare;
    machine->spare = (struct stack){0};
    replace_frames(vm, FALSE);
    reset_stack_limit(vm);
}

/* One that grew for a huge `apply` is not worth keeping. */
void close_stack(struct machine *machine)
{
    const struct stack *stack = &machine->stack;
    if (machine->spare.base || (size_t)(stack->end - stack->base) != words_needed(machine))
        free(stack->base);
    else
        machine->spare = (struct stack){.base = stack->base, .end = stack->end};
}

void reset_stack_limit(struct midden *vm)
{
    const struct stack *stack = &vm->machine.stack;
    const bool is_large_enough = words_needed(&vm->machine) <= (size_t)(stack->end - stack->base);
    vm->machine.limit = is_large_enough ? stack->base + STACK_WORDS : NULL;
    /* Read after the store, so that a signal between the two is not lost. */
    if (vm->interrupted)
        vm->machine.limit = NULL;
}

void note_frame_size(struct midden *vm, size_t slots)
{
    if (slots <= vm->machine.largest_frame)
        return;
    vm->machine.largest_frame = 2 * slots;
    reset_stack_limit(vm);
}

void reserve_arguments(struct midden *vm, size_t count)
{
    const struct stack *stack = &vm->machine.stack;
    grow_stack(vm, (size_t)(stack->fp - stack->base) + count + SPARE_WORDS);
}

/* ---- Roots ----------------------------------------------------------------------------------- */

static void visit_live_slots(struct gc_visitor *visitor, value *fp,
                             const struct safepoint *safepoint)
{
    for (size_t slot = 0; slot < safepoint->top; slot++)
        if (slot_is_live(safepoint, slot))
            fp[slot] = gc_visit(visitor, fp[slot]);
}

static const value *visit_code_at(struct gc_visitor *visitor, value code, const value *pc)
{
    return address_in_code(gc_visit(visitor, code), offset_in_code(code, pc));
}

static void visit_top_frame(struct gc_visitor *visitor, struct stack *stack)
{
    ASSERT(stack->pc || stack->fp + stack->argument_count < stack->end,
           "the arguments are within the stack");
    if (stack->pc) {
        visit_live_slots(visitor, stack->fp, safepoint_of_instruction(stack->pc));
        stack->pc = visit_code_at(visitor, code_of_instruction(stack->pc), stack->pc);
        return;
    }
    for (size_t slot = 0; slot <= stack->argument_count; slot++)
        stack->fp[slot] = gc_visit(visitor, stack->fp[slot]);
    if (stack->call_site)
        stack->call_site =
            visit_code_at(visitor, code_of_instruction(stack->call_site), stack->call_site);
}

void visit_stack(struct gc_visitor *visitor, struct stack *stack)
{
    if (!stack->base)
        return;
    stack->older_frames = gc_visit(visitor, stack->older_frames);
    visit_top_frame(visitor, stack);
    for (value *fp = stack->fp; !is_bottom_frame(stack, fp);) {
        const value *address = unwrap_pointer(fp[-1]);
        value *caller = caller_frame(fp);
        visit_live_slots(visitor, caller, safepoint_of_return(address));
        fp[-1] = wrap_pointer(visit_code_at(visitor, code_of_return(address), address));
        fp = caller;
    }
}

static size_t slots_of_top_frame(const struct stack *stack)
{
    return stack->pc ? safepoint_of_instruction(stack->pc)->top : stack->argument_count + 1;
}

/* A return address points into its code, and so pins it. */
void scan_stack(struct gc_scanner *scanner, const struct stack *stack)
{
    if (!stack->base)
        return;
    const value registers[] = {wrap_pointer(stack->pc ? stack->pc : stack->call_site),
                               stack->older_frames};
    gc_scan_ambiguously(scanner, registers, sizeof registers / sizeof *registers);
    gc_scan_ambiguously(scanner, stack->base,
                        (size_t)(stack->fp - stack->base) + slots_of_top_frame(stack));
}

/* ---- To the heap and back -------------------------------------------------------------------- */

static size_t depth_of(value frames)
{
    return frames == FALSE ? 0 : (size_t)fixnum_value(as_frames(frames)->depth);
}

size_t stack_depth(const struct stack *stack)
{
    return depth_of(stack->older_frames) + (size_t)(stack->fp - stack->base) * sizeof(value);
}

/* Saves the caller of the frame at `fp` just below `end`, and returns where it starts. */
static value *save_caller(value *fp, value *end)
{
    const value *address = unwrap_pointer(fp[-1]);
    const struct safepoint *safepoint = safepoint_of_return(address);
    const size_t count = suspended_slots(address);
    const value *slots = fp - 1 - count;

    struct saved_frame *frame = (struct saved_frame *)(end - count) - 1;
    frame->code = code_of_return(address);
    frame->return_offset = safepoint->offset + sizeof(value);
    for (size_t slot = 0; slot < count; slot++)
        frame->slots[slot] = slot_is_live(safepoint, slot) ? slots[slot] : make_fixnum(0);
    return (value *)frame;
}

/* Makes one link of the callers of `*fp`, and steps `*fp` down past them. */
static value save_link(struct midden *vm, value **fp, size_t wanted_words)
{
    const struct stack *stack = &vm->machine.stack;
    size_t words = 0;
    for (value *frame = *fp; words < wanted_words && !is_bottom_frame(stack, frame);
         frame = caller_frame(frame))
        words +=
            sizeof(struct saved_frame) / sizeof(value) + suspended_slots(unwrap_pointer(frame[-1]));

    const size_t length = sizeof(struct frames) / sizeof(value) - 1 + words;
    struct frames *link = allocate(vm, TYPE_FRAMES, length);
    if (UNLIKELY(words * sizeof(value) >= GC_LARGE_OBJECT_BYTES / 2))
        gc_before_bulk_store(vm->heap, &link->older, length);
    const size_t stack_bytes = (size_t)(*fp - stack->base) * sizeof(value);
    link->older = stack->older_frames;
    link->depth = make_fixnum((intptr_t)(depth_of(stack->older_frames) + stack_bytes));
    for (value *end = link->words + words; end > link->words; *fp = caller_frame(*fp))
        end = save_caller(*fp, end);
    return tag_object(link);
}

static inline void spill_callers(struct midden *vm, size_t link_words)
{
    struct stack *stack = &vm->machine.stack;
    if (is_bottom_frame(stack, stack->fp))
        return;
    value *fp = stack->fp;
    const value newest = save_link(vm, &fp, link_words);
    for (value link = newest; !is_bottom_frame(stack, fp);) {
        const value older = save_link(vm, &fp, link_words);
        store(vm, &as_frames(link)->older, older);
        link = older;
    }

    const size_t top = slots_of_top_frame(stack);
    for (size_t slot = 0; slot < top; slot++)
        fp[slot] = stack->fp[slot];
    stack->fp = fp;

    const size_t before = depth_of(stack->older_frames);
    const size_t limit = vm->machine.max_stack_bytes;
    stack->older_frames = newest;
    if (UNLIKELY(depth_of(newest) > limit) && (before <= limit || before - limit > GRACE_BYTES))
        raise_too_deep(vm);
}

void make_stack_room(struct midden *vm)
{
    const struct stack *stack = &vm->machine.stack;
    grow_stack(vm, words_needed(&vm->machine));
    if (stack->fp >= stack->base + STACK_WORDS)
        spill_callers(vm, OVERFLOWED_LINK_WORDS);
    reset_stack_limit(vm);
}

value capture_frames(struct midden *vm)
{
    spill_callers(vm, CAPTURED_LINK_WORDS);
    return vm->machine.stack.older_frames;
}

void replace_frames(struct midden *vm, value frames)
{
    struct stack *stack = &vm->machine.stack;
    stack->base[0] = wrap_pointer(&underflow.handler);
    stack->fp = stack->base + 1;
    stack->fp[0] = FALSE;
    stack->pc = stack->call_site = NULL;
    stack->argument_count = 0;
    stack->older_frames = frames;
}

value *restore_frames(struct stack *stack)
{
    ASSERT(stack->older_frames != FALSE, "there are frames to return to");
    const value link = stack->older_frames;
    const value *end = end_of_frames(link);
    value *fp = stack->base + 1;
    fp[-1] = wrap_pointer(&underflow.handler);
    for (const value *next = as_frames(link)->words; next < end;) {
        const struct saved_frame *frame = (const struct saved_frame *)next;
        const value *address = saved_return_address(frame);
        const size_t count = suspended_slots(address);
        ASSERT(fp + count < stack->end, "the saved frame fits on the stack");
        for (size_t slot = 0; slot < count; slot++)
            fp[slot] = frame->slots[slot];
        fp[count] = wrap_pointer(address);
        fp += count + 1;
        next = frame->slots + count;
    }
    stack->older_frames = as_frames(link)->older;
    return fp;
}
