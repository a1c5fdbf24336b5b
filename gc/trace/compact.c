/* Sliding compaction with the four phases of Lisp 2, as in Swiper's full collection: mark, compute
 * the new addresses, update the references, and move. The addresses come from the tables of
 * trace/forwarding.h and not from the objects, so the last two phases share one pass.
 *
 * Workers claim blocks in address order. Survivors only move down, so before a worker moves those
 * of one block it waits until the lower blocks that they go to are vacated. Each of these has been
 * claimed by a worker that is running, and the lowest waits for none. Swiper instead compacts one
 * region for each thread; here the result is the same for any number of threads.
 */
#include "gc/trace/compact.h"

#include <sched.h>
#include <string.h>

#include "gc/heap/each_block.h"
#include "gc/heap/workers.h"
#include "gc/trace/extra_pins.h"
#include "gc/trace/forwarding.h"
#include "gc/trace/trace.h"

enum {
    BLOCKS_PER_CLAIM = 16, /* where the order of the blocks does not matter */
    SPINS_BEFORE_YIELDING = 4096,
    SHORT_RUN_GRANULES = 4,
    BLOCK_WORDS = GC_BLOCK_BYTES / sizeof(gc_word),
};

struct tally {
    size_t objects, bytes;
};

struct slide;
typedef void block_step(const struct slide *slide, size_t block, struct tally *moved);

struct slide {
    struct gc_visitor visitor;
    struct gc_forwarding forwarding;
    struct gc_space *space;
    size_t workers;
    struct tally moved;
};

/* ---- Sharing out the blocks ------------------------------------------------------------------ */

struct pass {
    struct slide *slide;
    block_step *step;
    struct gc_dealer dealer;
};

static void work_on_pass(void *context, size_t worker)
{
    (void)worker;
    struct pass *pass = context;
    struct slide *slide = pass->slide;
    struct tally moved = {0, 0};
    struct gc_hand hand = {0, 0};
    for (size_t block; (block = gc_claim_block(&pass->dealer, &hand)) != GC_NO_BLOCK;)
        pass->step(slide, block, &moved);
    __atomic_fetch_add(&slide->moved.objects, moved.objects, __ATOMIC_RELAXED);
    __atomic_fetch_add(&slide->moved.bytes, moved.bytes, __ATOMIC_RELAXED);
}

static void run_pass(struct slide *slide, block_step *step, size_t first, size_t end, size_t batch)
{
    struct pass pass = {slide, step, {slide->space, first, end, batch}};
    if (first < end)
        gc_run_workers(slide->forwarding.heap, slide->workers, work_on_pass, &pass);
}

static void survey_block(const struct slide *slide, size_t block, struct tally *moved)
{
    (void)moved;
    gc_survey_block(&slide->forwarding, block);
}

/* ---- Updating references --------------------------------------------------------------------- */

/* Passed by value, so that it stays in registers across the stores to slots. */
struct updater {
    const struct gc_block_plan *plans;
    uintptr_t base;
    struct gc_range moving;
};

static struct updater updater_of(const struct slide *slide)
{
    return (struct updater){slide->forwarding.plans, slide->space->base, slide->forwarding.moving};
}

GC_ALWAYS_INLINE void update_slot(struct updater updater, gc_word *slot)
{
    const gc_word word = *slot;
    if (gc_range_has(updater.moving, word) && gc_is_reference(word))
        *slot = gc_forward(updater.plans, updater.base, word);
}

GC_ALWAYS_INLINE void update_object(struct updater updater, gc_word *object)
{
    if (!gc_is_header(object[0])) {
        update_slot(updater, &object[0]);
        update_slot(updater, &object[1]);
        return;
    }
    const struct gc_slots slots = gc_object_slots(object);
    for (gc_word *slot = slots.first; slot < slots.end; slot++)
        update_slot(updater, slot);
}

/* Whether a group has any word, slot or not, that lies among the addresses that move. Most groups
 * of a dense prefix have none, and finding that out takes no branch. */
static bool may_refer_to_moving(struct gc_range moving, const gc_word *group)
{
    uintptr_t inside = 0;
    for (size_t i = 0; i < GC_GROUP_BYTES / sizeof *group; i++)
        inside |= ~(group[i] - moving.start) & (group[i] - moving.end);
    return (intptr_t)inside < 0;
}

