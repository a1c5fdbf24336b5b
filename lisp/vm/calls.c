/* lisp/vm/calls.c: instructions that transfer control: jumps, loops, calls and returns.
 *
 * Every call and every loop compares the frame pointer with machine.limit before it does anything
 * else. That one check finds a full stack and a request to interrupt. */
#include "lisp/object/global.h"
#include "lisp/object/table.h"
#include "lisp/vm/dispatch.h"

enum call_position {
    NOT_TAIL,
    TAIL,
};

INSTRUCTION(JUMP)
{
    return next(vm, jump_target(pc), fp, cursor);
}

enum {
    ARM_WORDS = 2
};

/* The table gives the number of the ARM that has the target; other keys go on after the arms. Its
 * keys are symbols and immediates, whose hashes the collector has no part in. */
INSTRUCTION(SWITCH)
{
    const value key = *slot(pc, fp, 0);
    const value *arms = pc + 3;
    if (!gc_is_reference(key) || is_symbol(key)) {
        const value arm = table_entry_of(as_table(pc[2])->entries, key, stable_hash(key))[1];
        if (arm != UNBOUND)
            return next(vm, jump_target(arms + ARM_WORDS * fixnum_value(arm)), fp, cursor);
    }
    return next(vm, arms + ARM_WORDS * integer_field(pc, 1), fp, cursor);
}

/* To the compiler's passes it is a branch. Only its SWITCH ever takes it. */
INSTRUCTION(ARM)
{
    return next(vm, pc + ARM_WORDS, fp, cursor);
}

INSTRUCTION(RETURN)
{
    return return_from(vm, fp, cursor, *slot(pc, fp, 0));
}

INSTRUCTION(RETURN_K)
{
    return return_from(vm, fp, cursor, pc[1]);
}

/* The instruction is tried again afterwards. */
SLOW_PATH static bool pause_machine(REGISTERS)
{
    save_registers(vm, pc, fp, cursor);
    poll_interrupt(vm);
    make_stack_room(vm);
    return true;
}

ALWAYS_INLINE bool must_pause(const struct midden *vm, const value *fp)
{
    return UNLIKELY((uintptr_t)fp >= (uintptr_t)vm->machine.limit);
}

/* Reads all the sources before it writes, so the compiler need not order the moves. */
ALWAYS_INLINE void do_moves(const value *moves, value *fp, size_t count)
{
    const value *before = moves - 1; /* field() counts from the word after its argument */
    const value a = count > 0 ? *slot(before, fp, 1) : 0;
    const value b = count > 1 ? *slot(before, fp, 3) : 0;
    const value c = count > 2 ? *slot(before, fp, 5) : 0;
    const value d = count > 3 ? *slot(before, fp, 7) : 0;
    if (count > 0)
        *slot(before, fp, 0) = a;
    if (count > 1)
        *slot(before, fp, 2) = b;
    if (count > 2)
        *slot(before, fp, 4) = c;
    if (count > 3)
        *slot(before, fp, 6) = d;
}

/* Places the arguments, and returns the callee's frame pointer. */
ALWAYS_INLINE value *open_frame(const value *moves, value *fp, size_t move_count,
                                enum call_position position)
{
    do_moves(moves, fp, move_count);
    if (position == TAIL)
        return fp;
    const value *address = moves + move_count + 1;
    value *callee = slot_at(fp, return_word_before(address)->frame_bytes);
    callee[-1] = wrap_pointer(address);
    return callee;
}

ALWAYS_INLINE bool call_procedure(REGISTERS, value callee, const value *moves, size_t move_count,
                                  enum call_position position)
{
    fp = open_frame(moves, fp, move_count, position);
    fp[0] = callee;
    const struct code *code = as_code(as_procedure(callee)->code);
    if (LIKELY(code->arity == (uint32_t)field(pc, 0)))
        return next(vm, code->words + ENTRY_WORDS, fp, cursor);
    vm->machine.stack.argument_count = integer_field(pc, 0);
    vm->machine.stack.call_site = pc;
    return next(vm, code->words, fp, cursor);
}

ALWAYS_INLINE bool call(REGISTERS, size_t move_count, enum call_position position)
{
    if (must_pause(vm, fp))
        return pause_machine(vm, pc, fp, cursor);
    const value callee = *slot(pc, fp, 1);
    if (UNLIKELY(!is_procedure(callee)))
        return fail_not_procedure(vm, pc, fp, cursor, callee);
    return call_procedure(vm, pc, fp, cursor, callee, pc + 2, move_count, position);
}

