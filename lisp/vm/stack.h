/* lisp/vm/stack.h: the stack of frames, and its continuation in the heap.
 *
 *   fp[-1]    the return address; the result replaces it
 *   fp[0]     the procedure, if its code needs its free variables
 *   fp[1...]  the arguments, then variables and temporaries
 *
 * The stack is small. When it fills up or a continuation is captured, all frames but the top one
 * move to a chain of heap objects, which never change. The bottom frame returns to an instruction
 * that copies the next few back.
 */
#ifndef MIDDEN_VM_STACK_H
#define MIDDEN_VM_STACK_H

#include "lisp/vm/code.h"

/* A link of the chain. Its frames are stored oldest first, each as a struct saved_frame. */
struct frames {
    gc_word header;
    value older; /* the next link, or FALSE */
    value depth; /* the bytes of this link and all older ones; a fixnum */
    value words[];
};

struct saved_frame {
    value code;
    value return_offset;
    value slots[]; /* dead ones hold 0 */
};

static inline struct frames *as_frames(value v)
{
    ASSERT(has_type(v, TYPE_FRAMES), "the value is a link of saved frames");
    return untag_object(v);
}

static inline const value *end_of_frames(value frames)
{
    return vector_items(frames) + object_length(frames);
}

static inline const value *saved_return_address(const struct saved_frame *frame)
{
    return address_in_code(frame->code, frame->return_offset);
}

/* How many slots the frame has that `return_address` returns to. */
static inline size_t suspended_slots(const value *return_address)
{
    ASSERT(return_word_before(return_address)->frame_bytes > 0,
           "the address returns to a frame, and not past the bottom one");
    return return_word_before(return_address)->frame_bytes / sizeof(value) - 1;
}

static inline value *caller_frame(value *fp)
{
    return fp - 1 - suspended_slots(unwrap_pointer(fp[-1]));
}

static inline bool is_bottom_frame(const struct stack *stack, const value *fp)
{
    ASSERT(fp > stack->base && fp < stack->end, "the frame is within the stack");
    return fp == stack->base + 1;
}

/* Gives the machine a new stack of one frame, without arguments. */
void open_stack(struct midden *vm);
void close_stack(struct machine *machine);
void visit_stack(struct gc_visitor *visitor, struct stack *stack);
/* In its place under `frames=ambiguous`: reports every word of the frames, dead slots too. */
void scan_stack(struct gc_scanner *scanner, const struct stack *stack);

/* Code with frames this large is about to exist. */
void note_frame_size(struct midden *vm, size_t slots);
/* Sets machine.limit to what the stack and any pending request call for. */
void reset_stack_limit(struct midden *vm);
/* Makes room for this many arguments in the top frame, which may move. */
void reserve_arguments(struct midden *vm, size_t count);
/* Answers a frame pointer that has passed machine.limit. The top frame may move. */
void make_stack_room(struct midden *vm);

/* The bytes of the frames below the top one, in the heap too. */
size_t stack_depth(const struct stack *stack);
/* Moves the callers of the top frame to the heap, and returns the whole chain. */
value capture_frames(struct midden *vm);
/* Drops every frame, and makes `frames` what the bottom frame returns to. */
void replace_frames(struct midden *vm, value frames);
/* Copies the newest link onto the empty stack. Returns the frame pointer of its callee. */
value *restore_frames(struct stack *stack);

#endif