static void update_small_block(const struct slide *slide, size_t block)
{
    const struct updater updater = updater_of(slide);
    const uintptr_t start = gc_block_start(slide->space, block);
    const bool in_prefix = start < updater.moving.start;
    for (uintptr_t group = start; group < start + GC_BLOCK_BYTES; group += GC_GROUP_BYTES) {
        uint64_t starts = gc_group_mask(gc_metadata_of(slide->space, group), GC_START);
        if (in_prefix && starts && !may_refer_to_moving(updater.moving, (const gc_word *)group))
            starts = (uint64_t)1 << (63 - __builtin_clzll(starts)); /* it may reach further */
        for (; starts; starts &= starts - 1)
            update_object(updater,
                          (gc_word *)(group + (size_t)__builtin_ctzll(starts) * GC_GRANULE_SIZE));
    }
}

/* One block at a time, so that the workers share a huge vector. */
static void update_part_of_large_object(const struct slide *slide, size_t block)
{
    const size_t head = gc_head_block(slide->space, block);
    if (!slide->forwarding.plans[head].kept)
        return;
    const struct updater updater = updater_of(slide);
    const struct gc_slots slots = gc_object_slots((gc_word *)gc_block_start(slide->space, head));
    gc_word *part = (gc_word *)gc_block_start(slide->space, block);
    const gc_word *end = part + BLOCK_WORDS < slots.end ? part + BLOCK_WORDS : slots.end;
    for (gc_word *slot = block == head ? slots.first : part; slot < end; slot++)
        update_slot(updater, slot);
}

static gc_word update_root(struct gc_visitor *visitor, gc_word reference)
{
    update_slot(updater_of((const struct slide *)visitor), &reference);
    return reference;
}

/* ---- Moving ---------------------------------------------------------------------------------- */

static void wait_until_vacated(const struct gc_block_plan *plan)
{
    for (size_t spins = 0; !__atomic_load_n(&plan->vacated, __ATOMIC_ACQUIRE); spins++)
        if (spins >= SPINS_BEFORE_YIELDING)
            sched_yield();
}

/* Moves adjacent granules down, and gives them `states` as their metadata. */
static inline void move_run(uintptr_t metadata, uintptr_t to, uintptr_t from, const uint8_t *states,
                            size_t granules)
{
    uint8_t *new_states = gc_metadata_at(metadata, (void *)to);
    if (granules > SHORT_RUN_GRANULES) {
        memmove((void *)to, (const void *)from, granules * GC_GRANULE_SIZE);
        memcpy(new_states, states, granules);
        return;
    }
    for (size_t i = 0; i < granules; i++) {
        ((gc_byte_vector *)to)[i] = ((const gc_byte_vector *)from)[i];
        new_states[i] = states[i];
    }
}

static void discount_unmoved_run(struct tally *moved, const uint8_t *states, size_t granules)
{
    moved->bytes -= granules * GC_GRANULE_SIZE;
    for (size_t i = 0; i < granules; i++)
        moved->objects -= states[i] & GC_START;
}

static void move_survivors(const struct slide *slide, size_t block, struct tally *moved)
{
    const struct gc_space *space = slide->space;
    const struct gc_block_plan *plan = &slide->forwarding.plans[block];
    uint8_t states[GC_BLOCK_GRANULES];
    memcpy(states, gc_block_metadata(space, block), sizeof states);
    memset(gc_block_metadata(space, block), 0, sizeof states);
    moved->objects += plan->objects;
    moved->bytes += (size_t)plan->live_granules * GC_GRANULE_SIZE;

    size_t granule = 0;
    size_t rank = 0;
    for (const struct gc_stretch *stretch = plan->stretches; rank < plan->live_granules;
         stretch++) {
        const size_t target = gc_block_index(space, stretch->origin + rank * GC_GRANULE_SIZE);
        if (target != block)
            wait_until_vacated(&slide->forwarding.plans[target]);
        while (rank < stretch->end_rank) {
            granule = gc_bitmap_find(plan->live, granule, GC_BLOCK_GRANULES, true);
            const size_t limit = granule + stretch->end_rank - rank;
            const size_t length = gc_bitmap_find(plan->live, granule, limit, false) - granule;
            const uintptr_t from = gc_block_start(space, block) + granule * GC_GRANULE_SIZE;
            const uintptr_t to = stretch->origin + rank * GC_GRANULE_SIZE;
            GC_ASSERT(to <= from, "survivors only move down");
            move_run(space->metadata, to, from, &states[granule], length);
            if (to == from)
                discount_unmoved_run(moved, &states[granule], length);
            granule += length;
            rank += length;
        }
    }
}

static void update_and_move_block(const struct slide *slide, size_t block, struct tally *moved)
{
    struct gc_block_plan *plan = &slide->forwarding.plans[block];
    if (slide->space->blocks[block].kind != GC_BLOCK_SMALL)
        update_part_of_large_object(slide, block);
    else if (plan->live_granules)
        update_small_block(slide, block);
    if (plan->stretches)
        move_survivors(slide, block, moved);
    __atomic_store_n(&plan->vacated, true, __ATOMIC_RELEASE);
}

