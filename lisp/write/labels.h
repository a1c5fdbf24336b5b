/* lisp/write/labels.h: finding the objects that need a datum label. */
#ifndef MIDDEN_WRITE_LABELS_H
#define MIDDEN_WRITE_LABELS_H

#include "lisp/object/table.h"

/* The values that are written as parts of an object, in their order. */
struct parts {
    const value *items;
    size_t count;
};

static inline struct parts parts_of(value v)
{
    if (is_pair(v))
        return (struct parts){(const value *)as_pair(v), 2};
    if (is_vector(v))
        return (struct parts){vector_items(v), object_length(v)};
    if (is_record(v))
        return (struct parts){as_record(v)->fields,
                              object_length(as_record_type(as_record(v)->type)->field_names)};
    if (is_error_object(v))
        return (struct parts){&as_error_object(v)->message, 2};
    return (struct parts){NULL, 0};
}

_Static_assert(offsetof(struct error_object, irritants) ==
                   offsetof(struct error_object, message) + sizeof(value),
               "an error object's parts are its message and its irritants");

/* A frame of a walk: the part of `object` to go on with. */
static inline void push_part(struct midden *vm, value object, size_t index)
{
    work_push(vm, object);
    work_push(vm, make_fixnum((intptr_t)index));
}

enum label_rule {
    LABEL_CYCLES,
    LABEL_SHARING,
};

/* A table in which the objects that need a label are TRUE, or FALSE if none does. Only the first
 * `most_objects`, in the order of writing, are looked at. */
value find_labels(struct midden *vm, value root, enum label_rule rule, size_t most_objects);

#endif
