/* gc/trace/recount.c: making the counts anew, by a pass over the heap that threads share. */
#include "gc/heap/each_block.h"
#include "gc/heap/watch.h"
#include "gc/heap/workers.h"
#include "gc/trace/counts.h"

struct pass {
    struct gc_dealer dealer;
    bool is_shared;
    pthread_mutex_t lock; /* guards the two below */
    struct gc_worklist weak_objects;
    bool incomplete;
};

GC_ALWAYS_INLINE void count_word(uintptr_t metadata, gc_word word, bool is_shared)
{
    if (!gc_is_reference(word))
        return;
    uint8_t *state = gc_metadata_at(metadata, (const void *)word);
    gc_count_up_from(state, gc_state(state), is_shared);
}

static void postpone(struct pass *pass, const gc_word *weak)
{
    pthread_mutex_lock(&pass->lock);
    pass->incomplete |= !gc_push(&pass->weak_objects, (gc_word)weak);
    pthread_mutex_unlock(&pass->lock);
}

GC_ALWAYS_INLINE void count_references_from(struct pass *pass, size_t block, bool is_shared)
{
    const struct gc_space *space = pass->dealer.space;
    const uintptr_t metadata = space->metadata; /* a count may alias it, but not a local */
    const uintptr_t start = gc_block_start(space, block);
    for (uintptr_t group = start; group < start + GC_BLOCK_BYTES; group += GC_GROUP_BYTES) {
        uint64_t starts = gc_shared_group_mask(gc_metadata_at(metadata, (void *)group), GC_START);
        for (; starts; starts &= starts - 1) {
            gc_word *object = gc_granule_in((gc_word *)group, (size_t)__builtin_ctzll(starts));
            const gc_word first = object[0];
            __builtin_prefetch((const char *)object + 2 * (size_t)GC_GROUP_BYTES);
            if (__builtin_expect(!gc_is_header(first), 1)) {
                count_word(metadata, first, is_shared);
                count_word(metadata, object[1], is_shared);
            } else if (gc_is_weak_object(object)) {
                postpone(pass, object);
            } else {
                const struct gc_slots slots = gc_object_slots(object);
                for (const gc_word *slot = slots.first; slot < slots.end; slot++)
                    count_word(metadata, *slot, is_shared);
            }
        }
    }
}

static void count_claimed_blocks(void *context, size_t worker)
{
    (void)worker;
    struct pass *pass = context;
    struct gc_hand hand = {0, 0};
    for (size_t block; (block = gc_claim_head_block(&pass->dealer, &hand)) != GC_NO_BLOCK;) {
        if (pass->is_shared)
            count_references_from(pass, block, true);
        else
            count_references_from(pass, block, false);
    }
}

static void count_or_index_slots(struct gc_counts *counts, gc_word *weak)
{
    const struct gc_slots slots = gc_object_slots(weak);
    for (gc_word *slot = slots.first; slot < slots.end; slot++) {
        if (gc_is_counted_slot(weak, slot))
            count_word(counts->heap->space.metadata, *slot, false);
        else if (gc_is_reference(*slot) && !counts->incomplete)
            counts->incomplete = !gc_index_slot(&counts->weak_index, slot);
    }
}

/* Each object needs its count even then, since that is what says that it is old. */
static void find_weak_objects_again(struct gc_counts *counts)
{
    struct gc_walk walk = gc_walk_objects(&counts->heap->space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));)
        if (gc_is_weak_object(object))
            count_or_index_slots(counts, object);
}

static void count_or_index_finalizers(struct gc_counts *counts)
{
    struct gc_finalizers *table = &counts->heap->finalizers;
    gc_make_finalizers_old(table);
    for (gc_finalizer_number number = 1; number <= table->count; number++) {
        const struct gc_finalizer *entry = gc_finalizer_at(table, number);
        count_word(counts->heap->space.metadata, entry->token, false);
        if (entry->state == GC_QUEUED)
            count_word(counts->heap->space.metadata, entry->object, false);
        else if (!counts->incomplete)
            counts->incomplete = !gc_index_finalizer(&counts->weak_index, number);
    }
}

void gc_count_heap_references(struct gc_counts *counts, size_t live_bytes)
{
    struct gc_heap *heap = counts->heap;
    const size_t workers = gc_worker_count(heap, live_bytes);
    struct pass pass = {.dealer = gc_deal_all_blocks(&heap->space, GC_USUAL_BATCH),
                        .is_shared = workers > 1,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .weak_objects = gc_make_worklist(&heap->ledger)};
    gc_run_workers(heap, workers, count_claimed_blocks, &pass);
    if (pass.incomplete)
        find_weak_objects_again(counts);
    else
        while (!gc_worklist_is_empty(&pass.weak_objects))
            count_or_index_slots(counts, (gc_word *)gc_pop(&pass.weak_objects));
    gc_free_worklist(&pass.weak_objects);
    count_or_index_finalizers(counts);
}
