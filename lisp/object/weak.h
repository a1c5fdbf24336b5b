/* lisp/object/weak.h: ephemerons and weak boxes. What they hold may read as GC_BROKEN after any
 * allocation; programs never see that word. */
#ifndef MIDDEN_OBJECT_WEAK_H
#define MIDDEN_OBJECT_WEAK_H

#include "lisp/object/object.h"

/* Every weak slot is read through this. */
static inline value load_weak(const struct midden *vm, const value *slot)
{
    return gc_load_weak(vm->heap, slot);
}

/* The datum is held only while something else holds the key (Hayes, 1997). */
struct ephemeron {
    gc_word header;
    value key, datum;
};

static inline struct ephemeron *as_ephemeron(value v)
{
    ASSERT(has_type(v, TYPE_EPHEMERON), "the value is an ephemeron");
    return untag_object(v);
}

static inline bool ephemeron_is_broken(const struct midden *vm, value ephemeron)
{
    return load_weak(vm, &as_ephemeron(ephemeron)->key) == GC_BROKEN;
}

static inline value make_ephemeron(struct midden *vm, value key, value datum)
{
    struct ephemeron *ephemeron = ALLOCATE(vm, TYPE_EPHEMERON, struct ephemeron);
    ephemeron->key = key;
    ephemeron->datum = datum;
    return tag_object(ephemeron);
}

/* A weak box is laid out as a `struct box`. */
static inline bool weak_box_is_broken(const struct midden *vm, value box)
{
    return load_weak(vm, &as_box(box)->content) == GC_BROKEN;
}

#endif
