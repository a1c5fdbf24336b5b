/* The copying loop is written once and compiled twice. With `parallel` false no atomic operation
 * remains. With it true, a thread copies first and then tries to install the forwarding word by
 * compare-and-swap; the loser's copy is simply overwritten by its next one. */
#include "gc/collectors/swiper/copier.h"

#include <string.h>

#include "gc/heap/identity.h"
#include "gc/trace/extra_pins.h"
#include "gc/trace/prefetch.h"
#include "gc/trace/settle.h"

#define LOAD(parallel, place) ((parallel) ? __atomic_load_n(place, __ATOMIC_RELAXED) : *(place))
#define STORE(place, value) __atomic_store_n(place, value, __ATOMIC_RELAXED)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

enum {
    LOCAL_BUFFER_BYTES = 8 * 1024,
    MEDIUM_BYTES = 1024, /* a buffer is not given up for an object of this size */
    SHORT_COPY_BYTES = 128,
    NEEDS_CARE = GC_PINNED | GC_HASHED | GC_MARKED,
};

/* ---- Copying one object ---------------------------------------------------------------------- */

GC_ALWAYS_INLINE gc_word retag(gc_word address, gc_word reference)
{
    return (address & ~(gc_word)GC_TAG_MASK) | (reference & GC_TAG_MASK);
}

GC_ALWAYS_INLINE gc_word load_first_word(gc_word reference, bool parallel)
{
    const gc_word *object = gc_address_of(reference);
    return parallel ? __atomic_load_n(object, __ATOMIC_ACQUIRE) : *object;
}

GC_ALWAYS_INLINE size_t size_from(gc_word first)
{
    return gc_is_header(first) ? gc_header_object_bytes(first) : GC_GRANULE_SIZE;
}

GC_ALWAYS_INLINE uint8_t state_of_copy(uint8_t state, enum gc_destination destination)
{
    return destination == GC_TO_OLD_GENERATION ? GC_START | GC_WATCHED : state + GC_AGE_ONE;
}

/* Returns false if another thread has forwarded the object meanwhile. */
GC_ALWAYS_INLINE bool copy_and_forward(gc_word *object, gc_word first, gc_word *copy, size_t bytes,
                                       bool parallel)
{
    copy[0] = first;
    copy[1] = object[1];
    if (bytes > SHORT_COPY_BYTES)
        memcpy(copy + 2, object + 2, bytes - GC_GRANULE_SIZE);
    else
        for (size_t i = 2; i < bytes / sizeof(gc_word); i += 2)
            memcpy(copy + i, object + i, GC_GRANULE_SIZE);
    const gc_word forwarding = (gc_word)copy + GC_TAG_FORWARDED;
    if (parallel)
        return __atomic_compare_exchange_n(object, &first, forwarding, false, __ATOMIC_RELEASE,
                                           __ATOMIC_RELAXED);
    object[0] = forwarding;
    return true;
}

/* ---- Buffers, and the rare cases. A parallel copier holds the lock. -------------------------- */

static void lock(const struct gc_copier *copier)
{
    if (copier->parallel)
        pthread_mutex_lock(&copier->scavenger->lock);
}

static void unlock(const struct gc_copier *copier)
{
    if (copier->parallel)
        pthread_mutex_unlock(&copier->scavenger->lock);
}

static void give_back(struct gc_scavenger *scavenger, enum gc_destination destination,
                      struct gc_range *buffer)
{
    struct gc_range *window = &scavenger->windows[destination];
    scavenger->taken_bytes[destination] -= gc_range_bytes(*buffer);
    if (buffer->end == window->start &&
        (buffer->end == window->end || buffer->end % GC_BLOCK_BYTES))
        window->start = buffer->start;
    *buffer = (struct gc_range){0, 0};
}

