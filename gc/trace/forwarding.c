#include "gc/trace/forwarding.h"

#include <string.h>

enum {
    SPARED_GAP_FRACTION = 64
};

bool gc_open_forwarding(struct gc_forwarding *forwarding, struct gc_heap *heap)
{
    /* A stretch begins with a source block, a target block or a pinned object. */
    const size_t stretch_count = 2 * heap->space.used_blocks + heap->stats.pinned_objects + 1;
    const size_t block_count = heap->space.frontier;
    const size_t bytes =
        block_count * sizeof(struct gc_block_plan) + stretch_count * sizeof(struct gc_stretch);
    struct gc_block_plan *plans = gc_ledger_resize(&heap->ledger, NULL, 0, bytes);
    if (!plans)
        return false;
    *forwarding = (struct gc_forwarding){
        .heap = heap,
        .block_count = block_count,
        .plans = plans,
        .stretches = (struct gc_stretch *)(plans + block_count),
        .table_bytes = bytes,
    };
    return true;
}

void gc_close_forwarding(struct gc_forwarding *forwarding)
{
    gc_ledger_resize(&forwarding->heap->ledger, forwarding->plans, forwarding->table_bytes, 0);
}

/* ---- The survey ------------------------------------------------------------------------------ */

/* An object that another follows at once is one granule long, so dense pairs are never read. */
static void cover_survivors(struct gc_block_plan *plan, const uint8_t *metadata, uintptr_t start)
{
    uint64_t starts = gc_group_mask(metadata, GC_START);
    for (size_t group = 0; group < GC_BLOCK_GROUPS; group++) {
        const size_t first = group * GC_GROUP_GRANULES;
        const uint64_t marks = gc_group_mask(metadata + first, GC_MARKED);
        const uint64_t next_starts =
            group + 1 < GC_BLOCK_GROUPS
                ? gc_group_mask(metadata + first + GC_GROUP_GRANULES, GC_START)
                : 1;
        const uint64_t followed = starts >> 1 | next_starts << (GC_GROUP_GRANULES - 1);
        uint64_t live = marks;
        for (uint64_t longer = marks & ~followed; longer; longer &= longer - 1) {
            const size_t bit = (size_t)__builtin_ctzll(longer);
            const gc_word *object = (const gc_word *)(start + (first + bit) * GC_GRANULE_SIZE);
            const size_t end = bit + gc_object_bytes(object) / GC_GRANULE_SIZE;
            if (end < GC_GROUP_GRANULES)
                live |= ((uint64_t)1 << end) - ((uint64_t)1 << bit);
            else
                gc_bitmap_fill(plan->live, first + bit, first + end, true);
        }
        plan->live[group] |= live;
        plan->ranks[group] = plan->live_granules;
        plan->live_granules += (uint16_t)gc_count_bits(plan->live[group]);
        plan->objects += (uint16_t)gc_count_bits(marks);
        starts = next_starts;
    }
}

void gc_survey_block(const struct gc_forwarding *forwarding, size_t block)
{
    const struct gc_space *space = &forwarding->heap->space;
    struct gc_block_plan *plan = &forwarding->plans[block];
    uint8_t *metadata = gc_block_metadata(space, block);
    memset(plan, 0, sizeof *plan);
    if (space->blocks[block].kind != GC_BLOCK_SMALL)
        plan->live_granules = (metadata[0] & GC_MARKED) != 0;
    else if (gc_metadata_any(metadata, GC_BLOCK_GRANULES, GC_MARKED))
        cover_survivors(plan, metadata, gc_block_start(space, block));

    gc_metadata_filter(metadata, GC_BLOCK_GRANULES, GC_MARKED, GC_START | GC_PINNED | GC_HASHED);
    if (plan->objects && gc_metadata_any(metadata, GC_BLOCK_GRANULES, GC_PINNED | GC_HASHED)) {
        plan->has_pinned = gc_metadata_any(metadata, GC_BLOCK_GRANULES, GC_PINNED);
        plan->has_hashed = gc_metadata_any(metadata, GC_BLOCK_GRANULES, GC_HASHED);
    }
}

/* ---- The plan -------------------------------------------------------------------------------- */

struct planner {
    struct gc_forwarding *forwarding;
    const struct gc_space *space;
    struct gc_stretch *next_stretch;
    size_t target;    /* the block that is being filled */
    uintptr_t cursor; /* never above the next survivor, so a block always has room for its own */
};

static size_t granule_of_rank(const struct gc_block_plan *plan, size_t rank)
{
    GC_ASSERT(rank < plan->live_granules, "the block has a granule of this rank");
    size_t group = GC_BLOCK_GROUPS - 1;
    while (plan->ranks[group] > rank)
        group--;
    uint64_t live = plan->live[group];
    for (size_t skipped = plan->ranks[group]; skipped < rank; skipped++)
        live &= live - 1;
    return group * GC_GROUP_GRANULES + (size_t)__builtin_ctzll(live);
}

