/* lisp/vm/slow_paths.c: what instructions do when their common case does not hold. */
#include "lisp/object/global.h"
#include "lisp/vm/dispatch.h"
#include "lisp/vm/image.h"

enum {
    MOST_OPERANDS = MOST_LISTED_SLOTS + 4
};

static const struct primitive *primitive_for(struct midden *vm, enum opcode opcode)
{
    const struct primitive **known = &vm->machine.fallbacks[opcode];
    if (UNLIKELY(!*known))
        *known = find_primitive(instruction_kinds[opcode].primitive);
    return *known;
}

static size_t gather_arguments(const value *pc, value *fp, const char *format,
                               struct instruction_layout layout, value *arguments)
{
    size_t count = 0;
    size_t next_field = 0;
    size_t next_word = layout.first_word;
    for (; *format; format++) {
        if (*format == 'k')
            arguments[count++] = pc[next_word++];
        else if (*format == 's')
            arguments[count++] = *slot(pc, fp, next_field++);
        else
            next_field++;
    }
    while (next_field < layout.fields)
        arguments[count++] = *slot(pc, fp, next_field++);
    return count;
}

bool fall_back(REGISTERS, enum opcode opcode)
{
    save_registers(vm, pc, fp, cursor);
    const struct instruction_kind *kind = &instruction_kinds[opcode];
    const struct instruction_layout layout = layout_at(opcode, pc);
    const struct primitive *primitive = primitive_for(vm, opcode);

    /* Zeroed, so that the collector finds no stale words in it. */
    value arguments[MOST_OPERANDS] = {0};
    const size_t count = gather_arguments(pc, fp, kind->format, layout, arguments);
    vm->who = primitive->name;
    const value result = primitive->function(vm, arguments, count);

    const bool jumps_if_true = kind->name[0] == 'I';
    if (kind->format[0] == 'j' && (result != FALSE) == jumps_if_true)
        return resume(vm, jump_target(pc));
    if (kind->format[0] == 'd')
        *slot(pc, fp, 0) = result;
    return resume(vm, pc + layout.size);
}

bool store_watched(REGISTERS, value *place, value v)
{
    gc_before_watched_store(vm->heap, place);
    *place = v;
    return next(vm, pc, fp, cursor);
}

bool fail_unbound(REGISTERS, value global)
{
    save_registers(vm, pc, fp, cursor);
    if (borrow_built_in_value(vm, global))
        return resume(vm, pc);
    const value name = as_global(global)->name;
    if (global_is(global, GLOBAL_DEFINED))
        raise_error_at(vm, ERROR_GENERAL, NO_POSITION, list1(vm, name),
                       "variable used before its definition:");
    const value error = make_error_object(vm, ERROR_UNBOUND, string_from_c(vm, "unbound variable:"),
                                          list1(vm, name));
    as_error_object(error)->unbound = global;
    raise_object(vm, error);
}

bool fail_not_procedure(REGISTERS, value callee)
{
    save_registers(vm, pc, fp, cursor);
    raise_error_at(vm, ERROR_GENERAL, NO_POSITION, list1(vm, callee),
                   "expected a procedure to call, got");
}
