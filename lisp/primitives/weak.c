/* lisp/primitives/weak.c: ephemerons (SRFI 124), weak boxes, and guardians' queues. */
#include "lisp/object/weak.h"

#include "lisp/object/primitive.h"
#include "lisp/port/finalize.h"

static value unless_broken(const struct midden *vm, const value *slot, value otherwise)
{
    const value v = load_weak(vm, slot);
    return v == GC_BROKEN ? otherwise : v;
}

/* ---- Ephemerons ------------------------------------------------------------------------------ */

static value expect_ephemeron(struct midden *vm, value v)
{
    return expect(vm, has_type(v, TYPE_EPHEMERON), "an ephemeron", v);
}

DEFINE_PRIMITIVE(make_ephemeron, "make-ephemeron", "srfi 124", ARITY(2, 2),
                 "(make-ephemeron key datum) holds datum for as long as something else holds key.")
{
    return make_ephemeron(vm, args[0], args[1]);
}

DEFINE_PRIMITIVE(is_ephemeron, "ephemeron?", "srfi 124", ARITY(1, 1),
                 "(ephemeron? obj) tells whether obj is an ephemeron.")
{
    return make_boolean(has_type(args[0], TYPE_EPHEMERON));
}

DEFINE_PRIMITIVE(ephemeron_is_broken, "ephemeron-broken?", "srfi 124", ARITY(1, 1),
                 "(ephemeron-broken? ephemeron) tells whether its key has been found dead.")
{
    return make_boolean(ephemeron_is_broken(vm, expect_ephemeron(vm, args[0])));
}

DEFINE_PRIMITIVE(ephemeron_key, "ephemeron-key", "srfi 124", ARITY(1, 1),
                 "(ephemeron-key ephemeron) returns its key, or #f if it is broken.")
{
    return unless_broken(vm, &as_ephemeron(expect_ephemeron(vm, args[0]))->key, FALSE);
}

DEFINE_PRIMITIVE(ephemeron_datum, "ephemeron-datum", "srfi 124", ARITY(1, 1),
                 "(ephemeron-datum ephemeron) returns its datum, or #f if it is broken.")
{
    return unless_broken(vm, &as_ephemeron(expect_ephemeron(vm, args[0]))->datum, FALSE);
}

DEFINE_PRIMITIVE(reference_barrier, "reference-barrier", "srfi 124", ARITY(1, 1),
                 "(reference-barrier key) keeps key alive until this call.")
{
    return UNSPECIFIED;
}

/* ---- Weak boxes ------------------------------------------------------------------------------ */

DEFINE_PRIMITIVE(make_weak_box, "make-weak-box", "midden weak", ARITY(1, 1),
                 "(make-weak-box obj) refers to obj without keeping it alive.")
{
    return make_filled(vm, TYPE_WEAK_BOX, 1, args[0]);
}

DEFINE_PRIMITIVE(is_weak_box, "weak-box?", "midden weak", ARITY(1, 1),
                 "(weak-box? obj) tells whether obj is a weak box.")
{
    return make_boolean(has_type(args[0], TYPE_WEAK_BOX));
}

DEFINE_PRIMITIVE(weak_box_value, "weak-box-value", "midden weak", ARITY(1, 2),
                 "(weak-box-value box [default]) returns what box refers to; once that has died, "
                 "default or #f.")
{
    const value box = expect(vm, has_type(args[0], TYPE_WEAK_BOX), "a weak box", args[0]);
    return unless_broken(vm, &as_box(box)->content, count > 1 ? args[1] : FALSE);
}

/* ---- Guardians ------------------------------------------------------------------------------- */

DEFINE_PRIMITIVE(make_guardian_queue, "%make-guardian-queue", INTERNAL, ARITY(0, 0),
                 "(%make-guardian-queue) returns the state of a new guardian.")
{
    return make_guardian_queue(vm);
}

DEFINE_PRIMITIVE(guard, "%guard!", INTERNAL, ARITY(3, 3),
                 "(%guard! queue obj representative) has representative queued when obj dies.")
{
    guard_object(vm, args[0], args[1], args[2]);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(next_guarded, "%next-guarded!", INTERNAL, ARITY(1, 1),
                 "(%next-guarded! queue) takes a representative from queue, or returns #f.")
{
    return next_guarded(vm, args[0]);
}
