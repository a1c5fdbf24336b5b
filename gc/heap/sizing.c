#include "gc/heap/sizing.h"

#include "gc/base/control_groups.h"
#include "gc/base/system.h"
#include "gc/heap/heap.h"

enum {
    SMALLEST_LIMIT = 4,        /* blocks */
    LARGEST_RESERVE = 16,      /* blocks */
    SPARE_ADDRESS_BLOCKS = 64, /* also the slack before memory is returned */
    USUAL_ADDRESS_BLOCKS = 1 << 20,
    LEAST_ROOM_BYTES = 4 << 20,
    /* A small heap gets more room than its share, since that saves much time for little memory. */
    BONUS_ROOM_BYTES = 16 << 20,
    LARGE_HEAP_BYTES = 32 << 20,
    OVERDUE_HEAP_SIZES = 16, /* allocated since the latest resize */
    SCARCE_FRACTION = 4,     /* of the room that the latest complete collection left */
    CRUMB_FRACTION = 32,
    FRAGMENTED_FRACTION = 3, /* of the limit: with less in gaps, the heap is simply full */
    FINALIZER_ROOM_FRACTION = 8,
    DYING_ROOM_FRACTION = 6,
    LEAST_GAP_BYTES = 2 << 20, /* that make a heap sparse */
    FUTILE_COLLECTIONS_ALLOWED = 4,
    MOST_DOUBLINGS = 3,
    HIGH_SURVIVAL_FRACTION = 10, /* of the allocation: if more survives, the nursery grows */
    LOW_SURVIVAL_FRACTION = 40,
    QUIET_COLLECTIONS_ALLOWED = 12,
};

size_t gc_full_reserve(const struct gc_sizing *sizing)
{
    return gc_max(1, gc_min(sizing->limit / 32, LARGEST_RESERVE));
}

/* Large objects never move, so a few of them may lie scattered over a heap that is mostly free.
 * Taking the lowest run that fits needs at most about the limit times its logarithm (Robson, 1977),
 * and addresses cost little. But a process may hold thousands of heaps. */
static size_t wanted_capacity(size_t limit, struct gc_allowance allowance)
{
    const size_t logarithm = 64 - (size_t)__builtin_clzll(limit);
    const size_t ample = gc_min(logarithm * limit, gc_max(4 * limit, USUAL_ADDRESS_BLOCKS));
    const size_t allowed = allowance.bytes / GC_BLOCK_BYTES;
    const size_t affordable = allowance.is_charged ? 0 : gc_min(ample, allowed / 4);
    return gc_min(gc_max(2 * limit, affordable) + SPARE_ADDRESS_BLOCKS, allowed);
}

/* If the system refuses, first the margin goes, and then a limit that is not fixed is lowered. */
static bool reserve_addresses(struct gc_heap *heap)
{
    struct gc_sizing *sizing = &heap->sizing;
    const struct gc_allowance allowance = gc_address_space_allowance();
    const size_t least = sizing->fixed ? sizing->limit : SMALLEST_LIMIT;
    size_t capacity = gc_max(wanted_capacity(sizing->limit, allowance), least);
    for (; !gc_reserve_space(&heap->space, capacity); capacity = gc_max(capacity / 2, least))
        if (capacity == least)
            return false;
    if (capacity <= sizing->limit && !sizing->fixed) {
        sizing->limit = capacity;
        heap->stats.limited_by = allowance.cause;
    }
    return true;
}

/* A container kills a process that takes too much, so a growing heap must be refused before. */
static size_t choose_limit_bytes(struct gc_heap *heap, const struct gc_config *config)
{
    if (config->fixed_bytes)
        return config->fixed_bytes;
    const size_t container = gc_container_memory();
    if (!config->max_bytes)
        return gc_min(container, gc_installed_memory()) / 4;
    const size_t most = container / 4 * 3;
    if (config->max_bytes < most)
        return config->max_bytes;
    heap->stats.limited_by = GC_LIMITED_BY_CONTAINER;
    return most;
}

enum gc_status gc_size_new_heap(struct gc_heap *heap, const struct gc_config *config)
{
    struct gc_sizing *sizing = &heap->sizing;
    sizing->fixed = config->fixed_bytes != 0;
    sizing->limit = choose_limit_bytes(heap, config) / GC_BLOCK_BYTES;
    if (sizing->limit < SMALLEST_LIMIT)
        return GC_BAD_VALUE;
    if (!reserve_addresses(heap))
        return GC_OUT_OF_MEMORY;
    sizing->size =
        sizing->fixed ? sizing->limit : gc_min(sizing->limit, LEAST_ROOM_BYTES / GC_BLOCK_BYTES);
    sizing->withheld = gc_full_reserve(sizing);
    sizing->most_used_bytes = sizing->room_bytes = gc_large_object_budget(heap) * GC_BLOCK_BYTES;
    return GC_OK;
}

