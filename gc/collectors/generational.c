/* gc/collectors/generational.c: Swiper, the collector of the Dora runtime (Inführ, 2019).
 *
 *     eden --minor--> survivor space --minor, when of age--> old generation    large objects
 *       ^                   ^                                      |                 |
 *       +-------------------+------------- dirty cards ------------+-----------------+
 *
 * New objects go to eden. A minor collection copies the few that live to a survivor space, and
 * promotes those that survive for the `promotion-age`th time, or that overflow the space. It finds
 * references from old objects through a card table, so its cost follows the survivors and the
 * stores, and not the old data. Large objects are old from birth, and never move. When the old
 * generation has eaten up the room, a full collection compacts the heap and makes everything old.
 * A survivor that finds no room stays where it is, and a full collection follows at once.
 *
 * Choose it when most objects die young while much else stays alive. It does badly when data lives
 * just long enough to be promoted.
 *
 * Departures from the paper:
 * - The spaces are sets of blocks, not address ranges, because all collectors share one heap. The
 *   object map stands in for the crossing map, and each object has its own age.
 * - The barrier is conditional, as it is for every collector here. It dirties the card of the slot,
 *   in all objects as the paper does in arrays, and only the first store to a card costs anything.
 * - Ambiguous roots pin. A pinned object stays young in its block, while its neighbours leave or
 *   die and eden reuses the space around it. Only when it is pinned at its seventh collection is it
 *   tenured in place, with any other pinned objects of that block, lest the cards that refer to it
 *   stay dirty for ever.
 * - Copying goes depth first with a stack, not by Cheney's scan. That keeps lists together, and
 *   lets threads join a collection midway, once enough has survived to pay for them. They share
 *   dirty cards by stealing, not in strides.
 * - Eden takes at most half of the free memory, but starts at `young-size`, which stays in the
 *   cache. It doubles, up to three times, while much survives, and halves again when little does.
 * - If the gaps between old objects hold more than the free blocks, or compaction had no memory for
 *   its tables, the heap is *crowded*: until the next collection, which is full, there are no
 *   generations and new objects fill the gaps.
 *
 * Invariants between collections, checked by verify() unless the heap is crowded:
 *   remembered  An old slot that refers to a young object lies in a dirty card. If it does not, a
 *               store skipped the barrier.
 *   watched     A granule is watched exactly if it is old and its card is clean. Only old blocks
 *               have dirty cards.
 *   old bytes   `old_bytes` is the size of the old objects, dead or alive.
 */
#include <string.h>

#include "gc/heap/cards.h"
#include "gc/heap/generations.h"
#include "gc/observe/verifier.h"
#include "gc/trace/compact.h"
#include "gc/trace/scavenge.h"

enum {
    SURVIVOR_FRACTION = 4, /* of eden, the capacity of a survivor space */
    MOST_DOUBLINGS = 3,
    HIGH_SURVIVAL_FRACTION = 10, /* of the allocation: if more survives, eden grows */
    LOW_SURVIVAL_FRACTION = 40,
};

struct gap_search {
    uintptr_t from;        /* the start of a block, or the end of an object */
    size_t too_many_bytes; /* no gap from there on is this large */
};

struct generational {
    struct gc_range promotion_window;
    struct gap_search narrow_gaps, wide_gaps;
    size_t old_bytes, survivor_bytes;
    size_t copied_bytes; /* by the latest minor collection */
    bool crowded;
    uint64_t minor_collections, parallel_minor_collections, promotion_failures;
    uint64_t promoted_bytes, scanned_cards, dirtied_cards, retained_blocks;
};

/* ---- Allocation and the barrier ------------------------------------------------------------ */

