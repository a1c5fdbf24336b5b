/* gc/collectors/linear_mark.c: linear-mark (Meiohas, Blackburn and Petrank, 2023).
 *
 * Instead of following the graph, mark the roots, and then go over the heap in address order and
 * mark the children of every allocated object, dead or alive. Then sweep. The pass is sequential
 * and needs no stack, but it frees only what nothing points to: the first pair of a dead list, and
 * no part of a ring. So every few collections an ordinary trace stands in for it.
 *
 * The pass needs no balancing either, whatever the shape of the graph: threads claim chunks of
 * 32 KiB, the paper's size, from a counter. A large object is as many chunks as it has blocks.
 *
 * Weak slots mark nothing: they are listed, and broken after the pass if their object has no mark.
 *
 * Whatever survives a pass was allocated during it, so its children survive too: the object map
 * stays closed. Objects never move, so a conservative root needs no pin.
 */
#include "gc/heap/each_block.h"
#include "gc/heap/sweep.h"
#include "gc/heap/workers.h"
#include "gc/trace/settle.h"
#include "gc/trace/trace.h"

_Static_assert(GC_BLOCK_BYTES == 32 * 1024, "a block serves as a chunk");

struct linear_mark {
    struct gc_free_list free_list;
    uint16_t *allocated_bytes; /* for each small block: the objects that the pass met in it */
    size_t passes_since_trace;
    uint64_t passes, traces;
};

struct root_marker {
    struct gc_visitor visitor;
    const struct gc_space *space;
};

static gc_word mark_root(struct gc_visitor *visitor, gc_word reference)
{
    *gc_metadata_of(((struct root_marker *)visitor)->space, reference) |= GC_MARKED;
    return reference;
}

/* Threads that race to mark an object store the same byte, so none needs a lock. */
static inline void mark_referent(uintptr_t metadata, gc_word word)
{
    if (!gc_is_reference(word))
        return;
    uint8_t *state = gc_metadata_at(metadata, (void *)word);
    const uint8_t before = __atomic_load_n(state, __ATOMIC_RELAXED);
    if (!(before & GC_MARKED))
        __atomic_store_n(state, before | GC_MARKED, __ATOMIC_RELAXED);
}

static inline void mark_referents(uintptr_t metadata, struct gc_slots slots)
{
    for (const gc_word *slot = slots.first; slot < slots.end; slot++)
        mark_referent(metadata, *slot);
}

static gc_word *first_object_of(uintptr_t group, uint64_t starts)
{
    return (gc_word *)(group + (size_t)__builtin_ctzll(starts) * GC_GRANULE_SIZE);
}

/* A pass over the heap, which its threads share. */
struct pass {
    struct gc_dealer chunks;
    uint16_t *allocated_bytes;
    pthread_mutex_t lock; /* guards the list */
    struct gc_worklist weak_slots;
};

/* Slots that find no room on the list count as strong. */
static void defer_weak_slots(struct pass *pass, gc_word *object, struct gc_slots slots)
{
    pthread_mutex_lock(&pass->lock);
    const bool is_deferred = gc_defer_keys(&pass->weak_slots, object, slots);
    pthread_mutex_unlock(&pass->lock);
    if (is_deferred)
        return;
    slots.end += slots.end < gc_object_slots(object).end; /* the last key's value */
    mark_referents(pass->chunks.space->metadata, slots);
}

/* Returns their bytes. */
static size_t mark_from_small_objects(struct pass *pass, struct gc_range chunk)
{
    size_t bytes = 0;
    const uintptr_t metadata = pass->chunks.space->metadata;
    for (uintptr_t group = chunk.start; group < chunk.end; group += GC_GROUP_BYTES) {
        uint64_t starts = gc_shared_group_mask(gc_metadata_at(metadata, (void *)group), GC_START);
        for (; starts; starts &= starts - 1) {
            gc_word *object = first_object_of(group, starts);
            const gc_word first = object[0];
            if (!gc_is_header(first)) {
                bytes += GC_GRANULE_SIZE;
                mark_referent(metadata, first);
                mark_referent(metadata, object[1]);
            } else if (gc_header_layout(first) == GC_LAYOUT_WORDS) {
                bytes += gc_header_object_bytes(first);
                mark_referents(metadata, gc_object_slots(object));
            } else {
                bytes += gc_header_object_bytes(first);
                if (gc_header_layout(first) != GC_LAYOUT_BYTES)
                    defer_weak_slots(pass, object, gc_object_slots(object));
            }
        }
    }
    return bytes;
}

static void mark_from_part_of(struct pass *pass, gc_word *object, struct gc_range chunk)
{
    const struct gc_slots slots = gc_slots_within(object, chunk);
    if (gc_is_weak_object(object))
        defer_weak_slots(pass, object, slots);
    else
        mark_referents(pass->chunks.space->metadata, slots);
}

