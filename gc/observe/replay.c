/* gc/observe/replay.c: replay tracing (Garner, Blackburn and Frampton, 2007, section 3).
 *
 * A trace records what comes off its stack. Each scenario then goes through that recording and does
 * one part of the marking loop's work, so the parts are timed apart and in the real order of
 * access. The caches are flushed before each.
 */
#include <stdlib.h>
#include <unistd.h>

#include "gc/base/system.h"
#include "gc/experiments.h"
#include "gc/observe/shadow.h"
#include "gc/trace/stack.h"

enum {
    FIRST_VISIT = 2, /* a bit that no reference has; only in edge order do some entries lack it */
    PUSHES_IN_A_ROW = 10,
    CACHE_LINE_BYTES = 64,
    LEAST_FLUSH_BYTES = 8 << 20, /* the paper's */
    MOST_FLUSH_BYTES = 64 << 20,
};

struct recording {
    struct gc_shadow *shadow;
    struct gc_worklist entries, stack;
    bool edges;
};

static void record(struct recording *recording, struct gc_replay *totals)
{
    struct gc_shadow *shadow = recording->shadow;
    totals->objects = totals->bytes = 0;
    gc_clear_shadow_marks(shadow);
    gc_stack_roots(shadow, &recording->stack, recording->edges);
    while (!gc_worklist_is_empty(&recording->stack)) {
        gc_word entry = gc_pop(&recording->stack);
        if (!recording->edges || gc_shadow_mark(shadow, entry)) {
            gc_stack_children(shadow, &recording->stack, gc_address_of(entry), recording->edges);
            totals->objects++;
            totals->bytes += gc_object_bytes(gc_address_of(entry));
            entry |= FIRST_VISIT;
        }
        gc_shadow_push(shadow, &recording->entries, entry);
    }
}

/* ---- The scenarios -------------------------------------------------------------------------- */

/* Makes the compiler load a word that nothing uses. */
static inline void consume(gc_word word)
{
    __asm__ volatile("" : : "r"(word));
}

static void replay_harness(struct recording *recording)
{
    for (const gc_word *entry = recording->entries.items; entry < recording->entries.top; entry++)
        consume(*entry);
}

static void replay_queue(struct recording *recording)
{
    struct gc_worklist *stack = &recording->stack;
    size_t pushes = 0;
    for (const gc_word *entry = recording->entries.items; entry < recording->entries.top; entry++) {
        gc_shadow_push(recording->shadow, stack, *entry);
        if (++pushes < PUSHES_IN_A_ROW)
            continue;
        while (--pushes > 0 && !gc_worklist_is_empty(stack))
            consume(gc_pop(stack));
    }
    while (!gc_worklist_is_empty(stack))
        consume(gc_pop(stack));
}

static void replay_touch(struct recording *recording)
{
    for (const gc_word *entry = recording->entries.items; entry < recording->entries.top; entry++)
        consume(*gc_address_of(*entry));
}

/* The scenarios that scan. The last two arguments are constants, so each is compiled apart. */
__attribute__((always_inline)) static inline void
scan_entries(const struct recording *recording, enum gc_replay_scenario scenario, bool edges)
{
    /* Copies, since a store to a mark may alias anything else. */
    const struct gc_shadow shadow = {.marks = recording->shadow->marks,
                                     .base = recording->shadow->base};
    const gc_word *end = recording->entries.top;
    const bool marks = scenario == GC_REPLAY_MARK;
    for (const gc_word *entry = recording->entries.items; entry < end; entry++) {
        if (marks && edges ? !gc_shadow_mark(&shadow, *entry) : !(*entry & FIRST_VISIT))
            continue;
        const struct gc_slots slots = gc_strong_slots(gc_address_of(*entry));
        for (const gc_word *slot = slots.first; slot < slots.end; slot++) {
            const gc_word child = *slot;
            consume(child);
            if (scenario == GC_REPLAY_TRACE && gc_is_reference(child))
                consume(*gc_address_of(child));
            if (marks && !edges && gc_is_reference(child))
                gc_shadow_mark(&shadow, child);
        }
    }
}

static void replay_scan(struct recording *recording)
{
    scan_entries(recording, GC_REPLAY_SCAN, false);
}

static void replay_trace(struct recording *recording)
{
    scan_entries(recording, GC_REPLAY_TRACE, false);
}

static void replay_mark(struct recording *recording)
{
    if (recording->edges)
        scan_entries(recording, GC_REPLAY_MARK, true);
    else
        scan_entries(recording, GC_REPLAY_MARK, false);
}

static void (*const scenarios[GC_REPLAY_SCENARIOS])(struct recording *) = {
    [GC_REPLAY_HARNESS] = replay_harness, [GC_REPLAY_QUEUE] = replay_queue,
    [GC_REPLAY_TOUCH] = replay_touch,     [GC_REPLAY_SCAN] = replay_scan,
    [GC_REPLAY_TRACE] = replay_trace,     [GC_REPLAY_MARK] = replay_mark,
};

/* ---- Timing --------------------------------------------------------------------------------- */

/* Memory whose use drives all else out of the caches. */
struct ballast {
    volatile uint8_t *bytes;
    size_t size;
};

static struct ballast make_ballast(void)
{
#ifdef _SC_LEVEL3_CACHE_SIZE
    const long cache = sysconf(_SC_LEVEL3_CACHE_SIZE);
#else
    const long cache = MOST_FLUSH_BYTES; /* only glibc tells */
#endif
    const size_t wanted = cache > 0 ? 2 * (size_t)cache : 0;
    const size_t size = gc_min(gc_max(wanted, LEAST_FLUSH_BYTES), MOST_FLUSH_BYTES);
    return (struct ballast){malloc(size), size};
}

static void flush_caches(struct ballast ballast)
{
    for (size_t i = 0; i < ballast.size; i += CACHE_LINE_BYTES)
        ballast.bytes[i] = 1;
    /* The second pass leaves no dirty lines for a scenario to write back. */
    for (size_t i = 0; i < ballast.size; i += CACHE_LINE_BYTES)
        consume(ballast.bytes[i]);
}

static void replay_order(struct gc_shadow *shadow, struct ballast ballast, bool edges,
                         struct gc_replay *replay)
{
    struct recording recording = {shadow, gc_make_worklist(&shadow->ledger),
                                  gc_make_worklist(&shadow->ledger), edges};
    struct gc_replayed_order *order = edges ? &replay->edge : &replay->node;
    record(&recording, replay);
    order->entries = gc_worklist_length(&recording.entries);
    replay_queue(&recording); /* so that the stack grows untimed */
    gc_clear_shadow_marks(shadow);
    for (size_t scenario = 0; scenario < GC_REPLAY_SCENARIOS; scenario++) {
        flush_caches(ballast);
        const double start = gc_seconds_now();
        scenarios[scenario](&recording);
        order->seconds[scenario] = gc_seconds_now() - start;
    }
    gc_free_worklist(&recording.entries);
    gc_free_worklist(&recording.stack);
}

static uintptr_t replay_both_orders(struct gc_heap *heap, uintptr_t replay)
{
    struct gc_shadow shadow;
    const struct ballast ballast = make_ballast();
    if (gc_open_shadow(&shadow, heap) && ballast.bytes) {
        replay_order(&shadow, ballast, false, (struct gc_replay *)replay);
        replay_order(&shadow, ballast, true, (struct gc_replay *)replay);
    } else {
        shadow.lacks_memory = true;
    }
    free((void *)ballast.bytes);
    return gc_close_shadow(&shadow);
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