/* The first object that starts in [from, end), within one block, or `end`. */
static uintptr_t next_start(const struct gc_space *space, uintptr_t from, uintptr_t end)
{
    while (from < end) {
        const size_t offset = from % GC_GROUP_BYTES;
        const uint64_t starts = gc_group_mask(gc_metadata_of(space, from - offset), GC_START) >>
                                offset / GC_GRANULE_SIZE;
        if (starts)
            return from + (size_t)__builtin_ctzll(starts) * GC_GRANULE_SIZE;
        from += GC_GROUP_BYTES - offset;
    }
    return end;
}

static size_t next_block_with_gaps(const struct gc_space *space, const struct generational *self,
                                   size_t block)
{
    if (!self->crowded)
        return gc_next_block_with(space, block, GC_RETAINED);
    block = gc_next_block(space, block);
    while (block != GC_NO_BLOCK && space->blocks[block].kind != GC_BLOCK_SMALL)
        block = gc_next_block(space, block + 1);
    return block;
}

/* A search that fails leaves its place as it was, for smaller objects. */
static struct gc_range take_gap(const struct gc_space *space, const struct generational *self,
                                struct gap_search *search, size_t bytes)
{
    for (uintptr_t start = search->from; bytes < search->too_many_bytes;) {
        if (start % GC_BLOCK_BYTES == 0) {
            const size_t block = next_block_with_gaps(space, self, gc_block_index(space, start));
            if (block == GC_NO_BLOCK)
                break;
            start = gc_block_start(space, block);
        }
        const uintptr_t block_end = start - start % GC_BLOCK_BYTES + GC_BLOCK_BYTES;
        const struct gc_range gap = {start, next_start(space, start, block_end)};
        start = gap.end == block_end ? gap.end : gap.end + gc_object_bytes((gc_word *)gap.end);
        if (gc_range_bytes(gap) >= bytes) {
            search->from = start;
            return gap;
        }
    }
    search->too_many_bytes = gc_min(search->too_many_bytes, bytes);
    return (struct gc_range){0, 0};
}

/* The lowest free blocks are handed out first, so each eden is the previous one, still warm. Bigger
 * objects have a search of their own, since they pass over many gaps that others can use. */
static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    (void)leftover;
    struct generational *self = heap->collector_state;
    struct gap_search *search = bytes > GC_LINE_BYTES ? &self->wide_gaps : &self->narrow_gaps;
    const struct gc_range gap = take_gap(&heap->space, self, search, bytes);
    if (gap.start)
        return gap;
    const struct gc_range block = gc_acquire_window_block(heap);
    if (block.start && !self->crowded)
        *gc_generation_of(&heap->space, block.start) = GC_YOUNG;
    return block;
}

static void make_large_object_old(struct gc_heap *heap, struct gc_range blocks, size_t bytes)
{
    struct generational *self = heap->collector_state;
    self->old_bytes += bytes;
    if (!self->crowded)
        gc_set_watched(&heap->space, blocks, true);
}

static void dirty_card(struct gc_heap *heap, gc_word *slot)
{
    struct generational *self = heap->collector_state;
    self->dirtied_cards++;
    gc_dirty_card(&heap->space, (uintptr_t)slot);
}

/* ---- Collection ---------------------------------------------------------------------------- */

static struct gc_range extent_of(const struct gc_space *space, size_t block)
{
    return (struct gc_range){gc_block_start(space, block),
                             gc_block_start(space, block + space->blocks[block].span)};
}

static size_t free_blocks(const struct gc_heap *heap)
{
    return gc_excess(gc_copy_budget(heap), heap->space.used_blocks);
}

/* Half of the free memory is kept for copies, so that promotion seldom fails. */
static void open_eden(struct gc_heap *heap, struct generational *self)
{
    self->narrow_gaps = self->wide_gaps = (struct gap_search){heap->space.base, SIZE_MAX};
    heap->sizing.copy_reserve = self->crowded ? 0 : free_blocks(heap) / 2;
}