/* The rank of the object that covers the granule of this rank. */
static size_t rank_of_start(const struct gc_block_plan *plan, const uint8_t *metadata, size_t rank)
{
    for (size_t granule = granule_of_rank(plan, rank); !(metadata[granule] & GC_START); granule--)
        rank--;
    return rank;
}

/* The rank of the first pinned object after `granule`, or the end of the ranks. */
static size_t rank_of_next_pin(const struct gc_block_plan *plan, const uint8_t *metadata,
                               size_t granule)
{
    while (plan->has_pinned && ++granule < GC_BLOCK_GRANULES)
        if (metadata[granule] & GC_PINNED)
            return gc_rank_of(plan, granule);
    return plan->live_granules;
}

static void aim_at(struct planner *planner, size_t block, size_t granule)
{
    planner->target = block;
    planner->cursor = gc_block_start(planner->space, block) + granule * GC_GRANULE_SIZE;
}

/* Places as many survivors from `rank` on as can lie side by side, which may be none. Returns the
 * rank after them. */
static size_t place_stretch(struct planner *planner, size_t block, size_t rank)
{
    const struct gc_block_plan *plan = &planner->forwarding->plans[block];
    const uint8_t *metadata = gc_block_metadata(planner->space, block);
    const size_t granule = granule_of_rank(plan, rank);
    if (metadata[granule] & GC_PINNED)
        aim_at(planner, block, granule);

    const uintptr_t limit = gc_block_start(planner->space, planner->target + 1);
    const size_t room = (limit - planner->cursor) / GC_GRANULE_SIZE;
    size_t end = rank_of_next_pin(plan, metadata, granule);
    const bool overflows = end - rank > room;
    if (overflows)
        end = rank_of_start(plan, metadata, rank + room);
    if (end > rank) {
        *planner->next_stretch++ =
            (struct gc_stretch){planner->cursor - rank * GC_GRANULE_SIZE, end};
        planner->forwarding->plans[planner->target].kept = true;
        planner->cursor += (end - rank) * GC_GRANULE_SIZE;
    }
    if (overflows)
        aim_at(planner, gc_next_small_block(planner->space, planner->target + 1), 0);
    return end;
}

/* The distance moved only grows along a stretch, so its last granule tells. */
static bool stretch_moves(const struct gc_block_plan *plan, uintptr_t block_start,
                          struct gc_stretch stretch)
{
    const size_t last = stretch.end_rank - 1;
    return stretch.origin + last * GC_GRANULE_SIZE !=
           block_start + granule_of_rank(plan, last) * GC_GRANULE_SIZE;
}

static void place_block(struct planner *planner, size_t block)
{
    struct gc_forwarding *forwarding = planner->forwarding;
    struct gc_block_plan *plan = &forwarding->plans[block];
    const uintptr_t start = gc_block_start(planner->space, block);
    const struct gc_stretch *first = planner->next_stretch;
    for (size_t rank = 0; rank < plan->live_granules;)
        rank = place_stretch(planner, block, rank);

    for (const struct gc_stretch *stretch = first; stretch < planner->next_stretch; stretch++)
        if (stretch_moves(plan, start, *stretch))
            plan->stretches = first;
    if (!plan->stretches)
        return;
    if (!forwarding->moving.start)
        forwarding->moving.start = start;
    forwarding->moving.end = start + GC_BLOCK_BYTES;
}

/* Where the longest prefix ends whose gaps are not worth moving it for. */
static size_t end_of_dense_prefix(const struct gc_forwarding *forwarding)
{
    const struct gc_space *space = &forwarding->heap->space;
    size_t end = 0;
    size_t granules = 0;
    size_t gaps = 0;
    for (size_t block = gc_next_small_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_small_block(space, block + 1)) {
        const size_t own_gaps = GC_BLOCK_GRANULES - forwarding->plans[block].live_granules;
        granules += GC_BLOCK_GRANULES;
        gaps += own_gaps;
        if (own_gaps <= GC_BLOCK_GRANULES / SPARED_GAP_FRACTION &&
            gaps <= granules / SPARED_GAP_FRACTION)
            end = block + 1;
    }
    return end;
}

static void keep_large_objects_and_prefix(const struct gc_forwarding *forwarding, size_t prefix_end)
{
    const struct gc_space *space = &forwarding->heap->space;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        if (block < prefix_end || space->blocks[block].kind != GC_BLOCK_SMALL)
            forwarding->plans[block].kept = forwarding->plans[block].live_granules > 0;
}

void gc_plan_slide(struct gc_forwarding *forwarding, enum gc_packing packing)
{
    const struct gc_space *space = &forwarding->heap->space;
    const size_t prefix_end = packing == GC_PACK_QUICKLY ? end_of_dense_prefix(forwarding) : 0;
    keep_large_objects_and_prefix(forwarding, prefix_end);

    size_t block = gc_next_small_block(space, prefix_end);
    if (block == GC_NO_BLOCK)
        return;
    struct planner planner = {forwarding, space, forwarding->stretches, 0, 0};
    aim_at(&planner, block, 0);
    for (; block != GC_NO_BLOCK; block = gc_next_small_block(space, block + 1))
        place_block(&planner, block);
}
