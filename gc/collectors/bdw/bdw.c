/* gc/collectors/bdw/bdw.c: mark-sweep with size classes (Boehm and Weiser, 1988; Boehm, 2000).
 *
 * Each block is cut into cells of one size. An object takes the first cell of the free list of the
 * smallest class that it fits; see heap/cell_lists.h.
 *
 *     16 bytes   [ A | _ | B | _ | _ | C | D | _ ]       a free cell points to the next one
 *     48 bytes   [     E     |     _     | unused ]
 *
 * A collection marks, frees the blocks that have no survivor, and puts each of the others in the
 * queue of its class. It builds no free list. When a list is empty, the allocator sweeps one block
 * of that queue, and when the queue is empty too it cuts up a free block.
 *
 * Boehm keeps the marks until that sweep. Here the dead leave the object map in the pause, or a
 * stale word of the stack could revive one whose children are gone. The sweep reads that map.
 *
 * size_classes.h has the invariants, and docs/collectors.md the departures and figures.
 */
#include "gc/collectors/bdw/size_classes.h"
#include "gc/heap/each_block.h"
#include "gc/heap/salvage.h"
#include "gc/trace/trace.h"

struct queue {
    uint32_t first;      /* as `next_unswept` of a block */
    size_t free_bytes;   /* of the cells that were free after the latest collection */
    size_t listed_bytes; /* of those that have been on the free list since */
};

/* Of the survivors of the latest collection. */
struct census {
    size_t class_blocks, cell_bytes;
    size_t mixed_blocks;
    size_t classless_bytes; /* of the objects in those, and of large ones */
};

struct bdw {
    struct gc_size_classes classes;
    struct queue queues[GC_MOST_SIZE_CLASSES];
    struct census census;
    struct gc_salvage salvage;
    size_t unswept_blocks;
    uint64_t swept_blocks, fresh_blocks;
};

/* ---- Allocation ------------------------------------------------------------------------------ */

/* Makes the free list of the block's class from its cells that hold no object, in address order. */
static void sweep(const struct gc_space *space, struct bdw *self, size_t block)
{
    const struct gc_class_block *info = &self->classes.blocks[block];
    const size_t bytes = self->classes.cell_bytes[info->size_class];
    const size_t cells = gc_cells_in_block(&self->classes, info->size_class);
    const uintptr_t start = gc_block_start(space, block), end = start + cells * bytes;
    struct gc_free_cell **last = &self->classes.lists.first[info->size_class];
    if (info->objects == 0) {
        uintptr_t cell = start;
#pragma GCC unroll 8
        for (size_t i = 0; i < cells; i++, cell += bytes) {
            *last = (struct gc_free_cell *)cell;
            last = &((struct gc_free_cell *)cell)->next;
        }
    } else {
        const uint8_t *state = gc_block_metadata(space, block);
        for (uintptr_t cell = start; cell < end; cell += bytes, state += bytes / GC_GRANULE_SIZE) {
            *last = (struct gc_free_cell *)cell; /* the next cell undoes it, if this one is taken */
            last = *state ? last : &((struct gc_free_cell *)cell)->next;
        }
    }
    *last = NULL;
    self->queues[info->size_class].listed_bytes += (cells - info->objects) * bytes;
}

static size_t take_unswept_block(struct bdw *self, uint8_t size_class)
{
    struct queue *queue = &self->queues[size_class];
    if (!queue->first)
        return GC_NO_BLOCK;
    const size_t block = queue->first - 1;
    queue->first = self->classes.blocks[block].next_unswept;
    self->classes.blocks[block].is_unswept = false;
    self->unswept_blocks--;
    self->swept_blocks++;
    return block;
}

static size_t take_free_block(struct gc_heap *heap, struct bdw *self, uint8_t size_class)
{
    const struct gc_range memory = gc_acquire_window_block(heap);
    if (!memory.start)
        return GC_NO_BLOCK;
    const size_t block = gc_block_index(&heap->space, memory.start);
    self->classes.blocks[block].size_class = size_class;
    self->fresh_blocks++;
    return block;
}

/* Memory has run out, and the client must be able to recover whatever sizes it needs for that. */
static struct gc_range salvage(struct gc_heap *heap, struct bdw *self, size_t bytes,
                               struct gc_range leftover)
{
    if (!gc_client_is_recovering(heap))
        return (struct gc_range){0, 0};
    if (!self->salvage.has_begun)
        gc_forget_classes(&heap->space, &self->classes);
    return gc_salvage_gap(heap, &self->salvage, bytes, leftover);
}

/* The window is just the one object, so the next comes to the lists too. */
static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct bdw *self = heap->collector_state;
    if (self->salvage.has_begun)
        return salvage(heap, self, bytes, leftover);
    const uint8_t size_class = gc_class_for(&self->classes, bytes);
    if (!self->classes.lists.first[size_class]) {
        size_t block = take_unswept_block(self, size_class);
        if (block == GC_NO_BLOCK)
            block = take_free_block(heap, self, size_class);
        if (block == GC_NO_BLOCK)
            return salvage(heap, self, bytes, leftover);
        sweep(&heap->space, self, block);
    }
    heap->thread.cells = &self->classes.lists;
    const uintptr_t cell = (uintptr_t)gc_take_cell(&self->classes.lists, bytes);
    return (struct gc_range){cell, cell + bytes};
}

