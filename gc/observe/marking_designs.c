/* gc/observe/marking_designs.c: the marking loop in each design that Garner, Blackburn and Frampton
 * (2007) compare: marks in headers or at the side, plain or atomic, in node or edge order, with or
 * without prefetching.
 *
 * No collector here can keep marks in headers, since a cell has none and a sweep reads only side
 * bytes. So this is a loop of its own, the same for all designs but for the steps under test. It
 * borrows a spare bit of each header, or the pin bit of the real side bytes. A cell is known by the
 * tag of its reference, and is always marked at the side.
 */
#include "gc/base/system.h"
#include "gc/experiments.h"
#include "gc/observe/recording.h"
#include "gc/trace/drain.h"
#include "gc/trace/stack.h"

enum {
    HEADER_MARK = 8 << GC_HEADER_LAYOUT_SHIFT,
    SIDE_MARK = GC_PINNED, /* none is set between pauses */
};

_Static_assert(GC_LAYOUT_EPHEMERON << GC_HEADER_LAYOUT_SHIFT < HEADER_MARK,
               "no layout has the bit");

/* What is timed. */
enum part {
    LOOP,
    MARK_SCENARIO,
    MARKS_ALONE,
};

/* A local, whose design is constant, so that each design is compiled apart. */
struct trial {
    struct gc_marking_design design;
    struct gc_recording *recording;
    uintptr_t metadata;
    gc_word *bottom, *top;
};

GC_ALWAYS_INLINE bool is_cell(gc_word reference)
{
    return (reference & GC_TAG_MASK & ~(gc_word)GC_FIRST_VISIT) == GC_TAG_CELL;
}

GC_ALWAYS_INLINE bool is_marked_in_header(const struct trial *trial, gc_word reference)
{
    return trial->design.marks_in_headers && !is_cell(reference);
}

/* False if it was marked already. */
GC_ALWAYS_INLINE bool test_and_mark(const struct trial *trial, gc_word reference)
{
    if (is_marked_in_header(trial, reference)) {
        gc_word *header = gc_address_of(reference);
        if (*header & HEADER_MARK)
            return false;
        if (trial->design.atomic_marks)
            return !(__atomic_fetch_or(header, HEADER_MARK, __ATOMIC_RELAXED) & HEADER_MARK);
        *header |= HEADER_MARK;
        return true;
    }
    uint8_t *state = gc_metadata_at(trial->metadata, (void *)reference);
    if (*state & SIDE_MARK)
        return false;
    if (trial->design.atomic_marks)
        return !(__atomic_fetch_or(state, SIDE_MARK, __ATOMIC_RELAXED) & SIDE_MARK);
    *state |= SIDE_MARK;
    return true;
}

GC_ALWAYS_INLINE void clear_marks(const struct trial *trial)
{
    const struct gc_worklist *entries = &trial->recording->entries;
    for (const gc_word *entry = entries->items; entry < entries->top; entry++) {
        if (is_marked_in_header(trial, *entry))
            *gc_address_of(*entry) &= ~(gc_word)HEADER_MARK;
        else
            *gc_metadata_at(trial->metadata, (void *)*entry) &= (uint8_t)~SIDE_MARK;
    }
}

/* As gc_strong_slots(), for a header that may be marked. */
GC_ALWAYS_INLINE struct gc_slots slots_of(gc_word reference)
{
    gc_word *object = gc_address_of(reference);
    if (is_cell(reference))
        return (struct gc_slots){object, object + 2};
    const gc_word header = object[0] & ~(gc_word)HEADER_MARK;
    const size_t count = gc_header_layout(header) == GC_LAYOUT_WORDS ? gc_header_length(header) : 0;
    return (struct gc_slots){object + 1, object + 1 + count};
}

/* ---- The whole loop -------------------------------------------------------------------------- */

/* The stack has room for as many entries as were recorded, which is all that are ever pushed. */
GC_ALWAYS_INLINE void reach(struct trial *trial, gc_word word)
{
    if (gc_is_reference(word) && (trial->design.stacks_edges || test_and_mark(trial, word)))
        *trial->top++ = word;
}

GC_ALWAYS_INLINE void visit(struct trial *trial, gc_word entry)
{
    if (trial->design.stacks_edges && !test_and_mark(trial, entry))
        return;
    const struct gc_slots slots = slots_of(entry);
    if (is_cell(entry) && slots.first[0] > slots.first[1]) { /* as in gc_scan_cell() */
        reach(trial, slots.first[1]);
        reach(trial, slots.first[0]);
        return;
    }
    for (const gc_word *slot = slots.first; slot < slots.end; slot++)
        reach(trial, *slot);
}

GC_ALWAYS_INLINE void prefetch(const struct trial *trial, gc_word entry)
{
    if (trial->design.stacks_edges && !is_marked_in_header(trial, entry))
        __builtin_prefetch(gc_metadata_at(trial->metadata, (void *)entry), 1);
    __builtin_prefetch((void *)entry);
}

GC_ALWAYS_INLINE void run_loop(struct trial *trial)
{
    const struct gc_worklist *roots = &trial->recording->shadow.roots;
    for (const gc_word *root = roots->items; root < roots->top; root++)
        reach(trial, *root);
    const size_t distance = trial->design.prefetch_distance;
    while (distance == 0 && trial->top != trial->bottom)
        visit(trial, *--trial->top);

    gc_word queue[GC_QUEUE_CAPACITY];
    for (size_t oldest = 0, next = 0;; oldest++) {
        while (next - oldest <= distance && trial->top != trial->bottom) {
            prefetch(trial, *--trial->top);
            queue[next++ % GC_QUEUE_CAPACITY] = *trial->top;
        }
        if (oldest == next)
            return;
        visit(trial, queue[oldest % GC_QUEUE_CAPACITY]);
    }
}