static bool open_block(struct gc_scavenger *scavenger, enum gc_destination destination)
{
    struct gc_space *space = &scavenger->heap->space;
    if (destination == GC_TO_SURVIVOR_SPACE && scavenger->survivor_blocks_left == 0)
        return false;
    const struct gc_range block =
        gc_acquire_blocks(space, GC_BLOCK_SMALL, 1, gc_copy_budget(scavenger->heap));
    if (!block.start)
        return false;
    if (destination == GC_TO_SURVIVOR_SPACE) {
        scavenger->survivor_blocks_left--;
        *gc_generation_of(&scavenger->generations, block.start) = GC_YOUNG;
    } else {
        gc_set_watched(space, block, true);
    }
    scavenger->windows[destination] = block;
    return true;
}

/* Returns a buffer with room for `bytes`, or NULL: the copier's own, or for a medium object
 * `spare`, cut to fit. */
static struct gc_range *find_room(struct gc_copier *copier, enum gc_destination destination,
                                  size_t bytes, struct gc_range *spare)
{
    struct gc_scavenger *scavenger = copier->scavenger;
    struct gc_range *buffer = &copier->buffers[destination];
    if (gc_range_bytes(*buffer) >= bytes)
        return buffer;
    size_t wanted = copier->parallel ? LOCAL_BUFFER_BYTES : GC_BLOCK_BYTES;
    if (copier->parallel && bytes >= MEDIUM_BYTES) {
        buffer = spare;
        wanted = bytes;
    }
    give_back(scavenger, destination, buffer);
    struct gc_range *window = &scavenger->windows[destination];
    if (gc_range_bytes(*window) < bytes && !open_block(scavenger, destination))
        return NULL;
    *buffer = (struct gc_range){window->start, gc_min(window->start + wanted, window->end)};
    window->start = buffer->end;
    scavenger->taken_bytes[destination] += gc_range_bytes(*buffer);
    return buffer;
}

static void push_or_drop(struct gc_copier *copier, gc_word item)
{
    if (!gc_push(&copier->stack, item))
        copier->scavenger->incomplete = true;
}

/* The mark says that the object has survived in place. */
static gc_word stay(struct gc_copier *copier, gc_word reference, size_t bytes)
{
    const struct gc_space *space = &copier->scavenger->heap->space;
    uint8_t *state = gc_metadata_of(space, reference);
    uint8_t *generation = gc_generation_of(&copier->scavenger->generations, reference);
    const uint8_t older = *state + GC_AGE_ONE;
    const uint8_t elder = (older & GC_AGE_MASK) >= copier->scavenger->elder_age ? GC_HAS_ELDER : 0;
    STORE(state, older | GC_MARKED);
    STORE(generation, *generation | GC_HAS_STAYERS | elder);
    copier->scavenger->stayed_bytes += bytes;
    push_or_drop(copier, reference);
    return reference;
}

/* Another thread may be copying the object without the lock, so a parallel copier cannot decide
 * that it stays. It leaves that to the serial walk which follows. */
static gc_word fail_promotion(struct gc_copier *copier, gc_word reference, size_t bytes)
{
    if (copier->parallel) {
        copier->scavenger->incomplete = true;
        return reference;
    }
    copier->scavenger->promotion_failed = true;
    return stay(copier, reference, bytes);
}

static gc_word move(struct gc_copier *copier, gc_word reference, gc_word first, uint8_t state)
{
    struct gc_heap *heap = copier->scavenger->heap;
    const size_t bytes = size_from(first);
    struct gc_range spare = {0, 0};
    enum gc_destination destination = GC_TO_SURVIVOR_SPACE;
    struct gc_range *buffer = NULL;
    if (state < copier->promoted_from && !(buffer = find_room(copier, destination, bytes, &spare)))
        copier->promoted_from = 0;
    if (!buffer) {
        destination = GC_TO_OLD_GENERATION;
        if (!(buffer = find_room(copier, destination, bytes, &spare)))
            return fail_promotion(copier, reference, bytes);
    }

    gc_word *object = gc_address_of(reference);
    gc_word *copy = (gc_word *)buffer->start;
    if (state & GC_HASHED && !gc_carry_hash(heap, object, copy)) {
        copier->scavenger->promotion_failed = true;
        stay(copier, reference, bytes);
    } else if (copy_and_forward(object, first, copy, bytes, true)) {
        *gc_metadata_of(&heap->space, buffer->start) =
            state_of_copy(state, destination) | (state & GC_HASHED);
        buffer->start += bytes;
        copier->moved_objects++;
        push_or_drop(copier, retag((gc_word)copy, reference));
    }
    give_back(copier->scavenger, destination, &spare);
    const gc_word now_first = load_first_word(reference, true);
    return gc_is_forwarding_word(now_first) ? retag(now_first, reference) : reference;
}

