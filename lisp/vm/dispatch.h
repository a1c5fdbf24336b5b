/* lisp/vm/dispatch.h: what instruction handlers are made of.
 *
 * A handler ends by calling the next one. With MIDDEN_TAIL_CALLS the build promises that the C
 * compiler turns that call into a jump, which it does unless the handler has given away the address
 * of a local. A handler that must do so, or that is rare anyway, ends with resume() instead: it
 * saves the registers and returns to the loop in run.c. Other builds always go through that loop.
 */
#ifndef MIDDEN_VM_DISPATCH_H
#define MIDDEN_VM_DISPATCH_H

#include "lisp/vm/stack.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define SLOW_PATH __attribute__((noinline))

/* Aligned, so that its address passes for a fixnum. */
#define INSTRUCTION(name) __attribute__((aligned(32))) bool run_##name(REGISTERS)

ALWAYS_INLINE value *slot_at(value *fp, uint32_t offset)
{
    ASSERT(offset % sizeof(value) == 0, "the operand names a whole slot");
    return (value *)((char *)fp + offset);
}

/* The slot that a field names. */
ALWAYS_INLINE value *slot(const value *pc, value *fp, size_t index)
{
    return slot_at(fp, (uint32_t)field(pc, index));
}

ALWAYS_INLINE size_t integer_field(const value *pc, size_t index)
{
    return (uint32_t)field(pc, index) >> FIXNUM_SHIFT;
}

/* Must come before anything that can allocate or raise. */
ALWAYS_INLINE void save_registers(REGISTERS)
{
    ASSERT(fp > vm->machine.stack.base && fp < vm->machine.stack.end,
           "the frame is within the stack");
    vm->machine.stack.pc = pc;
    vm->machine.stack.fp = fp;
    vm->heap->cursor = cursor;
}

/* Goes on at `pc`, with the other registers as they were saved. */
ALWAYS_INLINE bool resume(struct midden *vm, const value *pc)
{
    vm->machine.stack.pc = pc;
    return true;
}

ALWAYS_INLINE bool next(REGISTERS)
{
#ifdef MIDDEN_TAIL_CALLS
    return ((instruction_handler *)pc[0])(vm, pc, fp, cursor);
#else
    save_registers(vm, pc, fp, cursor);
    return true;
#endif
}

ALWAYS_INLINE const value *jump_target(const value *pc)
{
    return (const value *)((const char *)pc + field(pc, 0));
}

ALWAYS_INLINE bool return_from(struct midden *vm, value *fp, uintptr_t cursor, value result)
{
    const value *address = unwrap_pointer(fp[-1]);
    fp[-1] = result;
    return next(vm, address, (value *)((char *)fp - return_word_before(address)->frame_bytes),
                cursor);
}

/* Starts the procedure in fp[0] through its entry instruction; stack.argument_count is set. */
ALWAYS_INLINE bool enter(struct midden *vm, value *fp, uintptr_t cursor)
{
    return next(vm, as_code(as_procedure(fp[0])->code)->words, fp, cursor);
}

/* Does the instruction at `pc` by calling the primitive that it stands for. */
bool fall_back(REGISTERS, enum opcode opcode);

/* Here `pc` is already that of the next instruction. */
bool store_watched(REGISTERS, value *place, value v);

ALWAYS_INLINE bool store_and_continue(REGISTERS, value *place, value v)
{
    if (UNLIKELY(gc_is_watched(vm->heap, place)))
        return store_watched(vm, pc, fp, cursor, place, v);
    *place = v;
    return next(vm, pc, fp, cursor);
}

COLD bool fail_unbound(REGISTERS, value global);
COLD bool fail_not_procedure(REGISTERS, value callee);

/* ---- Instructions that stand for primitives -----------------------------------------------------
 *
 * An operation is an inline function that returns its result, or UNBOUND to fall back on the
 * primitive. A test returns a verdict. These macros make the handlers around them.
 */
enum verdict {
    NO,
    YES,
    UNDECIDED,
};

ALWAYS_INLINE enum verdict decide(bool truth)
{
    return truth ? YES : NO;
}

/* For an operation whose result may be any value: UNBOUND then needs no comparison. */
ALWAYS_INLINE value known_value(value v)
{
    ASSERT(v != UNBOUND, "programs never hold the mark of an unbound variable");
    if (v == UNBOUND)
        __builtin_unreachable();
    return v;
}

ALWAYS_INLINE bool finish_operation(REGISTERS, enum opcode opcode, size_t size, value result)
{
    if (UNLIKELY(result == UNBOUND))
        return fall_back(vm, pc, fp, cursor, opcode);
    *slot(pc, fp, 0) = result;
    return next(vm, pc + size, fp, cursor);
}

ALWAYS_INLINE bool finish_test(REGISTERS, enum opcode opcode, size_t size, enum verdict jumps_on,
                               enum verdict verdict)
{
    if (UNLIKELY(verdict == UNDECIDED))
        return fall_back(vm, pc, fp, cursor, opcode);
    if (verdict != jumps_on)
        return next(vm, pc + size, fp, cursor);
    /* Keeps this a branch. A conditional move would make the next instruction wait for the test. */
    __asm__ volatile("");
    return next(vm, jump_target(pc), fp, cursor);
}

#define OPERATION(name, size, result)                                                              \
    INSTRUCTION(name)                                                                              \
    {                                                                                              \
        return finish_operation(vm, pc, fp, cursor, OP_##name, size, result);                      \
    }

#define UNARY_OPERATION(name, operation) OPERATION(name, 2, operation(*slot(pc, fp, 1)))

#define BINARY_OPERATION(name, operation)                                                          \
    OPERATION(name, 3, operation(*slot(pc, fp, 1), *slot(pc, fp, 2)))                              \
    OPERATION(name##_K, 3, operation(*slot(pc, fp, 1), pc[2]))

#define TEST(name, size, verdict)                                                                  \
    INSTRUCTION(IF_##name)                                                                         \
    {                                                                                              \
        return finish_test(vm, pc, fp, cursor, OP_IF_##name, size, YES, verdict);                  \
    }                                                                                              \
    INSTRUCTION(UNLESS_##name)                                                                     \
    {                                                                                              \
        return finish_test(vm, pc, fp, cursor, OP_UNLESS_##name, size, NO, verdict);               \
    }

#define UNARY_TEST(name, test) TEST(name, 2, test(*slot(pc, fp, 1)))
#define TYPE_TEST(name, predicate) TEST(name, 2, decide(predicate(*slot(pc, fp, 1))))

#define BINARY_TEST(name, test)                                                                    \
    TEST(name, 3, test(*slot(pc, fp, 1), *slot(pc, fp, 2)))                                        \
    TEST(name##_K, 3, test(*slot(pc, fp, 1), pc[2]))

#endif