/* ---- The replays ----------------------------------------------------------------------------- */

GC_ALWAYS_INLINE void replay_mark(const struct trial *trial)
{
    const struct gc_worklist entries = trial->recording->entries;
    for (const gc_word *entry = entries.items; entry < entries.top; entry++) {
        if (trial->design.stacks_edges && !test_and_mark(trial, *entry))
            continue;
        const struct gc_slots slots = slots_of(*entry);
        for (const gc_word *slot = slots.first; slot < slots.end; slot++) {
            const gc_word child = *slot;
            gc_consume(child);
            if (!trial->design.stacks_edges && gc_is_reference(child))
                test_and_mark(trial, child);
        }
    }
}

GC_ALWAYS_INLINE void replay_marks_alone(const struct trial *trial)
{
    const struct gc_worklist entries = trial->recording->entries;
    for (const gc_word *entry = entries.items; entry < entries.top; entry++)
        test_and_mark(trial, *entry);
}

/* ---- Timing ---------------------------------------------------------------------------------- */

/* These three turn the design into constants. */
GC_ALWAYS_INLINE void run_in_order(struct trial trial, enum part part, bool edges)
{
    trial.design.stacks_edges = edges;
    if (part == LOOP)
        run_loop(&trial);
    else if (part == MARK_SCENARIO)
        replay_mark(&trial);
    else
        replay_marks_alone(&trial);
}

GC_ALWAYS_INLINE void run_with_marks(struct trial trial, enum part part, bool in_headers,
                                     bool atomic)
{
    trial.design.marks_in_headers = in_headers;
    trial.design.atomic_marks = atomic;
    if (trial.design.stacks_edges)
        run_in_order(trial, part, true);
    else
        run_in_order(trial, part, false);
}

GC_ALWAYS_INLINE void run_part(struct trial trial, enum part part)
{
    if (trial.design.marks_in_headers && trial.design.atomic_marks)
        run_with_marks(trial, part, true, true);
    else if (trial.design.marks_in_headers)
        run_with_marks(trial, part, true, false);
    else if (trial.design.atomic_marks)
        run_with_marks(trial, part, false, true);
    else
        run_with_marks(trial, part, false, false);
}

/* A function for each part, so that a profiler or a cache simulator tells them apart. */
__attribute__((noinline)) static void trial_of_loop(const struct trial *trial)
{
    run_part(*trial, LOOP);
}

__attribute__((noinline)) static void trial_of_mark_scenario(const struct trial *trial)
{
    run_part(*trial, MARK_SCENARIO);
}

__attribute__((noinline)) static void trial_of_marks_alone(const struct trial *trial)
{
    run_part(*trial, MARKS_ALONE);
}

static double time_part(const struct trial *trial, void (*run)(const struct trial *trial))
{
    gc_flush_caches(trial->recording);
    const double start = gc_seconds_now();
    run(trial);
    const double seconds = gc_seconds_now() - start;
    clear_marks(trial);
    return seconds;
}

struct request {
    struct gc_marking_design design;
    struct gc_marking_times times;
};

static void time_parts(struct gc_heap *heap, struct gc_recording *recording,
                       struct request *request)
{
    struct gc_marking_times *times = &request->times;
    gc_record_trace(recording, request->design.stacks_edges);
    /* Going through the entries also makes the stack as large as it could need to be, untimed. */
    for (const gc_word *entry = recording->entries.items; entry < recording->entries.top; entry++) {
        times->objects_with_headers += *entry & GC_FIRST_VISIT && !is_cell(*entry);
        gc_shadow_push(&recording->shadow, &recording->stack, 0);
    }
    if (recording->shadow.lacks_memory)
        return;
    gc_word *stack = recording->stack.items;
    const struct trial trial = {request->design, recording, heap->space.metadata, stack, stack};
    times->objects = recording->objects;
    times->entries = gc_worklist_length(&recording->entries);
    times->loop_seconds = time_part(&trial, trial_of_loop);
    times->mark_seconds = time_part(&trial, trial_of_mark_scenario);
    times->alone_seconds = time_part(&trial, trial_of_marks_alone);
}

static uintptr_t time_design(struct gc_heap *heap, uintptr_t request)
{
    GC_ASSERT(!heap->pins.are_set, "the pin bits can be borrowed");
    struct gc_recording recording;
    if (gc_open_recording(&recording, heap))
        time_parts(heap, &recording, (struct request *)request);
    return gc_close_recording(&recording);
}

enum gc_status gc_time_marking(struct gc_mutator *mutator, const struct gc_marking_design *design,
                               struct gc_marking_times *times)
{
    *times = (struct gc_marking_times){0};
    if (design->prefetch_distance > GC_LONGEST_PREFETCH)
        return GC_BAD_VALUE;
    struct request request = {.design = *design};
    const enum gc_status status =
        gc_inspect_with_stack(mutator->heap, time_design, (uintptr_t)&request);
    if (status == GC_OK)
        *times = request.times;
    return status;
}