/* In the neutral state, the bytes of the small blocks that hold no object. */
static size_t count_gap_bytes(const struct gc_heap *heap)
{
    const struct gc_space *space = &heap->space;
    size_t gaps = space->used_blocks * GC_BLOCK_BYTES - heap->stats.used_bytes;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1)) {
        const struct gc_range extent = extent_of(space, block);
        if (space->blocks[block].kind == GC_BLOCK_LARGE_HEAD)
            gaps -= gc_range_bytes(extent) - gc_object_bytes((const gc_word *)extent.start);
    }
    return gaps;
}

static void make_everything_old(struct gc_heap *heap, bool can_move)
{
    struct generational *self = heap->collector_state;
    struct gc_space *space = &heap->space;
    const size_t gap_bytes = count_gap_bytes(heap);
    self->crowded = !can_move || gap_bytes > free_blocks(heap) * GC_BLOCK_BYTES;
    self->promotion_window = (struct gc_range){0, 0};
    self->old_bytes = heap->stats.used_bytes;
    self->survivor_bytes = self->retained_blocks = 0;
    heap->hole_bytes = self->crowded ? gap_bytes : 0;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK && !self->crowded;
         block = gc_next_block(space, block + 1))
        gc_set_watched(space, extent_of(space, block), true);
    open_eden(heap, self);
}

static void adopt(struct gc_heap *heap)
{
    make_everything_old(heap, true);
}

static void forget_generations(struct gc_heap *heap)
{
    struct gc_space *space = &heap->space;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        gc_metadata_clear_bits(gc_block_metadata(space, block),
                               (size_t)space->blocks[block].span * GC_BLOCK_GRANULES,
                               GC_WATCHED | GC_AGE_MASK);
    memset(space->cards, 0, space->frontier * GC_BLOCK_CARDS);
    memset(space->generations, GC_OLD, space->frontier);
}

/* A collection that came early says little about how long objects live. */
static void resize_eden(struct gc_heap *heap, size_t survived_bytes)
{
    const size_t allocated = gc_allocated_since_collection(heap);
    unsigned *doublings = &heap->sizing.nursery_doublings;
    if (allocated < gc_setting(heap, GC_YOUNG_SIZE) / 2)
        return;
    if (survived_bytes > allocated / HIGH_SURVIVAL_FRACTION && *doublings < MOST_DOUBLINGS)
        ++*doublings;
    else if (survived_bytes<allocated / LOW_SURVIVAL_FRACTION && * doublings> 0)
        --*doublings;
}

/* Returns false if promotion failed. */
static bool collect_young(struct gc_heap *heap, struct generational *self)
{
    const size_t eden_blocks = gc_min(gc_blocks_for(gc_nursery_bytes(heap)), heap->sizing.size);
    const struct gc_scavenge_plan plan = {
        .promotion_window = self->promotion_window,
        .survivor_blocks = gc_max(1, eden_blocks / SURVIVOR_FRACTION),
        .expected_bytes = self->copied_bytes,
    };
    const struct gc_scavenge_result result = gc_scavenge(heap, plan);
    self->promotion_window = result.promotion_window;
    self->old_bytes += result.promoted_bytes;
    self->survivor_bytes = result.survivor_bytes + result.retained_bytes;
    self->copied_bytes = result.survivor_bytes + result.promoted_bytes;
    /* Not their sum, since what is promoted has mostly been a survivor before. */
    heap->young_survivor_bytes = gc_max(result.survivor_bytes, result.promoted_bytes);
    heap->stats.used_bytes = self->old_bytes + self->survivor_bytes;
    heap->hole_bytes = result.retained_blocks * GC_BLOCK_BYTES - result.retained_bytes;
    resize_eden(heap, self->copied_bytes);
    open_eden(heap, self);

    self->minor_collections++;
    self->parallel_minor_collections += result.was_parallel;
    self->promotion_failures += result.promotion_failed;
    self->promoted_bytes += result.promoted_bytes;
    self->scanned_cards += result.scanned_cards;
    self->retained_blocks = result.retained_blocks;
    return !result.promotion_failed;
}

