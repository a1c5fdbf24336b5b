/* Every access to `top` and `bottom` is sequentially consistent, as Chase and Lev assume. Weaker
 * orders would gain nothing, since nearly all work stays on the private stacks. */
#include "gc/base/deque.h"

#include <sched.h>
#include <string.h>

#include "gc/base/arithmetic.h"
#include "gc/base/system.h"

enum {
    YIELDS_BEFORE_NAPPING = 64,
    NAP_MICROSECONDS = 200,
};

static _Atomic gc_word *item_at(struct gc_deque *deque, int64_t index)
{
    return &deque->items[(uint64_t)index % GC_DEQUE_CAPACITY];
}

static bool is_empty(const struct gc_deque *deque)
{
    return deque->top >= deque->bottom;
}

bool gc_push_bottom(struct gc_deque *deque, gc_word item)
{
    const int64_t bottom = deque->bottom;
    if (bottom - deque->top == GC_DEQUE_CAPACITY)
        return false;
    atomic_store_explicit(item_at(deque, bottom), item, memory_order_relaxed);
    deque->bottom = bottom + 1;
    return true;
}

bool gc_pop_bottom(struct gc_deque *deque, gc_word *item)
{
    const int64_t last = deque->bottom - 1;
    deque->bottom = last;
    int64_t top = deque->top;
    *item = atomic_load_explicit(item_at(deque, last), memory_order_relaxed);
    if (top < last)
        return true;
    /* For the only item, the owner races with the thieves on their terms. */
    const bool won = top == last && atomic_compare_exchange_strong(&deque->top, &top, last + 1);
    deque->bottom = last + 1;
    return won;
}

bool gc_steal(struct gc_deque *deque, gc_word *item)
{
    int64_t top = deque->top;
    if (top >= deque->bottom)
        return false;
    *item = atomic_load_explicit(item_at(deque, top), memory_order_relaxed);
    return atomic_compare_exchange_strong(&deque->top, &top, top + 1);
}

bool gc_make_team(struct gc_team *team, struct gc_ledger *ledger, size_t size)
{
    struct gc_deque *deques = gc_ledger_resize(ledger, NULL, 0, size * sizeof *deques);
    if (!deques)
        return false;
    memset(deques, 0, size * sizeof *deques);
    *team = (struct gc_team){.deques = deques, .size = size, .ledger = ledger, .busy = 1};
    return true;
}

void gc_free_team(struct gc_team *team)
{
    gc_ledger_resize(team->ledger, team->deques, team->size * sizeof *team->deques, 0);
}

/* Worker 0 is sure to come, and counts from the start, lest an earlier one think the job done. */
void gc_join_team(struct gc_team *team, size_t worker)
{
    GC_ASSERT(worker < team->size, "each worker has a deque");
    if (worker != 0)
        team->busy++;
}

void gc_share_work(struct gc_team *team, size_t worker, struct gc_worklist *stack)
{
    struct gc_deque *deque = &team->deques[worker];
    const size_t half = gc_worklist_length(stack) / 2;
    if (half == 0 || !is_empty(deque))
        return;
    size_t shared = 0;
    while (shared < gc_min(half, GC_DEQUE_CAPACITY) && gc_push_bottom(deque, stack->items[shared]))
        shared++;
    /* The newest fill the gap, so that the cost does not grow with the stack. */
    stack->top -= shared;
    memcpy(stack->items, stack->top, shared * sizeof(gc_word));
}

/* Each thief starts with its neighbour, so that they spread over the victims. */
static struct gc_deque *find_victim(const struct gc_team *team, size_t thief)
{
    for (size_t i = 1; i < team->size; i++) {
        struct gc_deque *deque = &team->deques[(thief + i) % team->size];
        if (!is_empty(deque))
            return deque;
    }
    return NULL;
}

/* NULL when the job is done. It never spins: a busy worker may be waiting for this processor. */
static struct gc_deque *await_victim(struct gc_team *team, size_t thief)
{
    for (size_t attempts = 0;; attempts++) {
        struct gc_deque *victim = find_victim(team, thief);
        const uint32_t busy = team->busy;
        if (victim || busy == 0)
            return victim;
        if (attempts < YIELDS_BEFORE_NAPPING)
            sched_yield();
        else
            gc_nap_while(&team->busy, busy, NAP_MICROSECONDS);
    }
}

bool gc_find_work(struct gc_team *team, size_t worker, gc_word *item)
{
    if (gc_pop_bottom(&team->deques[worker], item))
        return true;
    struct gc_deque *victim = find_victim(team, worker);
    while (!victim || !gc_steal(victim, item)) {
        if (--team->busy == 0)
            gc_end_naps(&team->busy);
        victim = await_victim(team, worker);
        if (!victim)
            return false;
        team->busy++;
    }
    return true;
}

bool gc_work_in_team(struct gc_team *team, size_t worker, struct gc_worklist *stack,
                     void (*take_turn)(void *context), void *context)
{
    GC_ASSERT(worker != 0 || stack->items, "the first worker brings the work");
    if (!stack->items && !gc_grow_worklist(stack))
        return false;
    gc_join_team(team, worker);
    for (gc_word item;; *stack->top++ = item) {
        while (!gc_worklist_is_empty(stack)) {
            gc_share_work(team, worker, stack);
            take_turn(context);
        }
        if (!gc_find_work(team, worker, &item))
            return true;
    }
}
