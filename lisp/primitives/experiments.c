/* lisp/primitives/experiments.c: the instruments of gc/experiments.h in (midden gc). */
#include "gc/experiments.h"

#include "lisp/object/primitive.h"
#include "lisp/object/symbol.h"
#include "lisp/primitives/gc.h"

#define LIBRARY "midden gc"

static void require_success(struct midden *vm, enum gc_status status)
{
    if (status != GC_OK)
        raise_error_of_kind(vm, ERROR_MEMORY, NIL, "cannot trace the heap: %s",
                            gc_status_message(status));
}

static value describe_order(struct midden *vm, const struct gc_replayed_order *order)
{
    struct list_builder entries = EMPTY_LIST_BUILDER;
    add_entry(vm, &entries, "entries", make_fixnum((intptr_t)order->entries));
    for (enum gc_replay_scenario i = 0; i < GC_REPLAY_SCENARIOS; i++)
        add_entry(vm, &entries, gc_scenario_name(i), make_flonum(vm, order->seconds[i]));
    return entries.first;
}

DEFINE_PRIMITIVE(gc_replay, "gc-replay", LIBRARY, ARITY(0, 0),
                 "(gc-replay) records the order of a trace of the heap, and is an association list "
                 "of the seconds that each part of marking takes in that order.")
{
    struct gc_replay replay;
    require_success(vm, gc_replay(vm->heap, &replay));
    struct list_builder entries = EMPTY_LIST_BUILDER;
    add_entry(vm, &entries, "objects", make_fixnum((intptr_t)replay.objects));
    add_entry(vm, &entries, "bytes", make_fixnum((intptr_t)replay.bytes));
    add_entry(vm, &entries, "node", describe_order(vm, &replay.node));
    add_entry(vm, &entries, "edge", describe_order(vm, &replay.edge));
    return entries.first;
}

/* Whether it is the second of the two. */
static bool parse_choice(struct midden *vm, value choice, const char *first, const char *second)
{
    if (choice != intern(vm, first) && choice != intern(vm, second))
        raise_error(vm, list1(vm, choice), "expected %s or %s, got", first, second);
    return choice == intern(vm, second);
}

DEFINE_PRIMITIVE(gc_time_marking, "gc-time-marking", LIBRARY, ARITY(3, 4),
                 "(gc-time-marking marks order distance [update]) is an association list of the "
                 "seconds that a trace takes with marks at the side or in the header, in node or "
                 "edge order, with that prefetch distance, and with a plain or atomic update.")
{
    const int64_t longest = gc_find_option("prefetch-distance")->maximum;
    if (!is_fixnum(args[2]) || fixnum_value(args[2]) < 0 || fixnum_value(args[2]) > longest)
        raise_error(vm, list1(vm, args[2]), "expected a distance from 0 to %d, got", (int)longest);
    struct gc_marking_design design = {.prefetch_distance = (size_t)fixnum_value(args[2])};
    design.marks_in_headers = parse_choice(vm, args[0], "side", "header");
    design.stacks_edges = parse_choice(vm, args[1], "node", "edge");
    design.atomic_marks = count > 3 && parse_choice(vm, args[3], "plain", "atomic");
    struct gc_marking_times times;
    require_success(vm, gc_time_marking(vm->heap, &design, &times));
    struct list_builder entries = EMPTY_LIST_BUILDER;
    add_entry(vm, &entries, "objects", make_fixnum((intptr_t)times.objects));
    add_entry(vm, &entries, "objects-with-headers",
              make_fixnum((intptr_t)times.objects_with_headers));
    add_entry(vm, &entries, "entries", make_fixnum((intptr_t)times.entries));
    add_entry(vm, &entries, "loop", make_flonum(vm, times.loop_seconds));
    add_entry(vm, &entries, "mark", make_flonum(vm, times.mark_seconds));
    add_entry(vm, &entries, "mark-alone", make_flonum(vm, times.alone_seconds));
    return entries.first;
}

static value describe_schedule(struct midden *vm, const struct gc_schedule *schedule)
{
    struct list_builder entries = EMPTY_LIST_BUILDER;
    add_entry(vm, &entries, "work", make_fixnum((intptr_t)schedule->work));
    add_entry(vm, &entries, "span", make_fixnum((intptr_t)schedule->span));
    add_entry(vm, &entries, "transfers", make_fixnum((intptr_t)schedule->transfers));
    add_entry(vm, &entries, "speedup", make_flonum(vm, gc_speedup(schedule)));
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
    add_entry(vm, &entries, "stealing", describe_schedule(vm, &simulation.stealing));
    add_entry(vm, &entries, "linear", describe_schedule(vm, &simulation.linear));
    return entries.first;
}
