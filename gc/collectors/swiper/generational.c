/* gc/collectors/swiper/generational.c: Swiper, the collector of the Dora runtime (Inführ, 2019).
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
 *   die and eden reuses the space around it. When it is pinned at its seventh collection, or its
 * second if much survives, it is tenured in place, with any other pinned objects of that block,
 * lest the cards that refer to it stay dirty for ever.
 * - Copying goes depth first with a stack, not by Cheney's scan. That keeps lists together, and
 *   lets threads join a collection midway, once enough has survived to pay for them. They share
 *   dirty cards by stealing, not in strides.
 * - Eden takes at most half of the free memory, but starts at `young-size`, which stays in the
 *   cache. It doubles, up to three times, while much survives, and halves again when little does.
 * - If the gaps between old objects hold more than the free blocks, or compaction had no memory for
 *   its tables, the heap is *crowded*: until the next collection, which is full, there are no
 *   generations and new objects fill the gaps.
 *
 * Invariants between collections, checked in verify.c unless the heap is crowded:
 *   remembered  An old slot that refers to a young object lies in a dirty card. If it does not, a
 *               store skipped the barrier.
 *   watched     A granule is watched exactly if it is old and its card is clean. Only old blocks
 *               have dirty cards.
 *   old bytes   `old_bytes` is the size of the old objects, dead or alive.
 */
#include <string.h>

#include "gc/collectors/swiper/copier.h"
#include "gc/collectors/swiper/stayers.h"
#include "gc/collectors/swiper/verify.h"
#include "gc/heap/workers.h"
#include "gc/trace/compact.h"
#include "gc/trace/settle.h"

enum {
    SURVIVOR_FRACTION = 4, /* of eden, the capacity of a survivor space */
    WASTE_FRACTION = 32,
    MANY_SURVIVOR_BYTES = 512 * 1024,
    STEPS_BETWEEN_DECISIONS = 1024,
};

struct generational {
    struct gc_generations generations;
    struct gc_range promotion_window; /* the unused end of an old block; may be empty */
    struct gc_gap_search narrow_gaps, wide_gaps;
    size_t old_bytes, survivor_bytes;
    size_t copied_bytes; /* by the latest minor collection */
    bool crowded;
    uint64_t minor_collections, parallel_minor_collections, promotion_failures;
    uint64_t promoted_bytes, scanned_cards, dirtied_cards, retained_blocks;
};

/* ---- Allocation and the barrier -------------------------------------------------------------- */

/* The lowest free blocks are handed out first, so each eden is the previous one, still warm. Bigger
 * objects have a search of their own, since they pass over many gaps that others can use. */
static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    (void)leftover;
    struct generational *self = heap->collector_state;
    struct gc_gap_search *search = bytes > GC_LINE_BYTES ? &self->wide_gaps : &self->narrow_gaps;
    const struct gc_range gap = gc_take_gap(&self->generations, search, bytes, self->crowded);
    if (gap.start)
        return gap;
    const struct gc_range block = gc_acquire_window_block(heap);
    if (block.start && !self->crowded)
        *gc_generation_of(&self->generations, block.start) = GC_YOUNG;
    return block;
}

static void make_large_object_old(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    struct generational *self = heap->collector_state;
    self->old_bytes += bytes;
    if (!self->crowded)
        gc_set_watched(&heap->space,
                       gc_extent_of(&heap->space, gc_block_index(&heap->space, (uintptr_t)object)),
                       true);
}

static void dirty_card(struct gc_heap *heap, gc_word *slot)
{
    struct generational *self = heap->collector_state;
    self->dirtied_cards++;
    gc_dirty_card(&self->generations, (uintptr_t)slot);
}

/* Returns the copy reserve: room for all of eden and the survivor space, and a little for the ends
 * of blocks. So promotion seldom fails. */
