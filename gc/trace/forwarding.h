/* gc/trace/forwarding.h: where sliding takes each survivor, computed from tables at the side.
 *
 * A pair has no spare word for its new address. Instead each block has a bitmap of the granules
 * that survivors cover. The *rank* of a granule is the number of live ones before it in its block.
 * A *stretch* is a range of ranks that will lie side by side; one ends where its target block is
 * full, or before a pinned object.
 *
 *     block    [ A A . B . . C C . P . D ]       P is pinned
 *     rank       0 1   2     3 4   5   6
 *     stretch    `-------' `-----' `-----'       to the end of one block, the next, and in place
 */
#ifndef MIDDEN_GC_TRACE_FORWARDING_H
#define MIDDEN_GC_TRACE_FORWARDING_H

#include "gc/trace/compact.h"

struct gc_stretch {
    uintptr_t origin; /* the granule of rank N goes to origin + N granules */
    size_t end_rank;
};

struct gc_block_plan {
    const struct gc_stretch *stretches; /* NULL if no survivor of the block moves */
    uint16_t live_granules;             /* of a large object, 1 in its first block */
    uint16_t objects;
    bool has_pinned, has_hashed;
    bool kept;                       /* holds a survivor once all have moved */
    bool vacated;                    /* its own survivors have moved, so others may arrive */
    uint16_t ranks[GC_BLOCK_GROUPS]; /* of the first granule of each group */
    uint64_t live[GC_BLOCK_GROUPS];
};

struct gc_forwarding {
    struct gc_heap *heap;
    size_t block_count;
    struct gc_block_plan *plans; /* valid for the blocks in use */
    struct gc_stretch *stretches;
    size_t table_bytes;
    struct gc_range moving; /* no object outside it moves */
};

/* False if there is no memory for the tables. */
bool gc_open_forwarding(struct gc_forwarding *forwarding, struct gc_heap *heap);
void gc_close_forwarding(struct gc_forwarding *forwarding);

/* Turns the marks of a block in use into its bitmap, and leaves only the survivors in its object
 * map. Different blocks may be surveyed at the same time. */
void gc_survey_block(const struct gc_forwarding *forwarding, size_t block);

/* Once all blocks are surveyed, gives each survivor its place. */
void gc_plan_slide(struct gc_forwarding *forwarding, enum gc_packing packing);

static inline size_t gc_rank_of(const struct gc_block_plan *plan, size_t granule)
{
    const size_t group = granule / GC_GROUP_GRANULES;
    const uint64_t below = ((uint64_t)1 << granule % GC_GROUP_GRANULES) - 1;
    return plan->ranks[group] + gc_count_bits(plan->live[group] & below);
}

/* The new address of a survivor, with the same tag. It reads no object. */
static inline gc_word gc_forward(const struct gc_block_plan *plans, uintptr_t base,
                                 gc_word reference)
{
    const struct gc_block_plan *plan = &plans[(reference - base) / GC_BLOCK_BYTES];
    const struct gc_stretch *stretch = plan->stretches;
    if (!stretch)
        return reference;
    const size_t rank = gc_rank_of(plan, reference % GC_BLOCK_BYTES / GC_GRANULE_SIZE);
    while (rank >= stretch->end_rank)
        stretch++;
    return stretch->origin + rank * GC_GRANULE_SIZE + (reference & GC_TAG_MASK);
}

#endif