size_t gc_copy_budget(const struct gc_heap *heap)
{
    return gc_excess(heap->sizing.limit - heap->sizing.withheld, heap->latest.idle_blocks);
}

size_t gc_large_object_budget(const struct gc_heap *heap)
{
    return gc_min(heap->sizing.size, gc_copy_budget(heap));
}

size_t gc_window_budget(const struct gc_heap *heap)
{
    return gc_min(heap->sizing.size, gc_excess(gc_copy_budget(heap), heap->latest.copy_reserve));
}

size_t gc_free_blocks(const struct gc_heap *heap)
{
    return gc_excess(gc_copy_budget(heap), heap->space.used_blocks);
}

/* How many times the goal of `auto` halves the nursery, and the room of a growing heap. */
struct thrift {
    unsigned nursery, room;
};

static struct thrift thrift_of(const struct gc_heap *heap)
{
    static const struct thrift thrift[] = {
        [GC_GOAL_THROUGHPUT] = {0, 0},
        [GC_GOAL_PAUSE] = {.nursery = 3},
        [GC_GOAL_MEMORY] = {.nursery = 2, .room = 2},
    };
    return thrift[heap->named->is_automatic ? gc_setting(heap, GC_GOAL) : GC_GOAL_THROUGHPUT];
}

size_t gc_young_bytes(const struct gc_heap *heap)
{
    return gc_max(gc_setting(heap, GC_YOUNG_SIZE) >> thrift_of(heap).nursery, GC_BLOCK_BYTES);
}

size_t gc_nursery_bytes(const struct gc_heap *heap)
{
    return heap->collector->has_nursery ? gc_young_bytes(heap) << heap->sizing.nursery_doublings
                                        : 0;
}

static void grow_to(struct gc_sizing *sizing, size_t blocks)
{
    const size_t more = gc_excess(gc_min(blocks, sizing->limit), sizing->size);
    sizing->size += more;
    sizing->most_used_bytes += more * GC_BLOCK_BYTES;
}

static void double_nursery(struct gc_heap *heap)
{
    struct gc_sizing *sizing = &heap->sizing;
    if (sizing->nursery_doublings == sizing->doublings_with_room) {
        grow_to(sizing, sizing->size + gc_blocks_for(gc_nursery_bytes(heap)));
        sizing->doublings_with_room++;
    }
    sizing->nursery_doublings++;
}

/* In a fixed heap a large nursery costs no memory, and survivors often come in bursts. So there it
 * grows all the way at once, shrinks only after a long calm, and keeps its first doubling. */
void gc_adapt_nursery(struct gc_heap *heap, size_t survived_bytes)
{
    struct gc_sizing *sizing = &heap->sizing;
    const size_t allocated = gc_allocated_since_collection(heap);
    if (allocated < gc_setting(heap, GC_YOUNG_SIZE) / 2)
        return; /* a collection that came early says little about how long objects live */
    const bool much_survived = survived_bytes > allocated / HIGH_SURVIVAL_FRACTION;
    const bool little_survived = survived_bytes < allocated / LOW_SURVIVAL_FRACTION;
    sizing->quiet_collections = little_survived ? sizing->quiet_collections + 1 : 0;
    const bool may_shrink = sizing->fixed ? sizing->quiet_collections > QUIET_COLLECTIONS_ALLOWED &&
                                                sizing->nursery_doublings > 1
                                          : little_survived && sizing->nursery_doublings > 0;
    if (much_survived && sizing->fixed)
        sizing->nursery_doublings = MOST_DOUBLINGS;
    else if (much_survived && sizing->nursery_doublings < MOST_DOUBLINGS)
        double_nursery(heap);
    else if (may_shrink)
        sizing->nursery_doublings--;
}

/* Live objects, and the gaps between them that the collector cannot hand out. */
static size_t occupied_bytes(const struct gc_heap *heap)
{
    return heap->space.used_blocks * GC_BLOCK_BYTES - heap->latest.hole_bytes;
}

static size_t room_within(const struct gc_heap *heap, size_t budget)
{
    return gc_excess(budget, heap->space.used_blocks) * GC_BLOCK_BYTES + heap->latest.hole_bytes;
}

