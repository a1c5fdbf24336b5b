/* lisp/object/weak.h: ephemerons and weak boxes. What they hold may read as GC_BROKEN after any
 * allocation; programs never see that word. */
#ifndef MIDDEN_OBJECT_WEAK_H
#define MIDDEN_OBJECT_WEAK_H

#include "lisp/object/object.h"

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

static inline bool ephemeron_is_broken(value ephemeron)
{
    return as_ephemeron(ephemeron)->key == GC_BROKEN;
}

static inline value make_ephemeron(struct midden *vm, value key, value datum)
{
    struct ephemeron *ephemeron = ALLOCATE(vm, TYPE_EPHEMERON, struct ephemeron);
    ephemeron->key = key;
    ephemeron->datum = datum;
    return tag_object(ephemeron);
}

/* A weak box is laid out as a `struct box`. */
static inline bool weak_box_is_broken(value box)
{
    return as_box(box)->content == GC_BROKEN;
}

#endif