__attribute__((noinline)) static gc_word evacuate_with_care(struct gc_copier *copier,
                                                            gc_word reference)
{
    const uint8_t *state = gc_metadata_of(&copier->scavenger->heap->space, reference);
    if (LOAD(true, state) & GC_MARKED)
        return reference;
    lock(copier);
    const gc_word first = load_first_word(reference, true);
    if (gc_is_forwarding_word(first))
        reference = retag(first, reference);
    else if (!(*state & GC_MARKED))
        reference = *state & GC_PINNED ||
                            gc_stays_for_share(copier->scavenger->heap, gc_address_of(reference))
                        ? stay(copier, reference, size_from(first))
                        : move(copier, reference, first, *state);
    unlock(copier);
    return reference;
}

/* ---- The loop -------------------------------------------------------------------------------- */

/* What the loop keeps in registers. The tables are biased, so that an address indexes them. */
struct loop {
    struct gc_copier *copier;
    uintptr_t metadata, generations, cards;
    gc_word *top;
};

GC_ALWAYS_INLINE struct loop open_loop(struct gc_copier *copier)
{
    const struct gc_space *space = &copier->scavenger->heap->space;
    const struct gc_generations *generations = &copier->scavenger->generations;
    return (struct loop){
        copier, space->metadata, (uintptr_t)generations->of_block - space->base / GC_BLOCK_BYTES,
        (uintptr_t)generations->cards - space->base / GC_CARD_BYTES, copier->stack.top};
}

GC_ALWAYS_INLINE void close_loop(const struct loop *loop)
{
    loop->copier->stack.top = loop->top;
}

GC_ALWAYS_INLINE uint8_t generation_at(const struct loop *loop, uintptr_t address, bool parallel)
{
    return LOAD(parallel, (const uint8_t *)(loop->generations + address / GC_BLOCK_BYTES));
}

GC_ALWAYS_INLINE bool needs_care(const struct gc_copier *copier, gc_word reference, uint8_t state)
{
    return UNLIKELY(state & copier->suspect_bits) &&
           (state & NEEDS_CARE ||
            gc_is_in_pinned_share(copier->scavenger->heap, gc_address_of(reference)));
}

GC_ALWAYS_INLINE gc_word try_to_copy_to(struct loop *loop, enum gc_destination destination,
                                        gc_word reference, gc_word first, uint8_t state,
                                        size_t bytes, bool parallel)
{
    struct gc_copier *copier = loop->copier;
    struct gc_range *buffer = &copier->buffers[destination];
    const uintptr_t copy = buffer->start;
    if (needs_care(copier, reference, state) || UNLIKELY(copy + bytes > buffer->end) ||
        UNLIKELY(loop->top == copier->stack.end) ||
        UNLIKELY(
            !copy_and_forward(gc_address_of(reference), first, (gc_word *)copy, bytes, parallel)))
        return 0;
    buffer->start = copy + bytes;
    copier->moved_objects++;
    STORE(gc_metadata_at(loop->metadata, (void *)copy), state_of_copy(state, destination));
    const gc_word moved = copy + (reference & GC_TAG_MASK);
    if (moved == 0) /* spares the caller its test */
        __builtin_unreachable();
    return *loop->top++ = moved;
}