static size_t open_eden(const struct gc_heap *heap, struct generational *self)
{
    self->narrow_gaps = self->wide_gaps = (struct gc_gap_search){heap->space.base, SIZE_MAX};
    const size_t free_blocks = gc_free_blocks(heap);
    const size_t extra = gc_blocks_for(self->survivor_bytes) + free_blocks / WASTE_FRACTION;
    return self->crowded ? 0 : gc_min((free_blocks + extra + 1) / 2, gc_excess(free_blocks, 1));
}

/* ---- The minor collection -------------------------------------------------------------------- */

struct minor {
    struct generational *self;
    struct gc_scavenger scavenger;
    struct gc_copier copier;
    size_t scanned_cards;
    size_t tenured_bytes; /* of stayers that became old in place */
    size_t reached_bytes; /* copied for the program's sake, and not for a finalizer's */
};

static void condemn_young_blocks(const struct gc_generations *generations)
{
    for (size_t block = gc_next_block_with(generations, 0, GC_YOUNG); block != GC_NO_BLOCK;
         block = gc_next_block_with(generations, block + 1, GC_YOUNG))
        generations->of_block[block] = GC_CONDEMNED;
}

/* All cards are cleaned before any copy is scanned, which may dirty one again. Promotion goes on in
 * one old block, so its cards are scanned at once, before threads can be filling it. */
static void take_card(uintptr_t card, void *context)
{
    struct minor *minor = context;
    struct gc_copier *copier = &minor->copier;
    gc_clean_card(&minor->self->generations, card);
    minor->scanned_cards++;
    if (!gc_push(&copier->stack, card))
        minor->scavenger.incomplete = true;
    else if (card / GC_BLOCK_BYTES == minor->self->promotion_window.start / GC_BLOCK_BYTES)
        gc_copy_some(copier, 1);
}

static size_t copied_so_far(const struct minor *minor)
{
    const size_t *taken = minor->scavenger.taken_bytes;
    return taken[GC_TO_SURVIVOR_SPACE] + taken[GC_TO_OLD_GENERATION];
}

/* Each survivor goes to the survivor space, or to the old generation if it is of age or that space
 * is full; see copier.c. Its slots then lead to more. */
static void copy_survivors(struct minor *minor)
{
    struct gc_copier *copier = &minor->copier;
    bool was_parallel = false;
    while (!gc_worklist_is_empty(&copier->stack)) {
        const size_t count =
            gc_workers_for_rest(minor->scavenger.heap, &copier->stack, copied_so_far(minor),
                                minor->self->copied_bytes + minor->scanned_cards * GC_CARD_BYTES);
        was_parallel |= count > 1 && gc_copy_in_parallel(copier, count);
        gc_copy_some(copier, STEPS_BETWEEN_DECISIONS);
    }
    minor->self->parallel_minor_collections += was_parallel;
}

static bool copy_the_rest(void *context)
{
    struct minor *minor = context;
    gc_copy_some(&minor->copier, SIZE_MAX);
    while (minor->scavenger.incomplete) {
        minor->scavenger.incomplete = false;
        gc_find_dropped_work(&minor->copier);
    }
    return true;
}

/* An object that stays has a mark. */
static bool survives(void *context, gc_word reference)
{
    const struct gc_generations *generations = &((struct minor *)context)->self->generations;
    return !(*gc_generation_of(generations, reference) & GC_CONDEMNED) ||
           *gc_metadata_of(generations->space, reference) & GC_MARKED ||
           gc_follow_forwarding(reference) != reference;
}

static bool stays_young(void *context, gc_word reference)
{
    return *gc_generation_of(&((struct minor *)context)->self->generations, reference) != GC_OLD;
}

static void remember(void *context, gc_word *slot, enum gc_slot_fate fate)
{
    (void)fate;
    gc_remember_if_young(&((struct minor *)context)->self->generations, slot);
}

static void settle_weak_references(struct gc_heap *heap, struct minor *minor)
{
    gc_settle(&(struct gc_settler){.heap = heap,
                                   .deferred = &minor->copier.weak_slots,
                                   .visitor = &minor->copier.visitor,
                                   .context = minor,
                                   .survives = survives,
                                   .drain = copy_the_rest,
                                   .stays_young = stays_young,
                                   .note_slot = remember});
}