static void mark_children(void *context, size_t worker)
{
    (void)worker;
    struct pass *pass = context;
    const struct gc_space *space = pass->chunks.space;
    struct gc_hand hand = {0, 0};
    for (size_t block; (block = gc_claim_block(&pass->chunks, &hand)) != GC_NO_BLOCK;) {
        const struct gc_range chunk = {gc_block_start(space, block),
                                       gc_block_start(space, block + 1)};
        const uintptr_t head = gc_block_start(space, gc_head_block(space, block));
        if (space->blocks[block].kind == GC_BLOCK_SMALL)
            pass->allocated_bytes[block] = (uint16_t)mark_from_small_objects(pass, chunk);
        else
            mark_from_part_of(pass, (gc_word *)head, chunk);
    }
}

static bool is_marked(void *space, gc_word reference)
{
    return *gc_metadata_of(space, reference) & GC_MARKED;
}

/* The pass has marked the children of whatever is kept after it. */
static bool has_nothing_to_drain(void *space)
{
    (void)space;
    return true;
}

/* Marking does not touch the children, so it cannot add up their sizes. But it has read all the
 * objects, and a pass frees few, so the sweep need only take the dead away. */
static size_t surviving_bytes(const struct gc_heap *heap, size_t block)
{
    const struct linear_mark *self = heap->collector_state;
    const struct gc_space *space = &heap->space;
    if (!gc_metadata_any(gc_block_metadata(space, block), GC_BLOCK_GRANULES, GC_MARKED))
        return 0;
    return space->blocks[block].kind == GC_BLOCK_SMALL
               ? self->allocated_bytes[block] - gc_bytes_in_block(space, block, false)
               : gc_object_bytes((const gc_word *)gc_block_start(space, block));
}

static struct gc_yield run_linear_pass(struct gc_heap *heap, struct linear_mark *self,
                                       enum gc_pressure pressure)
{
    struct root_marker roots = {{mark_root}, &heap->space};
    gc_visit_program_roots(heap, &roots.visitor);

    gc_enter_phase(heap, GC_PHASE_MARK);
    const size_t workers = gc_worker_count(heap, heap->space.used_blocks * GC_BLOCK_BYTES);
    struct pass pass = {gc_deal_all_blocks(&heap->space, 1), self->allocated_bytes,
                        PTHREAD_MUTEX_INITIALIZER, gc_make_worklist(&heap->ledger)};
    gc_run_workers(heap, workers, mark_children, &pass);

    gc_make_finalizers_young(&heap->finalizers); /* a pass can free an object of any age */
    gc_settle(&(struct gc_settler){.heap = heap,
                                   .deferred = &pass.weak_slots,
                                   .visitor = &roots.visitor,
                                   .context = &heap->space,
                                   .survives = is_marked,
                                   .drain = has_nothing_to_drain});
    gc_free_worklist(&pass.weak_slots);

    struct gc_yield yield = gc_sweep_and_measure(heap, &self->free_list, surviving_bytes, pressure);
    yield.effort = GC_EFFORT_PARTIAL;
    self->passes++;
    self->passes_since_trace++;
    return yield;
}

static struct gc_yield run_backup_trace(struct gc_heap *heap, struct linear_mark *self,
                                        enum gc_pressure pressure)
{
    self->traces++;
    self->passes_since_trace = 0;
    return gc_sweep(heap, &self->free_list, gc_trace_for_sweep(heap), pressure);
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    struct linear_mark *self = heap->collector_state;
    const size_t period = gc_setting(heap, GC_BACKUP_EVERY);
    const bool trace_is_due = period && self->passes_since_trace + 1 >= period;
    return effort > GC_EFFORT_PARTIAL || trace_is_due ? run_backup_trace(heap, self, pressure)
                                                      : run_linear_pass(heap, self, pressure);
}

static struct gc_free_list *free_list(const struct gc_heap *heap)
{
    struct linear_mark *self = heap->collector_state;
    return &self->free_list;
}

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    struct linear_mark *self = heap->collector_state;
    self->allocated_bytes = gc_borrow_table(&heap->space, sizeof *self->allocated_bytes);
    return gc_list_all_holes(&heap->space, free_list(heap), live_bytes, pressure);
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    return gc_refill_from_free_list(heap, free_list(heap), bytes, leftover);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct linear_mark *self = heap->collector_state;
    gc_report_free_list(free_list(heap), report, context);
    report("linear-passes", self->passes, context);
    report("backup-traces", self->traces, context);
}

const struct gc_collector gc_linear_mark = {
    .name = "linear-mark",
    .summary = "marks the children of every allocated object in address order, then sweeps",
    .state_bytes = sizeof(struct linear_mark),

    .adopt = adopt,
    .refill = refill,
    .collect = collect,

    .free_list = free_list,
    .report_figures = report_figures,
};
