/* lisp/port/finalize.c: the one reader of the collector's queue of finalized objects.
 *
 * A port's token is FALSE. The collector holds tokens strongly, so a guarded object's token is two
 * ephemerons, which hold the representative only while both the object and the guardian live:
 *
 *     object -> (queue -> (representative))
 *
 * Queueing the object revives it, and with it the rest. The innermost pair becomes the link in the
 * guardian's queue, so that delivery allocates nothing. A queue is a pair of a list and its last
 * pair.
 */
#include "lisp/port/finalize.h"

#include "lisp/object/weak.h"
#include "lisp/port/file.h"

enum gc_status close_when_unreachable(struct midden *vm, value port)
{
    return gc_add_finalizer(vm->heap, port, FALSE);
}

value make_guardian_queue(struct midden *vm)
{
    return cons(vm, NIL, NIL);
}

void guard_object(struct midden *vm, value queue, value object, value representative)
{
    run_finalizers(vm);
    if (!gc_is_reference(object))
        return;
    const value delivery = make_ephemeron(vm, queue, list1(vm, representative));
    if (gc_add_finalizer(vm->heap, object, make_ephemeron(vm, object, delivery)) != GC_OK)
        raise_out_of_memory(vm);
}

static void enqueue(struct midden *vm, value queue, value link)
{
    if (car(queue) == NIL)
        set_car(vm, queue, link);
    else
        set_cdr(vm, cdr(queue), link);
    set_cdr(vm, queue, link);
}

value next_guarded(struct midden *vm, value queue)
{
    run_finalizers(vm);
    const value link = car(queue);
    if (link == NIL)
        return FALSE;
    set_car(vm, queue, cdr(link));
    if (cdr(link) == NIL)
        set_cdr(vm, queue, NIL);
    return car(link);
}

/* Returns the representative, or UNBOUND if the guardian has died. */
static value deliver(struct midden *vm, value token)
{
    const value delivery = as_ephemeron(token)->datum;
    if (ephemeron_is_broken(delivery))
        return UNBOUND;
    enqueue(vm, as_ephemeron(delivery)->key, as_ephemeron(delivery)->datum);
    return car(as_ephemeron(delivery)->datum);
}

/* Not inlined, so that the objects it handles are gone from the C stack when it returns. */
__attribute__((noinline)) bool run_finalizers(struct midden *vm)
{
    const size_t work_base = vm->work.count;
    bool delivered = false;
    bool unsettled = false;
    value object;
    value token;
    while (gc_next_finalized(vm->heap, &object, &token)) {
        if (token != FALSE) {
            const value representative = deliver(vm, token);
            delivered |= representative != UNBOUND;
            unsettled |= representative != object;
        } else if (port_file(object)) {
            work_push(vm, object);
        }
    }
    /* What a guardian hands back may be one of these ports, or lead to one: they must die again. */
    while (vm->work.count > work_base) {
        const value port = work_pop(vm);
        if (delivered && close_when_unreachable(vm, port) == GC_OK)
            unsettled = true;
        else
            close_unreachable_port(vm, port);
    }
    return unsettled;
}

void collect_and_finalize(struct midden *vm)
{
    do
        gc_collect(vm->heap, GC_FULL);
    while (run_finalizers(vm));
}