/* Emptied blocks are freed unread, a run at a time. */
static void free_condemned_blocks(struct minor *minor)
{
    const struct gc_generations *generations = &minor->self->generations;
    struct gc_space *space = generations->space;
    minor->self->retained_blocks = 0;
    for (size_t first = 0;
         (first = gc_next_block_with(generations, first, GC_CONDEMNED)) != GC_NO_BLOCK;) {
        size_t end = first;
        while (end < space->frontier && generations->of_block[end] == GC_CONDEMNED)
            generations->of_block[end++] = GC_OLD;
        if (end > first) {
            gc_release_blocks(space, first, end);
        } else {
            minor->tenured_bytes += gc_keep_stayers(generations, first);
            minor->self->retained_blocks += generations->of_block[first] != GC_OLD;
        }
    }
}

/* It leaves exactly those cards dirty that may refer to young objects. */
static void scavenge(struct gc_heap *heap, struct minor *minor)
{
    struct gc_generations *generations = &minor->self->generations;
    condemn_young_blocks(generations);
    gc_open_copier(&minor->copier, &minor->scavenger, false);
    gc_visit_program_roots(heap, &minor->copier.visitor);

    gc_enter_phase(heap, GC_PHASE_CARDS);
    gc_each_dirty_card(generations, take_card, minor);

    gc_enter_phase(heap, GC_PHASE_COPY);
    copy_survivors(minor);
    minor->reached_bytes = copied_so_far(minor);
    settle_weak_references(heap, minor);
    gc_close_copier(&minor->copier);

    gc_enter_phase(heap, GC_PHASE_FREE);
    free_condemned_blocks(minor);
    gc_unwatch_dirty_cards(generations);
}

static struct gc_yield account_for(struct gc_heap *heap, const struct minor *minor)
{
    struct generational *self = minor->self;
    const struct gc_scavenger *scavenger = &minor->scavenger;
    const size_t still_young = scavenger->taken_bytes[GC_TO_SURVIVOR_SPACE];
    const size_t promoted = scavenger->taken_bytes[GC_TO_OLD_GENERATION] + minor->tenured_bytes;
    const size_t retained = scavenger->stayed_bytes - minor->tenured_bytes;
    const struct gc_range rest = scavenger->windows[GC_TO_OLD_GENERATION];
    self->promotion_window = gc_range_bytes(rest) ? rest : (struct gc_range){0, 0};
    self->old_bytes += promoted;
    self->survivor_bytes = still_young + retained;
    self->copied_bytes = still_young + promoted;
    gc_adapt_nursery(heap, gc_min(minor->reached_bytes, self->copied_bytes));

    self->minor_collections++;
    self->promotion_failures += scavenger->promotion_failed;
    self->promoted_bytes += promoted;
    self->scanned_cards += minor->scanned_cards;
    return (struct gc_yield){
        .effort = GC_EFFORT_PARTIAL,
        .used_bytes = self->old_bytes + self->survivor_bytes,
        .hole_bytes = self->retained_blocks * GC_BLOCK_BYTES - retained,
        /* Not their sum, since what is promoted has mostly been a survivor before. */
        .young_survivor_bytes = gc_max(still_young, promoted),
        .copy_reserve = open_eden(heap, self),
    };
}

/* Tenuring a pinned object wastes the rest of its block. But while it is young, every promoted
 * object that refers to it keeps a card dirty, and it may be the type of them all. */
static uint8_t elder_age(const struct generational *self)
{
    return self->copied_bytes > MANY_SURVIVOR_BYTES ? 2 * GC_AGE_ONE : GC_AGE_MASK;
}

