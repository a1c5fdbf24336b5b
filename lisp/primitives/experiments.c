/* lisp/primitives/experiments.c: the instruments of gc/experiments.h in (midden gc). */
#include "gc/experiments.h"

#include "lisp/primitives/primitive.h"

#define LIBRARY "midden gc"

static value entry(struct midden *vm, const char *key, value v)
{
    return cons(vm, intern(vm, key), v);
}

static value count_entry(struct midden *vm, const char *key, uint64_t count)
{
    return entry(vm, key, make_fixnum((intptr_t)count));
}

static void require_success(struct midden *vm, enum gc_status status)
{
    if (status != GC_OK)
        raise_error_of_kind(vm, ERROR_MEMORY, NIL, "cannot trace the heap: %s",
                            gc_status_message(status));
}

static value describe_order(struct midden *vm, const struct gc_replayed_order *order)
{
    struct list_builder entries = EMPTY_LIST_BUILDER;
    list_add(vm, &entries, count_entry(vm, "entries", order->entries));
    for (enum gc_replay_scenario i = 0; i < GC_REPLAY_SCENARIOS; i++)
        list_add(vm, &entries, entry(vm, gc_scenario_name(i), make_flonum(vm, order->seconds[i])));
    return entries.first;
}

DEFINE_PRIMITIVE(gc_replay, "gc-replay", LIBRARY, ARITY(0, 0),
                 "(gc-replay) records the order of a trace of the heap, and is an association list "
                 "of the seconds that each part of marking takes in that order.")
{
    struct gc_replay replay;
    require_success(vm, gc_replay(vm->heap, &replay));
    struct list_builder entries = EMPTY_LIST_BUILDER;
    list_add(vm, &entries, count_entry(vm, "objects", replay.objects));
    list_add(vm, &entries, count_entry(vm, "bytes", replay.bytes));
    list_add(vm, &entries, entry(vm, "node", describe_order(vm, &replay.node)));
    list_add(vm, &entries, entry(vm, "edge", describe_order(vm, &replay.edge)));
    return entries.first;
}

static value describe_schedule(struct midden *vm, const struct gc_schedule *schedule)
{
    struct list_builder entries = EMPTY_LIST_BUILDER;
    list_add(vm, &entries, count_entry(vm, "work", schedule->work));
    list_add(vm, &entries, count_entry(vm, "span", schedule->span));
    list_add(vm, &entries, count_entry(vm, "transfers", schedule->transfers));
    list_add(vm, &entries, entry(vm, "speedup", make_flonum(vm, gc_speedup(schedule))));
    return entries.first;
}

DEFINE_PRIMITIVE(gc_simulate_marking, "gc-simulate-marking", LIBRARY, ARITY(1, 1),
                 "(gc-simulate-marking threads) is an association list of how the marking of the "
                 "heap would be divided among so many threads.")
{
    if (!is_fixnum(args[0]) || fixnum_value(args[0]) < 1 ||
        fixnum_value(args[0]) > GC_MOST_SIMULATED_THREADS)
        raise_error(vm, list1(vm, args[0]), "expected from 1 to %d threads, got",
                    GC_MOST_SIMULATED_THREADS);
    struct gc_simulation simulation;
    require_success(vm, gc_simulate_marking(vm->heap, (size_t)fixnum_value(args[0]), &simulation));
    struct list_builder entries = EMPTY_LIST_BUILDER;
    list_add(vm, &entries, entry(vm, "stealing", describe_schedule(vm, &simulation.stealing)));
    list_add(vm, &entries, entry(vm, "linear", describe_schedule(vm, &simulation.linear)));
    return entries.first;
}