static void update_and_move(struct slide *slide)
{
    const struct gc_forwarding *forwarding = &slide->forwarding;
    const size_t first_moving = gc_block_index(slide->space, forwarding->moving.start);
    /* The roots come first, since their functions may read objects at the former addresses. */
    gc_visit_all_roots(forwarding->heap, &slide->visitor);
    run_pass(slide, update_and_move_block, 0, first_moving, BLOCKS_PER_CLAIM);
    run_pass(slide, update_and_move_block, first_moving, forwarding->block_count, 1);
}

/* ---- Hashes ---------------------------------------------------------------------------------- */

static bool hashed_objects_move(const struct gc_forwarding *forwarding)
{
    const struct gc_space *space = &forwarding->heap->space;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        if (forwarding->plans[block].has_hashed && forwarding->plans[block].stretches)
            return true;
    return false;
}

/* Old and new addresses overlap, so the hashes go into a new table. If there is no memory for it,
 * nothing has changed. */
static bool carry_hashes(struct slide *slide)
{
    if (!hashed_objects_move(&slide->forwarding))
        return true;
    struct gc_heap *heap = slide->forwarding.heap;
    struct gc_address_map carried = {.ledger = &heap->ledger};
    struct gc_walk walk = gc_walk_objects(slide->space, GC_HASHED);
    for (const gc_word *object; (object = gc_next_object(&walk));) {
        const gc_word reference = (gc_word)object | GC_TAG_CELL; /* any tag will do */
        const gc_word moved = update_root(&slide->visitor, reference);
        uint64_t *hash = gc_map_enter(&carried, gc_address_of(moved));
        if (!hash) {
            gc_free_map(&carried);
            return false;
        }
        *hash = gc_identity_hash(&heap->thread.mutator, reference);
    }
    gc_free_map(&heap->hashes);
    heap->hashes = carried;
    return true;
}

/* ---- The whole ------------------------------------------------------------------------------- */

/* Survivors go only to blocks in use, which touches no fresh page. With the lowest free blocks in
 * use too, as many as they could need, they all end up at the bottom. */
static void enlist_free_blocks(struct gc_space *space)
{
    const size_t end = space->used_blocks;
    for (size_t block = 0; (block = gc_bitmap_find(space->in_use, block, end, false)) < end;)
        gc_acquire_blocks(space, GC_BLOCK_SMALL, 1, space->capacity);
}

/* Returns the number of small blocks in which nothing moved. */
static size_t release_empty_blocks(const struct slide *slide, bool slid)
{
    struct gc_space *space = slide->space;
    size_t unmoved = 0;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1)) {
        const struct gc_block_plan *plan = &slide->forwarding.plans[block];
        unmoved += plan->objects && !(slid && plan->stretches);
        if (!(slid ? plan->kept : plan->live_granules > 0))
            gc_release_block(space, block);
    }
    return unmoved;
}

static void leave_all_in_place(struct gc_space *space)
{
    gc_erase_unmarked(space);
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        gc_metadata_clear_bits(gc_block_metadata(space, block),
                               (size_t)space->blocks[block].span * GC_BLOCK_GRANULES, GC_WATCHED);
}

struct gc_compaction gc_compact(struct gc_heap *heap, enum gc_packing packing)
{
    const size_t live_bytes = gc_trace_in_place(heap);
    gc_enter_phase(heap, GC_PHASE_COMPACT);
    gc_pin_share_of_marked(heap);
    if (packing == GC_PACK_INTO_ONE_RUN)
        enlist_free_blocks(&heap->space);
    struct slide slide = {.visitor = {update_root},
                          .space = &heap->space,
                          .workers = gc_worker_count(heap, live_bytes)};
    struct gc_forwarding *forwarding = &slide.forwarding;
    if (!gc_open_forwarding(forwarding, heap)) {
        leave_all_in_place(&heap->space);
        return (struct gc_compaction){.live_bytes = live_bytes, .workers = 1, .slid = false};
    }

    run_pass(&slide, survey_block, 0, forwarding->block_count, BLOCKS_PER_CLAIM);
    gc_plan_slide(forwarding, packing);
    const bool slid = carry_hashes(&slide);
    if (slid && gc_range_bytes(forwarding->moving))
        update_and_move(&slide);
    const size_t unmoved_blocks = release_empty_blocks(&slide, slid);
    gc_close_forwarding(forwarding);
    heap->stats.moved_objects += slide.moved.objects;
    return (struct gc_compaction){live_bytes, unmoved_blocks, slide.moved.bytes, slide.workers,
                                  slid};
}