/* ---- Collection ------------------------------------------------------------------------------ */

static void count_objects(struct gc_space *space, size_t block, void *context)
{
    const struct bdw *self = context;
    self->classes.blocks[block].objects =
        (uint16_t)gc_metadata_count(gc_block_metadata(space, block), GC_BLOCK_GRANULES, GC_START);
}

static void erase_the_dead(struct gc_space *space, size_t block, void *context)
{
    if (gc_keep_only_marked(space, block))
        count_objects(space, block, context);
    else
        space->blocks[block].is_dead = true;
}

/* A block that has no class is in no queue: it stays as it is until all its objects are dead. */
static void queue_block(const struct gc_space *space, struct bdw *self, size_t block)
{
    struct gc_class_block *info = &self->classes.blocks[block];
    if (info->size_class == GC_NO_CLASS) {
        self->census.mixed_blocks += space->blocks[block].kind == GC_BLOCK_SMALL;
        self->census.classless_bytes += gc_bytes_in_block(space, block, false);
        return;
    }
    const size_t bytes = self->classes.cell_bytes[info->size_class];
    const size_t free_cells = gc_cells_in_block(&self->classes, info->size_class) - info->objects;
    self->census.class_blocks++;
    self->census.cell_bytes += info->objects * bytes;
    info->is_unswept = free_cells > 0;
    if (!info->is_unswept)
        return;
    struct queue *queue = &self->queues[info->size_class];
    info->next_unswept = queue->first;
    queue->first = (uint32_t)block + 1;
    queue->free_bytes += free_cells * bytes;
    self->unswept_blocks++;
}

/* Returns the free cells that count as room. Those of a class that the program has stopped asking
 * for do not, or the heap would be too small for the classes that it does ask for. */
static size_t queue_blocks(const struct gc_space *space, struct bdw *self, bool all_count)
{
    size_t demand[GC_MOST_SIZE_CLASSES];
    for (size_t size_class = 0; size_class < GC_MOST_SIZE_CLASSES; size_class++) {
        demand[size_class] = all_count ? SIZE_MAX : self->queues[size_class].listed_bytes;
        self->queues[size_class] = (struct queue){0};
        self->classes.lists.first[size_class] = NULL;
    }
    self->census = (struct census){0};
    self->unswept_blocks = 0;
    /* From the top down, so that the lowest block is swept first. */
    for (size_t block = space->frontier; block-- > 0;)
        if (gc_bitmap_has(space->in_use, block) && gc_head_block(space, block) == block)
            queue_block(space, self, block);

    size_t room = 0;
    for (size_t size_class = 0; size_class < GC_MOST_SIZE_CLASSES; size_class++)
        room += gc_min(self->queues[size_class].free_bytes, demand[size_class]);
    return room;
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    (void)effort;
    struct bdw *self = heap->collector_state;
    const size_t live_bytes = gc_trace_for_sweep(heap);
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    gc_for_each_block(heap, erase_the_dead, self);
    gc_release_dead_blocks(&heap->space);
    if (self->salvage.has_begun)
        gc_classify_blocks(&heap->space, &self->classes);
    self->salvage = (struct gc_salvage){0};
    return (struct gc_yield){.effort = gc_effort_under(pressure),
                             .used_bytes = live_bytes,
                             .hole_bytes = queue_blocks(&heap->space, self, pressure == GC_TIGHT)};
}

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    struct bdw *self = heap->collector_state;
    gc_make_size_classes(&heap->space, &self->classes);
    gc_classify_blocks(&heap->space, &self->classes);
    gc_for_each_block(heap, count_objects, self);
    return (struct gc_yield){.used_bytes = live_bytes,
                             .hole_bytes = queue_blocks(&heap->space, self, pressure == GC_TIGHT)};
}

/* ---- Observation ----------------------------------------------------------------------------- */

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct bdw *self = heap->collector_state;
    gc_verify_size_classes(verifier, &self->classes);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct bdw *self = heap->collector_state;
    const struct census *census = &self->census;
    size_t free_bytes = 0;
    for (size_t size_class = 0; size_class < GC_MOST_SIZE_CLASSES; size_class++)
        free_bytes += self->queues[size_class].free_bytes;
    const size_t in_cells = gc_excess(heap->latest.used_bytes, census->classless_bytes);
    report("allocated-cells", self->classes.lists.cells_taken, context);
    report("swept-blocks", self->swept_blocks, context);
    report("fresh-blocks", self->fresh_blocks, context);
    report("unswept-blocks", self->unswept_blocks, context);
    report("class-blocks", census->class_blocks, context);
    report("mixed-blocks", census->mixed_blocks, context);
    report("free-cell-bytes", free_bytes, context);
    report("padding-bytes", gc_excess(census->cell_bytes, in_cells), context);
    report("block-end-bytes",
           census->class_blocks * GC_BLOCK_BYTES - census->cell_bytes - free_bytes, context);
}

const struct gc_collector gc_bdw = {
    .name = "bdw",
    .other_name = "size-classes",
    .summary = "marks, and sweeps lazily onto a free list of cells for each size class",
    .needs_much_room = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct bdw),

    .adopt = adopt,
    .refill = refill,
    .collect = collect,

    .verify = verify,
    .report_figures = report_figures,
};