/* A trace costs in proportion to the live data, so the room between traces must too. */
static size_t room_for_growth(const struct gc_heap *heap, size_t live, size_t nursery)
{
    const unsigned halvings = thrift_of(heap).room;
    const size_t share = (live + gc_min(live, BONUS_ROOM_BYTES)) / 100;
    return gc_max((size_t)LEAST_ROOM_BYTES >> halvings,
                  (share * gc_setting(heap, GC_HEAP_GROWTH) >> halvings) + nursery);
}

static size_t dying_bytes(const struct gc_heap *heap)
{
    return heap->dying.queued_bytes + heap->dying.broken_bytes;
}

/* If what is dying counted as live, more room would let more of it gather, without end. But a
 * client may never drop it, and then each trace has to go over it. */
static size_t wanted_room(const struct gc_heap *heap)
{
    const size_t dying = dying_bytes(heap);
    const size_t live = gc_excess(heap->latest.used_bytes, dying);
    return gc_max(room_for_growth(heap, live, gc_nursery_bytes(heap)), dying / DYING_ROOM_FRACTION);
}

size_t gc_room_beside(const struct gc_heap *heap, size_t live_bytes)
{
    const size_t most = gc_excess(gc_copy_budget(heap) * GC_BLOCK_BYTES, live_bytes);
    return heap->sizing.fixed ? most : gc_min(most, room_for_growth(heap, live_bytes, 0));
}

/* A heap that was large a moment ago may soon be again, and fresh pages are dear. */
static size_t shrink_gradually(size_t size, size_t target)
{
    return size - (size - target) / (target < size / 4 ? 2 : 8);
}

bool gc_resize_is_overdue(const struct gc_heap *heap)
{
    const struct gc_sizing *sizing = &heap->sizing;
    const size_t bytes = sizing->size * GC_BLOCK_BYTES;
    return !sizing->fixed && bytes >= LARGE_HEAP_BYTES &&
           heap->stats.allocated_bytes - sizing->allocated_at_resize > OVERDUE_HEAP_SIZES * bytes;
}

void gc_resize_heap(struct gc_heap *heap, bool at_once)
{
    struct gc_sizing *sizing = &heap->sizing;
    sizing->allocated_at_resize = heap->stats.allocated_bytes;
    if (at_once)
        sizing->nursery_doublings = 0;
    sizing->doublings_with_room = sizing->nursery_doublings;
    if (!sizing->fixed) {
        size_t target = gc_blocks_for(occupied_bytes(heap) + wanted_room(heap));
        const size_t size = gc_excess(sizing->size, sizing->dying_blocks);
        if (target < size && !at_once)
            target = shrink_gradually(size, target);
        sizing->dying_blocks = dying_bytes(heap) / GC_BLOCK_BYTES;
        sizing->size = gc_min(gc_max(target, heap->space.used_blocks), sizing->limit);
    }
    const size_t kept = sizing->size + (at_once ? 0 : gc_blocks_for(heap->latest.flipped_bytes));
    if (heap->space.resident_blocks > kept + kept / 8 + SPARE_ADDRESS_BLOCKS)
        gc_return_memory(&heap->space, kept);
    sizing->room_bytes = room_within(heap, gc_large_object_budget(heap));
    sizing->most_used_bytes = heap->latest.used_bytes + sizing->room_bytes;
    if (heap->latest.used_bytes < sizing->limit * GC_BLOCK_BYTES / 8)
        sizing->pressure = GC_AMPLE;
}

void gc_grow_heap_for(struct gc_heap *heap, size_t bytes)
{
    struct gc_sizing *sizing = &heap->sizing;
    if (heap->space.used_blocks + gc_blocks_for(bytes) > gc_copy_budget(heap))
        return;
    const size_t wanted = heap->space.used_blocks + gc_blocks_for(bytes + wanted_room(heap) / 2);
    grow_to(sizing, wanted);
}

/* Survivors may also fill gaps that are no room for the program. If that let a growing heap keep
 * more each time, it would never stop growing. */
bool gc_room_is_scarce(const struct gc_heap *heap)
{
    const struct gc_sizing *sizing = &heap->sizing;
    return room_within(heap, gc_large_object_budget(heap)) < sizing->room_bytes / SCARCE_FRACTION ||
           (!sizing->fixed && heap->latest.used_bytes > sizing->most_used_bytes);
}

bool gc_room_will_be_scarce(const struct gc_heap *heap)
{
    const struct gc_sizing *sizing = &heap->sizing;
    const size_t blocks = gc_excess(gc_large_object_budget(heap), sizing->blocks_after_pause);
    const size_t kept = (size_t)(sizing->kept_share * (double)gc_allocated_since_collection(heap));
    return kept && blocks * GC_BLOCK_BYTES + heap->latest.hole_bytes <
                       kept + sizing->room_bytes / SCARCE_FRACTION;
}

