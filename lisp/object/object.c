/* lisp/object/object.c: making lists, vectors and other plain containers. */
#include "lisp/object/object.h"

void store_many(struct midden *vm, value *slots, const value *values, size_t count)
{
    if (count == 0)
        return;
    gc_before_bulk_store(vm->heap, slots, count);
    memmove(slots, values, count * sizeof *slots);
}

/* The slots of a new object, ready to be written directly. */
static value *allocate_slots(struct midden *vm, enum type type, size_t length)
{
    ASSERT(layout_of_type(type) != GC_LAYOUT_BYTES, "objects of this type hold words");
    value *slots = (value *)allocate(vm, type, length) + 1;
    if (gc_header_object_bytes(slots[-1]) >= GC_LARGE_OBJECT_BYTES)
        gc_before_bulk_store(vm->heap, slots, length);
    return slots;
}

value make_filled(struct midden *vm, enum type type, size_t length, value fill)
{
    value *slots = allocate_slots(vm, type, length);
    for (size_t i = 0; i < length; i++)
        slots[i] = fill;
    return tag_object(slots - 1);
}

intptr_t list_length(value list)
{
    intptr_t length = 0;
    value milestone = NIL;
    for (; is_pair(list); list = cdr(list)) {
        if (list == milestone)
            return CIRCULAR_LIST;
        /* Brent's method: the milestone moves at each power of two. */
        if ((length & (length - 1)) == 0)
            milestone = list;
        length++;
    }
    return list == NIL ? length : IMPROPER_LIST;
}

value list_from_array(struct midden *vm, const value *items, size_t count)
{
    value list = NIL;
    while (count > 0)
        list = cons(vm, items[--count], list);
    return list;
}

value list_reverse(struct midden *vm, value list)
{
    value reversed = NIL;
    for (; is_pair(list); list = cdr(list))
        reversed = cons(vm, car(list), reversed);
    return reversed;
}

bool list_contains(value list, value item)
{
    for (; is_pair(list); list = cdr(list))
        if (car(list) == item)
            return true;
    return false;
}

value vector_from_array(struct midden *vm, const value *items, size_t count)
{
    value *slots = allocate_slots(vm, TYPE_VECTOR, count);
    for (size_t i = 0; i < count; i++)
        slots[i] = items[i];
    return tag_object(slots - 1);
}

value grow_vector(struct midden *vm, value vector, size_t length)
{
    ASSERT(length >= object_length(vector), "the copy is no shorter");
    const value grown = make_vector(vm, length, FALSE);
    store_many(vm, vector_items(grown), vector_items(vector), object_length(vector));
    return grown;
}

value list_to_vector(struct midden *vm, value list)
{
    ASSERT(list_length(list) >= 0, "the list is proper");
    const size_t length = (size_t)list_length(list);
    value *slots = allocate_slots(vm, TYPE_VECTOR, length);
    for (size_t i = 0; i < length; i++, list = cdr(list))
        slots[i] = car(list);
    return tag_object(slots - 1);
}

value vector_to_list(struct midden *vm, value vector)
{
    return list_from_array(vm, vector_items(vector), object_length(vector));
}

value box_flonum(struct midden *vm, double number)
{
    const value box = make_bytes(vm, TYPE_FLONUM, sizeof number);
    memcpy(object_bytes(box), &number, sizeof number);
    return box;
}

value make_procedure(struct midden *vm, value code, size_t free_count)
{
    const value object = make_filled(vm, TYPE_PROCEDURE, 1 + free_count, FALSE);
    vector_set(vm, object, 0, code);
    return object - TAG_OBJECT + TAG_PROCEDURE;
}
