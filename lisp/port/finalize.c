/* lisp/port/finalize.c: the one reader of the interpreter's queue of finalized objects.
 *
 * A port's token is FALSE. The collector holds tokens strongly, so a guarded object's token is an
 * ephemeron, which holds the representative only while the guardian lives:
 *
 *     queue -> (representative)
 *
 * The pair becomes the link in the guardian's queue, so that delivery allocates nothing. UNBOUND in
 * it stands for the object itself. Any other object there might lead back to the guarded one, so
 * the ephemeron is then the datum of a second, whose key is that. Queueing the object revives it,
 * and with it the rest. A queue is a pair of a list and its last pair.
 */
#include "lisp/port/finalize.h"

#include "lisp/object/weak.h"
#include "lisp/port/file.h"

/* Queue 0 is the host's. */
enum {
    OWN_QUEUE = GC_FINALIZER_QUEUES - 1
};

enum gc_status close_when_unreachable(struct midden *vm, value port)
{
    return gc_add_finalizer_to(vm->heap, OWN_QUEUE, port, FALSE);
}

value make_guardian_queue(struct midden *vm)
{
    return cons(vm, NIL, NIL);
}

static value delivery_of(const struct midden *vm, value token)
{
    const value datum = load_weak(vm, &as_ephemeron(token)->datum);
    return has_type(datum, TYPE_EPHEMERON) ? datum : token;
}

static bool has_lost_guardian(value token, void *vm)
{
    return token != FALSE && ephemeron_is_broken(vm, delivery_of(vm, token));
}

/* Or their entries would last as long as their objects. It takes no longer than the trace did. */
static void forget_dead_guardians(struct midden *vm)
{
    const struct gc_stats stats = gc_read_stats(vm->heap);
    if (vm->traces_at_guarding == stats.full_collections + stats.switches)
        return;
    vm->traces_at_guarding = stats.full_collections + stats.switches;
    gc_cancel_finalizers(vm->heap, OWN_QUEUE, has_lost_guardian, vm);
}

void guard_object(struct midden *vm, value queue, value object, value representative)
{
    run_finalizers(vm);
    forget_dead_guardians(vm);
    if (!gc_is_reference(object))
        return;
    const value content = representative == object ? UNBOUND : representative;
    const value delivery = make_ephemeron(vm, queue, list1(vm, content));
    const value token = gc_is_reference(content) ? make_ephemeron(vm, object, delivery) : delivery;
    if (gc_add_finalizer_to(vm->heap, OWN_QUEUE, object, token) != GC_OK)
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
    set_cdr(vm, link, NIL); /* or a stale word on the C stack would keep all that follow */
    return car(link);
}

/* Returns the representative, or UNBOUND if the guardian has died. */
static value deliver(struct midden *vm, value object, value token)
{
    const value delivery = delivery_of(vm, token);
    if (ephemeron_is_broken(vm, delivery))
        return UNBOUND;
    const value link = load_weak(vm, &as_ephemeron(delivery)->datum);
    if (car(link) == UNBOUND)
        set_car(vm, link, object);
    enqueue(vm, load_weak(vm, &as_ephemeron(delivery)->key), link);
    return car(link);
}

/* Not inlined, so that the objects it handles are gone from the C stack when it returns. */
__attribute__((noinline)) bool run_finalizers(struct midden *vm)
{
    const size_t work_base = vm->work.count;
    bool delivered = false;
    bool unsettled = false;
    value object;
    value token;
    while (gc_next_finalized_from(vm->heap, OWN_QUEUE, &object, &token)) {
        if (token != FALSE) {
            const value representative = deliver(vm, object, token);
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
