/* lisp/equal/equal.c: eqv? and equal?.
 *
 * equal? interleaves two walks (Adams and Dybvig, 2008). The fast one compares as if the data were
 * trees. The careful one records in a union-find structure which containers it has taken to be
 * equal, and does not enter those again. It runs for a short while now and then, and for as long as
 * it keeps meeting sharing. So cycles end, while small data never gets as far as a table.
 */
#include "lisp/equal/equal.h"

#include "lisp/number/number.h"
#include "lisp/object/table.h"

enum {
    FAST_STEPS = 4096,
    CAREFUL_STEPS = 32,
};

struct comparison {
    struct midden *vm;
    size_t work_base; /* above it are triples: two values, and FALSE or the next index of vectors */
    intptr_t fuel;    /* the walk is fast above zero, and careful from there to -CAREFUL_STEPS */
    value parents;    /* a table from a container to another of its class, or FALSE */
};

enum verdict {
    DIFFERENT,
    SAME,
    CONTAINERS, /* two pairs, or two vectors of one length: their contents decide */
};

bool objects_eqv(value a, value b)
{
    return !is_compared_by_identity(a) && numbers_eqv(a, b);
}

static enum verdict compare_objects(value a, value b)
{
    switch (object_type(a)) {
    case TYPE_VECTOR:
        return object_length(a) == object_length(b) ? CONTAINERS : DIFFERENT;
    case TYPE_STRING:
        return strings_equal(a, b) ? SAME : DIFFERENT;
    case TYPE_BYTEVECTOR:
        return object_length(a) == object_length(b) &&
                       memcmp(object_bytes(a), object_bytes(b), object_length(a)) == 0
                   ? SAME
                   : DIFFERENT;
    default:
        return objects_eqv(a, b) ? SAME : DIFFERENT;
    }
}

static inline enum verdict compare_surfaces(value a, value b)
{
    if (a == b)
        return SAME;
    if (is_pair(a))
        return is_pair(b) ? CONTAINERS : DIFFERENT;
    return has_tag(a, TAG_OBJECT) && has_type(b, object_type(a)) ? compare_objects(a, b)
                                                                 : DIFFERENT;
}

/* ---- The careful walk ------------------------------------------------------------------------ */

/* The representative of a container's class. Halves the path to it on the way. */
static value find_class(struct midden *vm, value parents, value member)
{
    for (;;) {
        const value parent = table_ref(vm, parents, member);
        if (parent == UNBOUND)
            return member;
        const value grandparent = table_ref(vm, parents, parent);
        if (grandparent == UNBOUND)
            return parent;
        table_set(vm, parents, member, grandparent);
        member = grandparent;
    }
}

/* Whether the two were in one class already. They are afterwards. */
__attribute__((noinline)) static bool merge_classes(struct comparison *comparison, value a, value b)
{
    struct midden *vm = comparison->vm;
    poll_interrupt(vm);
    if (comparison->parents == FALSE)
        comparison->parents = make_table(vm, CAREFUL_STEPS);
    const value first = find_class(vm, comparison->parents, a);
    const value second = find_class(vm, comparison->parents, b);
    if (first == second) {
        comparison->fuel = 0;
        return true;
    }
    table_set(vm, comparison->parents, first, second);
    /* Fast stretches vary in length, so that they cannot keep step with a cycle. */
    if (--comparison->fuel <= -CAREFUL_STEPS)
        comparison->fuel = (intptr_t)(mix_hash(table_count(comparison->parents)) % FAST_STEPS);
    return false;
}

static inline bool is_assumed_equal(struct comparison *comparison, value a, value b)
{
    if (UNLIKELY(comparison->fuel <= 0))
        return merge_classes(comparison, a, b);
    const intptr_t steps = is_pair(a) ? 1 : 1 + (intptr_t)object_length(a);
    comparison->fuel = comparison->fuel > steps ? comparison->fuel - steps : 0;
    return false;
}

/* ---- Containers ------------------------------------------------------------------------------ */

/* Two containers whose contents are compared next. */
struct couple {
    value a, b;
};

static inline void postpone(struct midden *vm, value a, value b, value index)
{
    work_push(vm, a);
    work_push(vm, b);
    work_push(vm, index);
}

/* Each of the following settles what it can at the surface. If containers are left, it puts the
 * first two in `next` and postpones the others. */

static inline enum verdict enter_pairs(struct midden *vm, struct couple *next)
{
    const struct couple cars = {car(next->a), car(next->b)}, cdrs = {cdr(next->a), cdr(next->b)};
    const enum verdict of_cars = compare_surfaces(cars.a, cars.b);
    if (of_cars == DIFFERENT)
        return DIFFERENT;
    const enum verdict of_cdrs = compare_surfaces(cdrs.a, cdrs.b);
    if (of_cars == SAME || of_cdrs == DIFFERENT) {
        *next = cdrs;
        return of_cdrs;
    }
    if (of_cdrs == CONTAINERS)
        postpone(vm, cdrs.a, cdrs.b, FALSE);
    *next = cars;
    return CONTAINERS;
}

static enum verdict enter_vectors(struct midden *vm, struct couple *next, size_t start)
{
    const value a = next->a, b = next->b;
    const size_t length = object_length(a);
    for (size_t i = start; i < length; i++) {
        *next = (struct couple){vector_items(a)[i], vector_items(b)[i]};
        const enum verdict verdict = compare_surfaces(next->a, next->b);
        if (verdict == CONTAINERS && i + 1 < length)
            postpone(vm, a, b, make_fixnum((intptr_t)i + 1));
        if (verdict != SAME)
            return verdict;
    }
    return SAME;
}

static enum verdict resume(struct midden *vm, struct couple *next)
{
    const value index = work_pop(vm);
    next->b = work_pop(vm);
    next->a = work_pop(vm);
    return index == FALSE ? CONTAINERS : enter_vectors(vm, next, (size_t)fixnum_value(index));
}

static bool containers_equal(struct midden *vm, struct couple next)
{
    struct comparison comparison = {
        .vm = vm, .work_base = vm->work.count, .fuel = FAST_STEPS, .parents = FALSE};
    enum verdict verdict = CONTAINERS;
    while (verdict == CONTAINERS) {
        if (is_assumed_equal(&comparison, next.a, next.b))
            verdict = SAME;
        else
            verdict = is_pair(next.a) ? enter_pairs(vm, &next) : enter_vectors(vm, &next, 0);
        while (verdict == SAME && vm->work.count > comparison.work_base)
            verdict = resume(vm, &next);
    }
    vm->work.count = comparison.work_base;
    return verdict == SAME;
}

bool values_equal(struct midden *vm, value a, value b)
{
    const enum verdict verdict = compare_surfaces(a, b);
    return verdict == CONTAINERS ? containers_equal(vm, (struct couple){a, b}) : verdict == SAME;
}
