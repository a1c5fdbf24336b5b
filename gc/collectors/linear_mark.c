/* gc/collectors/linear_mark.c: linear-mark (Meiohas, Blackburn and Petrank, 2023).
 *
 * Instead of following the graph, mark the roots, and then go over the heap in address order and
 * mark the children of every allocated object, dead or alive. Then sweep. The pass is sequential
 * and needs no stack, but it frees only what nothing points to: the first pair of a dead list, and
 * no part of a ring. So every few collections an ordinary trace stands in for it.
 *
 * Whatever survives a pass was allocated during it, so its children survive too: the object map
 * stays closed. Objects never move, so a conservative root needs no pin.
 */
#include "gc/heap/free_list.h"
#include "gc/trace/trace.h"

struct linear_mark {
    struct gc_free_list free_list;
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

/* Weak references count as strong: a pass cannot tell whether their holder or referent is dead. */
static void mark_children_of_all_objects(const struct gc_space *space)
{
    const uintptr_t metadata = space->metadata;
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));) {
        const struct gc_slots slots = gc_object_slots(object);
        for (const gc_word *slot = slots.first; slot < slots.end; slot++)
            if (gc_is_reference(*slot))
                *gc_metadata_at(metadata, (void *)*slot) |= GC_MARKED;
    }
}

/* Sizes are read here, in order, because marking must not touch the children themselves. */
static size_t measure_objects(const struct gc_space *space)
{
    size_t bytes = 0;
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (const gc_word *object; (object = gc_next_object(&walk));)
        bytes += gc_object_bytes(object);
    return bytes;
}

static enum gc_effort run_linear_pass(struct gc_heap *heap, struct linear_mark *self)
{
    struct root_marker roots = {{mark_root}, &heap->space};
    gc_visit_all_roots(heap, &roots.visitor);
    mark_children_of_all_objects(&heap->space);
    gc_sweep(heap, &self->free_list);
    heap->stats.used_bytes = measure_objects(&heap->space);
    self->passes++;
    self->passes_since_trace++;
    return GC_EFFORT_PARTIAL;
}

static enum gc_effort run_backup_trace(struct gc_heap *heap, struct linear_mark *self)
{
    gc_trace_in_place(heap);
    gc_sweep(heap, &self->free_list);
    self->traces++;
    self->passes_since_trace = 0;
    return gc_effort_of_sweep(heap);
}

static enum gc_effort collect(struct gc_heap *heap, enum gc_effort effort)
{
    struct linear_mark *self = heap->collector_state;
    const size_t period = gc_setting(heap, GC_BACKUP_EVERY);
    const bool trace_is_due = period && self->passes_since_trace + 1 >= period;
    return effort > GC_EFFORT_PARTIAL || trace_is_due ? run_backup_trace(heap, self)
                                                      : run_linear_pass(heap, self);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct linear_mark *self = heap->collector_state;
    gc_report_free_list(heap, report, context);
    report("linear-passes", self->passes, context);
    report("backup-traces", self->traces, context);
}

const struct gc_collector gc_linear_mark = {
    .name = "linear-mark",
    .summary = "marks the children of every allocated object in address order, then sweeps",
    .state_bytes = sizeof(struct linear_mark),

    .adopt = gc_adopt_with_free_list,
    .refill = gc_refill_from_free_list,
    .collect = collect,

    .verify = gc_verify_free_list,
    .report_figures = report_figures,
};
