/* lisp/vm/allocation.c: instructions that make objects in the allocation window.
 *
 * A window often ends at one of these, and under `bdw` it is always empty. So their slow paths do
 * not go through fall_back(), but call the library at once. */
#include "lisp/vm/dispatch.h"

ALWAYS_INLINE value *allocate_slowly(REGISTERS, size_t bytes)
{
    save_registers(vm, pc, fp, cursor);
    value *object = gc_allocate_slowly(vm->heap, bytes);
    if (UNLIKELY(!object))
        raise_out_of_memory(vm);
    return object;
}

/* These fill in a new object, and return the next instruction. */

ALWAYS_INLINE const value *fill_pair(const value *pc, value *fp, value *pair, value rest)
{
    pair[0] = *slot(pc, fp, 1);
    pair[1] = rest;
    *slot(pc, fp, 0) = (value)pair + TAG_PAIR;
    return pc + 3;
}

ALWAYS_INLINE const value *fill_box(const value *pc, value *fp, struct box *box)
{
    box->header = make_header(TYPE_BOX, 1);
    box->content = *slot(pc, fp, 1);
    *slot(pc, fp, 0) = tag_object(box);
    return pc + 2;
}

/* An object of the instruction's constants, none or one, and then of its listed slots. */
ALWAYS_INLINE size_t listed_object_bytes(const value *pc, size_t constants)
{
    return ((constants + integer_field(pc, 1) + 2) & ~(size_t)1) * sizeof(value);
}

ALWAYS_INLINE const value *fill_object(const value *pc, value *fp, value *object, enum type type,
                                       enum tag tag, size_t constants)
{
    const size_t listed = integer_field(pc, 1);
    object[0] = make_header(type, constants + listed);
    for (size_t i = 0; i < listed; i++)
        object[1 + constants + i] = *slot(pc, fp, 2 + i);
    *slot(pc, fp, 0) = (value)object + tag;
    pc += 2 + (listed + 1) / 2;
    if (constants)
        object[1] = pc[0];
    return pc + constants;
}

/* The operands are read after the allocation, which may move what they refer to. After a
 * collection it goes back to the loop in run.c, which erases stale words from the C stack. */
#define ALLOCATION(name, bytes, fill)                                                              \
    SLOW_PATH static bool name##_slowly(REGISTERS)                                                 \
    {                                                                                              \
        value *object = allocate_slowly(vm, pc, fp, cursor, bytes);                                \
        pc = (fill);                                                                               \
        return UNLIKELY(vm->machine.has_collected) ? resume(vm, pc)                                \
                                                   : next(vm, pc, fp, vm->heap->cursor);           \
    }                                                                                              \
    INSTRUCTION(name)                                                                              \
    {                                                                                              \
        const uintptr_t end = cursor + (bytes);                                                    \
        if (UNLIKELY(end > vm->heap->limit))                                                       \
            return name##_slowly(vm, pc, fp, cursor);                                              \
        value *object = gc_claim(vm->heap, cursor);                                                \
        return next(vm, fill, fp, end);                                                            \
    }

#define OBJECT_ALLOCATION(name, type, tag, constants)                                              \
    ALLOCATION(name, listed_object_bytes(pc, constants),                                           \
               fill_object(pc, fp, object, type, tag, constants))

ALLOCATION(CONS, GC_GRANULE_SIZE, fill_pair(pc, fp, object, *slot(pc, fp, 2)))
ALLOCATION(CONS_K, GC_GRANULE_SIZE, fill_pair(pc, fp, object, pc[2]))
ALLOCATION(MAKE_BOX, GC_GRANULE_SIZE, fill_box(pc, fp, (struct box *)object))
OBJECT_ALLOCATION(MAKE_CLOSURE, TYPE_PROCEDURE, TAG_PROCEDURE, 1)
OBJECT_ALLOCATION(MAKE_VECTOR, TYPE_VECTOR, TAG_OBJECT, 0)
OBJECT_ALLOCATION(MAKE_RECORD, TYPE_RECORD, TAG_RECORD, 0)
OBJECT_ALLOCATION(MAKE_RECORD_K, TYPE_RECORD, TAG_RECORD, 1)
