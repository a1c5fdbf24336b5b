/* gc/observe/schedule.c: how marking would be divided among more threads than the machine has.
 *
 * Each simulated thread has a clock, and the one that is furthest behind acts next. They follow the
 * rules of trace/parallel_marking.c, with its deques, or those of linear-mark's pass. Memory is as
 * fast for many threads as for one, so the result shows only what the heap's shape allows.
 */
#include <stdlib.h>

#include "gc/base/deque.h"
#include "gc/experiments.h"
#include "gc/heap/workers.h"
#include "gc/observe/shadow.h"
#include "gc/trace/marking.h"
#include "gc/trace/parallel_marking.h"
#include "gc/trace/stack.h"

enum {
    TRANSFER_STEPS = 100 /* a cache miss to another core, if a step takes a nanosecond */
};

struct worker {
    uint64_t clock;
    struct gc_worklist stack;
    bool is_idle;
};

struct simulator {
    struct gc_shadow shadow;
    struct worker *workers;
    size_t threads;
    struct gc_team team;
    struct gc_simulation *result;
};

/* NULL if all are idle. */
static struct worker *furthest_behind(const struct simulator *simulator)
{
    struct worker *found = NULL;
    for (struct worker *worker = simulator->workers;
         worker < simulator->workers + simulator->threads; worker++)
        if (!worker->is_idle && (!found || worker->clock < found->clock))
            found = worker;
    return found;
}

static void spend(struct gc_schedule *schedule, struct worker *worker, uint64_t steps)
{
    worker->clock += steps;
    schedule->work += steps;
    schedule->span = gc_max(schedule->span, worker->clock);
}

static size_t slot_count(struct gc_slots slots)
{
    return (size_t)(slots.end - slots.first);
}

/* ---- Work stealing --------------------------------------------------------------------------- */

/* Returns the bytes dealt with, by which turns are measured. */
static size_t scan_entry(struct simulator *simulator, struct worker *worker, gc_word entry)
{
    struct gc_shadow *shadow = &simulator->shadow;
    struct gc_schedule *schedule = &simulator->result->stealing;
    if (entry & GC_ENTRY_SLICE) {
        gc_word *first = (gc_word *)(entry - GC_ENTRY_SLICE);
        gc_stack_slots(shadow, &worker->stack, (struct gc_slots){first, first + GC_SLICE_SLOTS},
                       false);
        spend(schedule, worker, GC_SLICE_SLOTS);
        return GC_SLICE_BYTES;
    }
    gc_word *object = gc_address_of(entry);
    struct gc_slots slots = gc_strong_slots(object);
    size_t bytes = gc_object_bytes(object);
    if (slot_count(slots) <= GC_SLICE_SLOTS) {
        gc_stack_children(shadow, &worker->stack, object, false);
    } else {
        for (; slot_count(slots) > GC_SLICE_SLOTS; slots.first += GC_SLICE_SLOTS) {
            gc_shadow_push(shadow, &worker->stack, (gc_word)slots.first | GC_ENTRY_SLICE);
            bytes -= GC_SLICE_BYTES;
        }
        gc_stack_slots(shadow, &worker->stack, slots, false);
    }
    spend(schedule, worker, 1 + slot_count(slots));
    return bytes;
}

static void take_turn(struct simulator *simulator, struct worker *worker, size_t quota)
{
    for (size_t bytes = 0; bytes < quota && !gc_worklist_is_empty(&worker->stack);)
        bytes += scan_entry(simulator, worker, gc_pop(&worker->stack));
}

static void share_work(struct simulator *simulator, struct worker *sharer)
{
    const size_t before = gc_worklist_length(&sharer->stack);
    gc_share_work(&simulator->team, (size_t)(sharer - simulator->workers), &sharer->stack);
    if (gc_worklist_length(&sharer->stack) == before)
        return;
    for (size_t i = 0; i < simulator->threads; i++)
        if (simulator->workers[i].is_idle) {
            simulator->workers[i].is_idle = false;
            simulator->workers[i].clock = sharer->clock;
        }
}

static bool find_work(struct simulator *simulator, struct worker *worker, gc_word *entry)
{
    struct gc_deque *deques = simulator->team.deques;
    const size_t self = (size_t)(worker - simulator->workers);
    if (gc_pop_bottom(&deques[self], entry))
        return true;
    for (size_t i = 1; i < simulator->threads; i++)
        if (gc_steal(&deques[(self + i) % simulator->threads], entry)) {
            worker->clock += TRANSFER_STEPS;
            simulator->result->stealing.transfers++;
            return true;
        }
    return false;
}