static enum gc_effort collect(struct gc_heap *heap, enum gc_effort effort)
{
    struct generational *self = heap->collector_state;
    if (effort == GC_EFFORT_PARTIAL && !self->crowded && collect_young(heap, self))
        return GC_EFFORT_PARTIAL;
    const bool last_resort = effort == GC_EFFORT_LAST_RESORT;
    gc_enter_phase(heap, GC_PHASE_OTHER);
    forget_generations(heap);
    const enum gc_packing packing = last_resort ? GC_PACK_TIGHTLY : GC_PACK_QUICKLY;
    make_everything_old(heap, gc_compact(heap, packing).slid);
    if (!last_resort)
        return GC_EFFORT_COMPLETE;
    heap->sizing.copy_reserve = 0;
    return GC_EFFORT_LAST_RESORT;
}

/* ---- Observation --------------------------------------------------------------------------- */

static void verify_cards(const struct gc_space *space, size_t block, struct gc_verifier *verifier)
{
    const struct gc_range extent = extent_of(space, block);
    const bool old = space->generations[block] == GC_OLD;
    for (uintptr_t card = extent.start; card < extent.end; card += GC_CARD_BYTES) {
        const bool dirty = *gc_card_of(space, card);
        const uint32_t watched = gc_card_mask(space, card, GC_WATCHED);
        if (watched != (old && !dirty ? UINT32_MAX : 0) || (dirty && !old))
            gc_report(verifier, "watched", (const void *)card, NULL,
                      "this card's state does not fit its generation or its watched bits");
    }
}

static void verify_old_slots(const struct gc_space *space, gc_word *object,
                             struct gc_verifier *verifier)
{
    const struct gc_slots slots = gc_object_slots(object);
    for (const gc_word *slot = slots.first; slot < slots.end; slot++)
        if (gc_refers_to_object(space, *slot) && *gc_generation_of(space, *slot) != GC_OLD &&
            !*gc_card_of(space, (uintptr_t)slot))
            gc_report(verifier, "remembered", object, slot,
                      "an old slot in a clean card refers to a young object");
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct generational *self = heap->collector_state;
    const struct gc_space *space = &heap->space;
    if (self->crowded)
        return;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        verify_cards(space, block, verifier);
    size_t old_bytes = 0;
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));) {
        if (*gc_generation_of(space, (uintptr_t)object) != GC_OLD ||
            !gc_is_well_formed(space, object))
            continue;
        old_bytes += gc_object_bytes(object);
        verify_old_slots(space, object, verifier);
    }
    if (old_bytes != self->old_bytes)
        gc_report(verifier, "old bytes", NULL, NULL, "the old objects do not add up to the total");
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct generational *self = heap->collector_state;
    report("minor-collections", self->minor_collections, context);
    report("parallel-minor-collections", self->parallel_minor_collections, context);
    report("promoted-bytes", self->promoted_bytes, context);
    report("promotion-failures", self->promotion_failures, context);
    report("dirtied-cards", self->dirtied_cards, context);
    report("scanned-cards", self->scanned_cards, context);
    report("eden-bytes", gc_nursery_bytes(heap), context);
    report("survivor-bytes", self->survivor_bytes, context);
    report("old-bytes", self->old_bytes, context);
    report("pinned-young-blocks", self->retained_blocks, context);
}

const struct gc_collector gc_generational = {
    .name = "generational",
    .other_name = "swiper",
    .summary = "copies young survivors, found through a card table, and compacts the old",
    .moves_objects = true,
    .has_nursery = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct generational),

    .adopt = adopt,
    .refill = refill,
    .note_large_object = make_large_object_old,
    .before_store = dirty_card,
    .collect = collect,
    .release = forget_generations,

    .verify = verify,
    .report_figures = report_figures,
};