/* Returns 0 unless the object is an ordinary one, and there is room for it at hand. */
GC_ALWAYS_INLINE gc_word try_to_copy(struct loop *loop, gc_word reference, gc_word first,
                                     size_t bytes, bool parallel)
{
    const uint8_t state = LOAD(parallel, gc_metadata_at(loop->metadata, (void *)reference));
    if (state < loop->copier->promoted_from)
        return try_to_copy_to(loop, GC_TO_SURVIVOR_SPACE, reference, first, state, bytes, parallel);
    return try_to_copy_to(loop, GC_TO_OLD_GENERATION, reference, first, state, bytes, parallel);
}

/* For a reference into a condemned block. */
GC_ALWAYS_INLINE gc_word evacuate(struct loop *loop, gc_word reference, bool parallel)
{
    const gc_word first = load_first_word(reference, parallel);
    if (gc_is_forwarding_word(first))
        return retag(first, reference);
    gc_prefetch_below(loop->metadata, reference);
    gc_word moved =
        (reference & GC_TAG_MASK) == GC_TAG_CELL
            ? try_to_copy(loop, reference, first, GC_GRANULE_SIZE, parallel)
            : try_to_copy(loop, reference, first, gc_header_object_bytes(first), parallel);
    if (UNLIKELY(!moved)) {
        close_loop(loop);
        moved = evacuate_with_care(loop->copier, reference);
        loop->top = loop->copier->stack.top;
    }
    return moved;
}

/* An old slot that is left with a young referent has its card dirtied. */
GC_ALWAYS_INLINE void forward_slot(struct loop *loop, gc_word *slot, bool parallel)
{
    gc_word word = *slot;
    if (!gc_is_reference(word))
        return;
    const uint8_t generation = generation_at(loop, word, parallel);
    if (generation == GC_OLD)
        return;
    if (generation & GC_CONDEMNED) {
        word = evacuate(loop, word, parallel);
        STORE(slot, word); /* it may be the first word of a cell that stays, which others read */
    }
    if (generation_at(loop, (uintptr_t)slot, parallel) == GC_OLD &&
        generation_at(loop, word, parallel) != GC_OLD)
        STORE((uint8_t *)(loop->cards + (uintptr_t)slot / GC_CARD_BYTES), GC_CARD_DIRTY);
}

__attribute__((noinline)) static void defer(struct gc_copier *copier, const gc_word *object,
                                            struct gc_slots slots)
{
    if (!gc_defer_entries(&copier->weak_slots, object, slots))
        gc_note_dropped_work(copier);
}

GC_ALWAYS_INLINE void forward_slots(struct loop *loop, const gc_word *object, struct gc_slots slots,
                                    bool parallel)
{
    if (UNLIKELY(gc_is_weak_object(object))) {
        defer(loop->copier, object, slots);
        return;
    }
    for (gc_word *slot = slots.first; slot < slots.end; slot++)
        forward_slot(loop, slot, parallel);
}

/* Only the slots within the card, even of an object that crosses its bounds. */
GC_ALWAYS_INLINE void scan_card(struct loop *loop, uintptr_t card, bool parallel)
{
    const struct gc_space *space = &loop->copier->scavenger->heap->space;
    uint32_t starts = gc_card_mask(space, card, GC_START);
    gc_word *object = starts & 1 ? NULL : gc_object_before_card(space, card);
    for (;; starts &= starts - 1) {
        if (object && ((uintptr_t)object >= card || gc_is_header(LOAD(parallel, object))))
            forward_slots(loop, object,
                          gc_slots_within(object, (struct gc_range){card, card + GC_CARD_BYTES}),
                          parallel);
        if (!starts)
            return;
        object = (gc_word *)(card + (size_t)__builtin_ctz(starts) * GC_GRANULE_SIZE);
    }
}

