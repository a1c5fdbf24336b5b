/* gc/observe/replay.c: replay tracing (Garner, Blackburn and Frampton, 2007, section 3).
 *
 * A trace records what comes off its stack. Each scenario then goes through that recording and does
 * one part of the marking loop's work, so the parts are timed apart and in the real order of
 * access. The caches are flushed before each.
 */
#include "gc/base/system.h"
#include "gc/experiments.h"
#include "gc/observe/recording.h"
#include "gc/trace/stack.h"

enum {
    PUSHES_IN_A_ROW = 10
};

/* ---- The scenarios --------------------------------------------------------------------------- */

static void replay_harness(struct gc_recording *recording)
{
    for (const gc_word *entry = recording->entries.items; entry < recording->entries.top; entry++)
        gc_consume(*entry);
}

static void replay_queue(struct gc_recording *recording)
{
    struct gc_worklist *stack = &recording->stack;
    size_t pushes = 0;
    for (const gc_word *entry = recording->entries.items; entry < recording->entries.top; entry++) {
        gc_shadow_push(&recording->shadow, stack, *entry);
        if (++pushes < PUSHES_IN_A_ROW)
            continue;
        while (--pushes > 0 && !gc_worklist_is_empty(stack))
            gc_consume(gc_pop(stack));
    }
    while (!gc_worklist_is_empty(stack))
        gc_consume(gc_pop(stack));
}

static void replay_touch(struct gc_recording *recording)
{
    for (const gc_word *entry = recording->entries.items; entry < recording->entries.top; entry++)
        gc_consume(*gc_address_of(*entry));
}

/* The scenarios that scan. The last two arguments are constants, so each is compiled apart. */
__attribute__((always_inline)) static inline void
scan_entries(const struct gc_recording *recording, enum gc_replay_scenario scenario, bool edges)
{
    /* Copies, since a store to a mark may alias anything else. */
    const struct gc_shadow shadow = {.marks = recording->shadow.marks,
                                     .base = recording->shadow.base};
    const gc_word *end = recording->entries.top;
    const bool marks = scenario == GC_REPLAY_MARK;
    for (const gc_word *entry = recording->entries.items; entry < end; entry++) {
        if (marks && edges ? !gc_shadow_mark(&shadow, *entry) : !(*entry & GC_FIRST_VISIT))
            continue;
        const struct gc_slots slots = gc_strong_slots(gc_address_of(*entry));
        for (const gc_word *slot = slots.first; slot < slots.end; slot++) {
            const gc_word child = *slot;
            gc_consume(child);
            if (scenario == GC_REPLAY_TRACE && gc_is_reference(child))
                gc_consume(*gc_address_of(child));
            if (marks && !edges && gc_is_reference(child))
                gc_shadow_mark(&shadow, child);
        }
    }
}

static void replay_scan(struct gc_recording *recording)
{
    scan_entries(recording, GC_REPLAY_SCAN, false);
}

static void replay_trace(struct gc_recording *recording)
{
    scan_entries(recording, GC_REPLAY_TRACE, false);
}

static void replay_mark(struct gc_recording *recording)
{
    if (recording->edges)
        scan_entries(recording, GC_REPLAY_MARK, true);
    else
        scan_entries(recording, GC_REPLAY_MARK, false);
}

static void (*const scenarios[GC_REPLAY_SCENARIOS])(struct gc_recording *) = {
    [GC_REPLAY_HARNESS] = replay_harness, [GC_REPLAY_QUEUE] = replay_queue,
    [GC_REPLAY_TOUCH] = replay_touch,     [GC_REPLAY_SCAN] = replay_scan,
    [GC_REPLAY_TRACE] = replay_trace,     [GC_REPLAY_MARK] = replay_mark,
};

/* ---- Timing ---------------------------------------------------------------------------------- */

static void replay_order(struct gc_recording *recording, bool edges,
                         struct gc_replayed_order *order)
{
    gc_record_trace(recording, edges);
    order->entries = gc_worklist_length(&recording->entries);
    replay_queue(recording); /* so that the stack grows untimed */
    for (size_t scenario = 0; scenario < GC_REPLAY_SCENARIOS; scenario++) {
        gc_flush_caches(recording);
        const double start = gc_seconds_now();
        scenarios[scenario](recording);
        order->seconds[scenario] = gc_seconds_now() - start;
    }
}

static uintptr_t replay_both_orders(struct gc_heap *heap, uintptr_t argument)
{
    struct gc_replay *replay = (struct gc_replay *)argument;
    struct gc_recording recording;
    if (gc_open_recording(&recording, heap)) {
        replay_order(&recording, false, &replay->node);
        replay_order(&recording, true, &replay->edge);
        replay->objects = recording.objects;
        replay->bytes = recording.bytes;
    }
    return gc_close_recording(&recording);
}

enum gc_status gc_replay(struct gc_mutator *mutator, struct gc_replay *replay)
{
    *replay = (struct gc_replay){0};
    return gc_inspect_with_stack(mutator->heap, replay_both_orders, (uintptr_t)replay);
}

const char *gc_scenario_name(enum gc_replay_scenario scenario)
{
    static const char *const names[GC_REPLAY_SCENARIOS] = {
        [GC_REPLAY_HARNESS] = "harness", [GC_REPLAY_QUEUE] = "queue", [GC_REPLAY_TOUCH] = "touch",
        [GC_REPLAY_SCAN] = "scan",       [GC_REPLAY_TRACE] = "trace", [GC_REPLAY_MARK] = "mark",
    };
    return names[scenario];
}