void gc_note_yield(struct gc_heap *heap, struct gc_yield yield)
{
    const size_t allocated = gc_allocated_since_collection(heap);
    const size_t kept = gc_min(gc_excess(yield.used_bytes, heap->latest.used_bytes), allocated);
    const bool is_minor = yield.effort == GC_EFFORT_PARTIAL && heap->collector->has_nursery;
    heap->sizing.kept_share = is_minor && kept ? (double)kept / (double)allocated : 0;
    heap->latest = yield;
}

bool gc_finalizers_need_room(const struct gc_heap *heap, size_t bytes)
{
    const size_t blocks_before = heap->sizing.blocks_after_pause;
    const size_t holes = heap->latest.hole_bytes;
    const size_t room = gc_excess(gc_copy_budget(heap), blocks_before) * GC_BLOCK_BYTES + holes;
    const size_t allocated = gc_allocated_since_collection(heap);
    /* Objects may take more room than their size, and small ones go to the holes first. */
    const size_t new_blocks = gc_excess(heap->space.used_blocks, blocks_before);
    const size_t taken = gc_max(allocated, new_blocks ? holes + new_blocks * GC_BLOCK_BYTES : 0);
    const size_t needed = gc_blocks_for(bytes) * GC_BLOCK_BYTES;
    return allocated > room / 4 &&
           taken + needed + gc_max(needed, room / FINALIZER_ROOM_FRACTION) > room;
}

bool gc_is_sparse(const struct gc_heap *heap)
{
    const size_t live = heap->latest.used_bytes;
    return gc_count_gap_bytes(&heap->space, live) > gc_max(live / 2, LEAST_GAP_BYTES);
}

static size_t crumb_bytes(const struct gc_sizing *sizing)
{
    return sizing->limit * GC_BLOCK_BYTES / CRUMB_FRACTION;
}

void gc_note_progress(struct gc_heap *heap)
{
    struct gc_sizing *sizing = &heap->sizing;
    const bool futile =
        heap->space.used_blocks + heap->latest.copy_reserve >= gc_copy_budget(heap) &&
        gc_allocated_since_collection(heap) < crumb_bytes(sizing) / 2;
    sizing->futile_collections = futile ? sizing->futile_collections + 1 : 0;
}

bool gc_only_crumbs_remain(const struct gc_heap *heap)
{
    const struct gc_sizing *sizing = &heap->sizing;
    if (sizing->withheld < gc_full_reserve(sizing))
        return false; /* the client has been told, and needs the crumbs to recover */
    const size_t room = room_within(heap, gc_copy_budget(heap));
    /* Holes that the objects in demand do not fit are room in name only, as is a queue that the
     * client does not empty. */
    if (sizing->futile_collections > FUTILE_COLLECTIONS_ALLOWED)
        return room - heap->latest.hole_bytes < 2 * crumb_bytes(sizing);
    return room + heap->dying.queued_bytes < crumb_bytes(sizing);
}

void gc_tighten_heap(struct gc_heap *heap)
{
    if (heap->sizing.pressure != GC_TIGHT)
        heap->sizing.futile_collections = 0; /* the holes that come now have not been tried */
    heap->sizing.pressure = GC_TIGHT;
}

/* Half at a time, so that a client that goes on filling the heap can be told more than once. */
void gc_open_reserve(struct gc_heap *heap, size_t refused_bytes)
{
    const size_t gaps = gc_count_gap_bytes(&heap->space, heap->latest.used_bytes);
    heap->sizing.is_fragmented =
        gaps >= heap->sizing.limit * GC_BLOCK_BYTES / FRAGMENTED_FRACTION &&
        gaps + gc_free_blocks(heap) * GC_BLOCK_BYTES >=
            refused_bytes + 2 * crumb_bytes(&heap->sizing);
    heap->sizing.withheld /= 2;
    heap->latest.copy_reserve = 0;
    heap->sizing.futile_collections = 0;
}

bool gc_is_fragmented(const struct gc_mutator *mutator)
{
    return mutator->heap->sizing.is_fragmented;
}

bool gc_reserve_is_spent(const struct gc_mutator *mutator)
{
    return mutator->heap->sizing.withheld == 0;
}

void gc_close_reserve_if_room(struct gc_heap *heap)
{
    struct gc_sizing *sizing = &heap->sizing;
    const size_t budget =
        gc_excess(sizing->limit - gc_full_reserve(sizing), heap->latest.idle_blocks);
    if (heap->space.used_blocks <= budget && room_within(heap, budget) >= 2 * crumb_bytes(sizing))
        sizing->withheld = gc_full_reserve(sizing);
}