/* Returns false if promotion failed. The heap is whole even then. */
static bool collect_young(struct gc_heap *heap, struct generational *self, struct gc_yield *yield)
{
    const size_t eden_blocks = gc_min(gc_blocks_for(gc_nursery_bytes(heap)), heap->sizing.size);
    struct minor minor = {
        .self = self,
        .scavenger = {.heap = heap,
                      .generations = self->generations,
                      .elder_age = elder_age(self),
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .windows[GC_TO_OLD_GENERATION] = self->promotion_window,
                      .survivor_blocks_left = gc_max(1, eden_blocks / SURVIVOR_FRACTION)},
    };
    scavenge(heap, &minor);
    *yield = account_for(heap, &minor);
    return !minor.scavenger.promotion_failed;
}

/* ---- The full collection --------------------------------------------------------------------- */

static void forget_generations(struct gc_heap *heap)
{
    const struct generational *self = heap->collector_state;
    const struct gc_space *space = &heap->space;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        gc_metadata_clear_bits(gc_block_metadata(space, block),
                               (size_t)space->blocks[block].span * GC_BLOCK_GRANULES,
                               GC_WATCHED | GC_AGE_MASK);
    memset(self->generations.cards, 0, space->frontier * GC_BLOCK_CARDS);
    memset(self->generations.of_block, GC_OLD, space->frontier);
}

static struct gc_yield make_everything_old(struct gc_heap *heap, size_t live_bytes, bool can_move)
{
    struct generational *self = heap->collector_state;
    const struct gc_space *space = &heap->space;
    const size_t gap_bytes = gc_count_gap_bytes(space, live_bytes);
    self->crowded = !can_move || gap_bytes > gc_free_blocks(heap) * GC_BLOCK_BYTES;
    self->promotion_window = (struct gc_range){0, 0};
    self->old_bytes = live_bytes;
    self->survivor_bytes = self->retained_blocks = 0;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK && !self->crowded;
         block = gc_next_block(space, block + 1))
        gc_set_watched(space, gc_extent_of(space, block), true);
    return (struct gc_yield){.effort = GC_EFFORT_COMPLETE,
                             .used_bytes = live_bytes,
                             .hole_bytes = self->crowded ? gap_bytes : 0,
                             .copy_reserve = open_eden(heap, self)};
}

/* Marking, and then sliding as in Lisp 2; see trace/compact.c. */
static struct gc_yield collect_fully(struct gc_heap *heap, enum gc_pressure pressure)
{
    gc_enter_phase(heap, GC_PHASE_OTHER);
    forget_generations(heap);
    const struct gc_compaction compaction =
        gc_compact(heap, pressure == GC_TIGHT ? GC_PACK_INTO_ONE_RUN : GC_PACK_QUICKLY);
    return make_everything_old(heap, compaction.live_bytes, compaction.slid);
}

/* If as much survives as the last time. Each destination may leave a block nearly empty. */
static bool survivors_will_fit(const struct gc_heap *heap, const struct generational *self)
{
    const size_t young_bytes = self->survivor_bytes + gc_allocated_since_collection(heap);
    return !self->survivor_bytes ||
           gc_min(young_bytes, self->survivor_bytes + self->copied_bytes) / GC_BLOCK_BYTES +
                   GC_DESTINATIONS <=
               gc_free_blocks(heap);
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    struct generational *self = heap->collector_state;
    struct gc_yield yield;
    if (effort == GC_EFFORT_PARTIAL && !self->crowded && survivors_will_fit(heap, self) &&
        collect_young(heap, self, &yield))
        return yield;
    yield = collect_fully(heap, pressure);
    if (effort == GC_EFFORT_LAST_RESORT) {
        yield.effort = effort;
        yield.copy_reserve = 0;
    }
    return yield;
}

/* ---- Switching, and observation -------------------------------------------------------------- */

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    (void)pressure;
    struct generational *self = heap->collector_state;
    self->generations.space = &heap->space;
    self->generations.cards = gc_borrow_table(&heap->space, GC_BLOCK_CARDS);
    self->generations.of_block = gc_borrow_table(&heap->space, 1);
    return make_everything_old(heap, live_bytes, true);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct generational *self = heap->collector_state;
    if (!self->crowded)
        gc_verify_generations(verifier, &self->generations, self->old_bytes);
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
