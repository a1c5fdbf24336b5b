/* lisp/vm/entries.c: the first instruction of each kind of procedure.
 *
 * On entry fp[0] is the procedure, and stack.argument_count arguments follow it. */
#include "lisp/vm/dispatch.h"
#include "lisp/vm/run.h"

#include <stdio.h>

/* Saves the registers with the top frame as a procedure and its arguments. */
ALWAYS_INLINE void save_entry(struct midden *vm, value *fp, uintptr_t cursor)
{
    save_registers(vm, NULL, fp, cursor);
}

static int describe_arity(char *text, size_t size, struct arity arity)
{
    if (arity.maximum == ANY_NUMBER)
        return snprintf(text, size, "at least %u", arity.minimum);
    if (arity.maximum == arity.minimum)
        return snprintf(text, size, "%u", arity.minimum);
    return snprintf(text, size, "%u %s %u", arity.minimum,
                    arity.maximum == arity.minimum + 1 ? "or" : "to", arity.maximum);
}

COLD static noreturn void raise_argument_count(struct midden *vm, const char *expected)
{
    const struct stack *stack = &vm->machine.stack;
    const value name = procedure_name(stack->fp[0]);
    const bool is_singular = strcmp(expected, "1") == 0 || strcmp(expected, "at least 1") == 0;
    vm->who = is_symbol(name) ? symbol_name(name) : "anonymous procedure";
    raise_error(vm, NIL, "expected %s argument%s, got %zu", expected, is_singular ? "" : "s",
                stack->argument_count);
}

COLD static bool fail_arity(struct midden *vm, value *fp, uintptr_t cursor, struct arity arity)
{
    char expected[32];
    save_entry(vm, fp, cursor);
    describe_arity(expected, sizeof expected, arity);
    raise_argument_count(vm, expected);
}

COLD static bool fail_no_clause(struct midden *vm, value *fp, uintptr_t cursor)
{
    char expected[256] = "no number of";
    const size_t clauses = free_count(fp[0]);
    size_t used = 0;
    for (size_t i = 0; i < clauses && used < sizeof expected / 2; i++) {
        if (i > 0)
            used += (size_t)snprintf(expected + used, 8, i + 1 < clauses ? ", " : " or ");
        used += (size_t)describe_arity(expected + used, sizeof expected - used,
                                       procedure_arity(as_procedure(fp[0])->free[i]));
    }
    save_entry(vm, fp, cursor);
    raise_argument_count(vm, expected);
}

INSTRUCTION(ENTER)
{
    if (UNLIKELY(vm->machine.stack.argument_count != integer_field(pc, 0)))
        return fail_arity(vm, fp, cursor, procedure_arity(fp[0]));
    return next(vm, pc + ENTRY_WORDS, fp, cursor);
}

INSTRUCTION(ENTER_REST)
{
    const size_t required = integer_field(pc, 0);
    const size_t count = vm->machine.stack.argument_count;
    if (UNLIKELY(count < required))
        return fail_arity(vm, fp, cursor, procedure_arity(fp[0]));
    save_entry(vm, fp, cursor);
    fp[1 + required] = list_from_array(vm, fp + 1 + required, count - required);
    return next(vm, pc + ENTRY_WORDS, fp, vm->heap->cursor);
}

/* The free values of a case-lambda are its clauses. */
INSTRUCTION(ENTER_CASES)
{
    (void)pc;
    const value clause = select_clause(fp[0], vm->machine.stack.argument_count);
    if (UNLIKELY(clause == FALSE))
        return fail_no_clause(vm, fp, cursor);
    fp[0] = clause;
    return enter(vm, fp, cursor);
}

INSTRUCTION(ENTER_PRIMITIVE)
{
    const struct primitive *primitive = unwrap_pointer(pc[1]);
    const size_t count = vm->machine.stack.argument_count;
    if (UNLIKELY(!arity_allows(primitive->arity, count)))
        return fail_arity(vm, fp, cursor, primitive->arity);
    save_entry(vm, fp, cursor);
    vm->who = primitive->name;
    const value result = primitive->function(vm, fp + 1, count);
    return return_from(vm, fp, vm->heap->cursor, result);
}

INSTRUCTION(ENTER_APPLY)
{
    (void)pc;
    struct stack *stack = &vm->machine.stack;
    size_t count = stack->argument_count;
    if (UNLIKELY(count < 2))
        return fail_arity(vm, fp, cursor, (struct arity){2, ANY_NUMBER});
    save_entry(vm, fp, cursor);
    vm->who = "apply";
    expect_procedure(vm, fp[1]);
    value list = fp[count];
    reserve_arguments(vm, count + expect_list(vm, list));
    poll_interrupt(vm);

    fp = stack->fp;
    count -= 2;
    for (size_t i = 0; i <= count; i++)
        fp[i] = fp[i + 1];
    for (; list != NIL; list = cdr(list))
        fp[++count] = car(list);
    stack->argument_count = count;
    return enter(vm, fp, cursor);
}

INSTRUCTION(ENTER_CAPTURE)
{
    (void)pc;
    if (UNLIKELY(vm->machine.stack.argument_count != 1))
        return fail_arity(vm, fp, cursor, (struct arity){1, 1});
    save_entry(vm, fp, cursor);
    vm->who = "call/cc";
    expect_procedure(vm, fp[1]);

    const value frames = capture_frames(vm);
    struct continuation *continuation = ALLOCATE(vm, TYPE_PROCEDURE, struct continuation);
    continuation->code = hook(vm, HOOK_CONTINUATION_CODE);
    continuation->frames = frames;
    continuation->winds = vm->roots[ROOT_WINDS];
    continuation->handlers = vm->roots[ROOT_HANDLERS];
    continuation->run = vm->machine.run->number;
    vm->machine.captures++;

    fp = vm->machine.stack.fp;
    fp[0] = fp[1];
    fp[1] = (value)continuation + TAG_PROCEDURE;
    return enter(vm, fp, vm->heap->cursor);
}

/* Turns (k value ...) into (travel winds k value ...), which comes back once the winds agree. */
SLOW_PATH static bool travel_first(struct midden *vm, value *fp, uintptr_t cursor)
{
    struct stack *stack = &vm->machine.stack;
    save_entry(vm, fp, cursor);
    reserve_arguments(vm, stack->argument_count + 2);
    fp = stack->fp;
    memmove(fp + 2, fp, (stack->argument_count + 1) * sizeof *fp);
    fp[0] = hook(vm, HOOK_TRAVEL);
    fp[1] = as_continuation(fp[2])->winds;
    stack->argument_count += 2;
    return enter(vm, fp, cursor);
}

INSTRUCTION(ENTER_CONTINUATION)
{
    (void)pc;
    if (as_continuation(fp[0])->winds != vm->roots[ROOT_WINDS])
        return travel_first(vm, fp, cursor);
    save_entry(vm, fp, cursor);
    const value result = return_values(vm, fp + 1, vm->machine.stack.argument_count);
    reinstate(vm, fp[0], result);
    return return_from(vm, vm->machine.stack.fp, cursor, result);
}

/* The bottom frame has returned, into the slot of its return address. */
INSTRUCTION(UNDERFLOW)
{
    (void)pc;
    const value result = fp[-1];
    if (LIKELY(vm->machine.stack.older_frames != FALSE))
        return return_from(vm, restore_frames(&vm->machine.stack), cursor, result);
    vm->heap->cursor = cursor;
    replace_frames(vm, FALSE);
    fp[0] = result;
    return false;
}