COLD static bool fail_global_call(REGISTERS)
{
    const value callee = as_global(pc[2])->content;
    return callee == UNBOUND ? fail_unbound(vm, pc, fp, cursor, pc[2])
                             : fail_not_procedure(vm, pc, fp, cursor, callee);
}

ALWAYS_INLINE bool call_global(REGISTERS, size_t move_count, enum call_position position)
{
    if (must_pause(vm, fp))
        return pause_machine(vm, pc, fp, cursor);
    const value callee = as_global(pc[2])->content;
    if (UNLIKELY(!is_procedure(callee)))
        return fail_global_call(vm, pc, fp, cursor);
    return call_procedure(vm, pc, fp, cursor, callee, pc + 3, move_count, position);
}

/* The constant is code that is known to take these arguments. */
ALWAYS_INLINE bool call_direct(REGISTERS, size_t move_count, enum call_position position)
{
    if (must_pause(vm, fp))
        return pause_machine(vm, pc, fp, cursor);
    const value *body = as_code(pc[2])->words + ENTRY_WORDS;
    return next(vm, body, open_frame(pc + 3, fp, move_count, position), cursor);
}

/* A call to a global that had no value yet when it was compiled. When it first runs, it rewrites
 * itself as a direct call if the global has turned out constant, and else as a global one. */
SLOW_PATH static bool link_call(REGISTERS, size_t move_count, enum call_position position)
{
    value *instruction = (value *)pc;
    const value callee = as_global(pc[2])->content;
    enum opcode family = position == TAIL ? OP_TAIL_CALL_GLOBAL_0 : OP_CALL_GLOBAL_0;
    if (global_is_constant(pc[2]) && is_procedure(callee) && free_count(callee) == 0 &&
        as_code(as_procedure(callee)->code)->arity == (uint32_t)field(pc, 0)) {
        family = position == TAIL ? OP_TAIL_CALL_DIRECT_0 : OP_CALL_DIRECT_0;
        store(vm, &instruction[2], as_procedure(callee)->code);
    }
    instruction[0] = handler_word(family + move_count);
    return next(vm, pc, fp, cursor);
}

ALWAYS_INLINE bool loop(REGISTERS, size_t move_count)
{
    if (must_pause(vm, fp))
        return pause_machine(vm, pc, fp, cursor);
    do_moves(pc + 2, fp, move_count);
    return next(vm, jump_target(pc), fp, cursor);
}

/* The arguments are in the caller's own frame; no frame is made. */
ALWAYS_INLINE bool call_primitive(REGISTERS, size_t move_count)
{
    const struct primitive *primitive = unwrap_pointer(pc[3]);
    do_moves(pc + 4, fp, move_count);
    save_registers(vm, pc, fp, cursor);
    vm->who = primitive->name;
    const value result = primitive->function(vm, fp + integer_field(pc, 1), integer_field(pc, 2));
    *slot(pc, fp, 0) = result;
    return next(vm, pc + 4 + move_count, fp, vm->heap->cursor);
}

#define WITH_MOVE_COUNT(name, count, function, ...)                                                \
    INSTRUCTION(name##_##count)                                                                    \
    {                                                                                              \
        return function(vm, pc, fp, cursor, count, ##__VA_ARGS__);                                 \
    }

#define FAMILY(name, ...)                                                                          \
    WITH_MOVE_COUNT(name, 0, __VA_ARGS__)                                                          \
    WITH_MOVE_COUNT(name, 1, __VA_ARGS__)                                                          \
    WITH_MOVE_COUNT(name, 2, __VA_ARGS__)                                                          \
    WITH_MOVE_COUNT(name, 3, __VA_ARGS__)                                                          \
    WITH_MOVE_COUNT(name, 4, __VA_ARGS__)

FAMILY(LOOP, loop)
FAMILY(CALL, call, NOT_TAIL)
FAMILY(CALL_GLOBAL, call_global, NOT_TAIL)
FAMILY(CALL_DIRECT, call_direct, NOT_TAIL)
FAMILY(CALL_UNLINKED, link_call, NOT_TAIL)
FAMILY(TAIL_CALL, call, TAIL)
FAMILY(TAIL_CALL_GLOBAL, call_global, TAIL)
FAMILY(TAIL_CALL_DIRECT, call_direct, TAIL)
FAMILY(TAIL_CALL_UNLINKED, link_call, TAIL)
FAMILY(CALL_PRIMITIVE, call_primitive)
