/* lisp/vm/variables.c: instructions that read and write variables. */
#include "lisp/object/global.h"
#include "lisp/vm/dispatch.h"

INSTRUCTION(MOVE)
{
    *slot(pc, fp, 0) = *slot(pc, fp, 1);
    return next(vm, pc + 2, fp, cursor);
}

INSTRUCTION(CONSTANT)
{
    *slot(pc, fp, 0) = pc[2];
    return next(vm, pc + 3, fp, cursor);
}

INSTRUCTION(FREE)
{
    /* The index is a fixnum, and so half the offset in bytes. */
    *slot(pc, fp, 0) = *(value *)((char *)as_procedure(fp[0])->free + 2 * (size_t)field(pc, 1));
    return next(vm, pc + 2, fp, cursor);
}

INSTRUCTION(GLOBAL)
{
    const value content = as_global(pc[2])->content;
    if (UNLIKELY(content == UNBOUND))
        return fail_unbound(vm, pc, fp, cursor, pc[2]);
    *slot(pc, fp, 0) = content;
    return next(vm, pc + 3, fp, cursor);
}

INSTRUCTION(SET_GLOBAL)
{
    value *content = &as_global(pc[2])->content;
    if (UNLIKELY(*content == UNBOUND))
        return fail_unbound(vm, pc, fp, cursor, pc[2]);
    return store_and_continue(vm, pc + 3, fp, cursor, content, *slot(pc, fp, 0));
}

INSTRUCTION(DEFINE_GLOBAL)
{
    return store_and_continue(vm, pc + 3, fp, cursor, &as_global(pc[2])->content, *slot(pc, fp, 0));
}

INSTRUCTION(UNBOX)
{
    *slot(pc, fp, 0) = as_box(*slot(pc, fp, 1))->content;
    return next(vm, pc + 2, fp, cursor);
}

COLD static bool fail_uninitialised(REGISTERS)
{
    save_registers(vm, pc, fp, cursor);
    raise_error_at(vm, ERROR_GENERAL, NO_POSITION, list1(vm, pc[2]),
                   "variable used before its definition:");
}

INSTRUCTION(UNBOX_CHECKED)
{
    const value content = as_box(*slot(pc, fp, 1))->content;
    if (UNLIKELY(content == UNBOUND))
        return fail_uninitialised(vm, pc, fp, cursor);
    *slot(pc, fp, 0) = content;
    return next(vm, pc + 3, fp, cursor);
}

INSTRUCTION(SET_BOX)
{
    return store_and_continue(vm, pc + 2, fp, cursor, &as_box(*slot(pc, fp, 0))->content,
                              *slot(pc, fp, 1));
}

COLD static noreturn void raise_wrong_value_count(struct midden *vm, size_t required, bool has_rest,
                                                  size_t count)
{
    raise_error_at(vm, ERROR_GENERAL, NO_POSITION, NIL, "expected %s%zu value%s, got %zu",
                   has_rest ? "at least " : "", required, required == 1 ? "" : "s", count);
}

/* Spreads the values of an expression over consecutive slots. */
INSTRUCTION(RECEIVE)
{
    const value *values = slot(pc, fp, 1);
    size_t count = 1;
    if (*values == MULTIPLE_VALUES) {
        values = vm->results.items;
        count = vm->results.count;
    }
    const size_t required = integer_field(pc, 2);
    const bool has_rest = integer_field(pc, 3);
    value rest = NIL;
    if (UNLIKELY(count != required)) {
        save_registers(vm, pc, fp, cursor);
        if (count < required || !has_rest)
            raise_wrong_value_count(vm, required, has_rest, count);
        rest = list_from_array(vm, values + required, count - required);
        cursor = vm->heap->cursor;
    }

    value *variables = slot(pc, fp, 0);
    for (size_t i = 0; i < required; i++)
        variables[i] = values[i];
    if (has_rest)
        variables[required] = rest;
    vm->results.count = 0;
    return next(vm, pc + 3, fp, cursor);
}
