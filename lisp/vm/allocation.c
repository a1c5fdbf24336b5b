/* lisp/vm/allocation.c: instructions that make objects in the allocation window. */
#include "lisp/vm/dispatch.h"

/* A window often ends at a pair, so this path does not go through fall_back(). */
SLOW_PATH static bool cons_slowly(REGISTERS, const value *rest)
{
    save_registers(vm, pc, fp, cursor);
    value *pair = gc_allocate_slowly(vm->heap, GC_GRANULE_SIZE);
    if (!pair)
        raise_out_of_memory(vm);
    pair[0] = *slot(pc, fp, 1);
    pair[1] = *rest;
    *slot(pc, fp, 0) = (value)pair + TAG_PAIR;
    return next(vm, pc + 3, fp, vm->heap->cursor);
}

ALWAYS_INLINE bool make_pair(REGISTERS, const value *rest)
{
    const struct gc_mutator *heap = vm->heap;
    if (UNLIKELY(cursor + GC_GRANULE_SIZE > heap->limit))
        return cons_slowly(vm, pc, fp, cursor, rest);
    value *pair = gc_claim(heap, cursor);
    pair[0] = *slot(pc, fp, 1);
    pair[1] = *rest;
    *slot(pc, fp, 0) = cursor + TAG_PAIR;
    return next(vm, pc + 3, fp, cursor + GC_GRANULE_SIZE);
}

INSTRUCTION(CONS)
{
    return make_pair(vm, pc, fp, cursor, slot(pc, fp, 2));
}

INSTRUCTION(CONS_K)
{
    return make_pair(vm, pc, fp, cursor, &pc[2]);
}

INSTRUCTION(MAKE_BOX)
{
    if (UNLIKELY(cursor + GC_GRANULE_SIZE > vm->heap->limit))
        return fall_back(vm, pc, fp, cursor, OP_MAKE_BOX);
    struct box *box = (struct box *)gc_claim(vm->heap, cursor);
    box->header = make_header(TYPE_BOX, 1);
    box->content = *slot(pc, fp, 1);
    *slot(pc, fp, 0) = tag_object(box);
    return next(vm, pc + 2, fp, cursor + GC_GRANULE_SIZE);
}

/* An object of the instruction's constants, none or one, and then of its listed slots. */
ALWAYS_INLINE bool make_object(REGISTERS, enum opcode opcode, enum type type, enum tag tag,
                               size_t constants)
{
    const size_t listed = integer_field(pc, 1);
    const gc_word header = make_header(type, constants + listed);
    const uintptr_t end = cursor + ((constants + listed + 2) & ~(size_t)1) * sizeof(value);
    if (UNLIKELY(end > vm->heap->limit))
        return fall_back(vm, pc, fp, cursor, opcode);

    value *object = gc_claim(vm->heap, cursor);
    object[0] = header;
    for (size_t i = 0; i < listed; i++)
        object[1 + constants + i] = *slot(pc, fp, 2 + i);
    *slot(pc, fp, 0) = cursor + tag;
    pc += 2 + (listed + 1) / 2;
    if (constants)
        object[1] = pc[0];
    return next(vm, pc + constants, fp, end);
}

INSTRUCTION(MAKE_CLOSURE)
{
    return make_object(vm, pc, fp, cursor, OP_MAKE_CLOSURE, TYPE_PROCEDURE, TAG_PROCEDURE, 1);
}

INSTRUCTION(MAKE_VECTOR)
{
    return make_object(vm, pc, fp, cursor, OP_MAKE_VECTOR, TYPE_VECTOR, TAG_OBJECT, 0);
}

INSTRUCTION(MAKE_RECORD)
{
    return make_object(vm, pc, fp, cursor, OP_MAKE_RECORD, TYPE_RECORD, TAG_RECORD, 0);
}

INSTRUCTION(MAKE_RECORD_K)
{
    return make_object(vm, pc, fp, cursor, OP_MAKE_RECORD_K, TYPE_RECORD, TAG_RECORD, 1);
}