static void simulate_stealing(struct simulator *simulator)
{
    struct gc_shadow *shadow = &simulator->shadow;
    for (size_t i = 0; i < simulator->threads; i++)
        simulator->workers[i] =
            (struct worker){.stack = gc_make_worklist(&shadow->ledger), .is_idle = i > 0};
    struct worker *worker = &simulator->workers[0];
    gc_stack_roots(shadow, &worker->stack, false);
    spend(&simulator->result->stealing, worker, gc_worklist_length(&shadow->roots));
    take_turn(simulator, worker, GC_BYTES_PER_WORKER);

    while ((worker = furthest_behind(simulator))) {
        gc_word entry;
        if (!gc_worklist_is_empty(&worker->stack)) {
            share_work(simulator, worker);
            take_turn(simulator, worker, GC_TURN_BYTES);
        } else if (find_work(simulator, worker, &entry)) {
            gc_shadow_push(shadow, &worker->stack, entry);
            take_turn(simulator, worker, GC_TURN_BYTES);
        } else {
            worker->is_idle = true;
        }
    }
    for (size_t i = 0; i < simulator->threads; i++)
        gc_free_worklist(&simulator->workers[i].stack);
}

/* ---- The linear pass ------------------------------------------------------------------------- */

/* A step reads the object map of a group. */
static uint64_t steps_of_small_block(const struct gc_space *space, uintptr_t start)
{
    uint64_t steps = GC_BLOCK_GROUPS;
    for (uintptr_t group = start; group < start + GC_BLOCK_BYTES; group += GC_GROUP_BYTES)
        for (uint64_t starts = gc_group_mask(gc_metadata_of(space, group), GC_START); starts;
             starts &= starts - 1) {
            const uintptr_t object = group + (size_t)__builtin_ctzll(starts) * GC_GRANULE_SIZE;
            steps += 1 + slot_count(gc_object_slots((gc_word *)object));
        }
    return steps;
}

static uint64_t steps_of_chunk(const struct gc_space *space, size_t index)
{
    const struct gc_block *block = &space->blocks[index];
    const uintptr_t start = gc_block_start(space, index);
    if (block->kind == GC_BLOCK_SMALL)
        return steps_of_small_block(space, start);
    const size_t head = gc_head_block(space, index);
    const struct gc_slots all = gc_object_slots((gc_word *)gc_block_start(space, head));
    const size_t bytes = gc_excess(gc_min((uintptr_t)all.end, start + GC_BLOCK_BYTES),
                                   gc_max((uintptr_t)all.first, start));
    return 1 + bytes / sizeof(gc_word);
}

static void simulate_linear_pass(struct simulator *simulator, const struct gc_space *space)
{
    struct gc_schedule *schedule = &simulator->result->linear;
    schedule->work = schedule->span = gc_worklist_length(&simulator->shadow.roots);
    for (size_t i = 0; i < simulator->threads; i++)
        simulator->workers[i] = (struct worker){.clock = schedule->span};
    for (size_t block = 0; block < space->frontier; block++)
        if (gc_bitmap_has(space->in_use, block)) {
            spend(schedule, furthest_behind(simulator),
                  TRANSFER_STEPS + steps_of_chunk(space, block));
            schedule->transfers++;
        }
}

struct request {
    size_t threads;
    struct gc_simulation *result;
};

static uintptr_t simulate_both(struct gc_heap *heap, uintptr_t argument)
{
    const struct request *request = (const struct request *)argument;
    struct simulator simulator = {.workers = calloc(request->threads, sizeof(struct worker)),
                                  .threads = request->threads,
                                  .result = request->result};
    if (gc_open_shadow(&simulator.shadow, heap) && simulator.workers &&
        gc_make_team(&simulator.team, &simulator.shadow.ledger, simulator.threads)) {
        simulate_stealing(&simulator);
        simulate_linear_pass(&simulator, &heap->space);
        gc_free_team(&simulator.team);
    } else {
        simulator.shadow.lacks_memory = true;
    }
    free(simulator.workers);
    return gc_close_shadow(&simulator.shadow);
}

enum gc_status gc_simulate_marking(struct gc_mutator *mutator, size_t threads,
                                   struct gc_simulation *simulation)
{
    *simulation = (struct gc_simulation){0};
    if (threads < 1 || threads > GC_MOST_SIMULATED_THREADS)
        return GC_BAD_VALUE;
    const struct request request = {threads, simulation};
    return gc_inspect_with_stack(mutator->heap, simulate_both, (uintptr_t)&request);
}