GC_ALWAYS_INLINE void copy_some(struct gc_copier *copier, size_t steps, bool parallel)
{
    struct loop loop = open_loop(copier);
    for (; steps && loop.top != copier->stack.items; steps--) {
        const gc_word item = *--loop.top;
        gc_word *object = gc_address_of(item);
        if ((item & GC_TAG_MASK) == GC_TAG_CELL) {
            /* An element is finished before the rest of its list, which keeps the stack shallow. */
            forward_slot(&loop, &object[1], parallel);
            forward_slot(&loop, &object[0], parallel);
        } else if (gc_is_reference(item)) {
            forward_slots(&loop, object, gc_object_slots(object), parallel);
        } else {
            scan_card(&loop, item, parallel);
        }
    }
    close_loop(&loop);
}

/* Apart, so that each has all the registers. */
__attribute__((noinline)) static void copy_some_alone(struct gc_copier *copier, size_t steps)
{
    copy_some(copier, steps, false);
}

void gc_copy_some(struct gc_copier *copier, size_t steps)
{
    if (copier->parallel)
        copy_some(copier, steps, true);
    else
        copy_some_alone(copier, steps);
}

static gc_word forward_root(struct gc_visitor *visitor, gc_word root)
{
    struct loop loop = open_loop((struct gc_copier *)visitor);
    if (generation_at(&loop, root, false) & GC_CONDEMNED)
        root = evacuate(&loop, root, false);
    close_loop(&loop);
    return root;
}

void gc_remember_if_young(const struct gc_generations *generations, const gc_word *slot)
{
    if (*gc_generation_of(generations, (uintptr_t)slot) == GC_OLD && gc_is_reference(*slot) &&
        *gc_generation_of(generations, *slot) != GC_OLD)
        *gc_card_of(generations, (uintptr_t)slot) = GC_CARD_DIRTY;
}

void gc_find_dropped_work(struct gc_copier *copier)
{
    const struct gc_generations *generations = &copier->scavenger->generations;
    const struct gc_space *space = generations->space;
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));) {
        const uint8_t generation = *gc_generation_of(generations, (uintptr_t)object);
        if (generation & GC_CONDEMNED && !(*gc_metadata_of(space, (uintptr_t)object) & GC_MARKED))
            continue;
        const struct gc_slots slots = gc_object_slots(object);
        for (gc_word *slot = slots.first; slot < slots.end; slot++) {
            *slot = gc_visit(&copier->visitor, *slot);
            gc_remember_if_young(generations, slot);
        }
        if (!gc_worklist_is_empty(&copier->stack))
            gc_copy_some(copier, SIZE_MAX);
    }
}

void gc_note_dropped_work(struct gc_copier *copier)
{
    lock(copier);
    copier->scavenger->incomplete = true;
    unlock(copier);
}

void gc_open_copier(struct gc_copier *copier, struct gc_scavenger *scavenger, bool parallel)
{
    struct gc_heap *heap = scavenger->heap;
    *copier = (struct gc_copier){
        .visitor = {forward_root},
        .scavenger = scavenger,
        .stack = gc_make_worklist(&heap->ledger),
        .weak_slots = gc_make_worklist(&heap->ledger),
        .promoted_from = (uint8_t)((gc_setting(heap, GC_PROMOTION_AGE) - 1) * GC_AGE_ONE),
        .suspect_bits = heap->pins.share ? GC_START : NEEDS_CARE,
        .parallel = parallel,
    };
}

void gc_return_buffers(struct gc_copier *copier)
{
    for (enum gc_destination destination = 0; destination < GC_DESTINATIONS; destination++)
        give_back(copier->scavenger, destination, &copier->buffers[destination]);
}

void gc_close_copier(struct gc_copier *copier)
{
    lock(copier);
    gc_return_buffers(copier);
    copier->scavenger->heap->stats.moved_objects += copier->moved_objects;
    unlock(copier);
    gc_free_worklist(&copier->stack);
    gc_free_worklist(&copier->weak_slots);
}
