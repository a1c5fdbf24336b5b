#include "gc/heap/lines.h"

#include <string.h>

#include "gc/observe/verifier.h"
#include "gc/trace/each_block.h"

enum {
    LINE_GROUPS = GC_BLOCK_LINES / GC_GROUP_GRANULES,
    LINE_GRANULES = GC_LINE_BYTES / GC_GRANULE_SIZE,
};

struct line_set {
    uint64_t bits[LINE_GROUPS];
};

static struct line_set free_lines_of(const struct gc_space *space, size_t block)
{
    const uint8_t *counts = &space->lines[block * GC_BLOCK_LINES];
    struct line_set free_lines;
    for (size_t group = 0; group < LINE_GROUPS; group++)
        free_lines.bits[group] = ~gc_group_mask(counts + group * GC_GROUP_GRANULES, UINT8_MAX);
    return free_lines;
}

/* The next run of free lines in a recyclable block, or an empty range. */
static struct gc_range next_free_lines(struct gc_space *space, struct gc_line_allocator *allocator)
{
    for (;; allocator->block++, allocator->line = 0) {
        const size_t block =
            gc_bitmap_find(space->recyclable, allocator->block, space->frontier, true);
        allocator->block = block;
        if (block == space->frontier)
            return (struct gc_range){0, 0};
        const struct line_set lines = free_lines_of(space, block);
        const size_t first = gc_bitmap_find(lines.bits, allocator->line, GC_BLOCK_LINES, true);
        if (first < GC_BLOCK_LINES) {
            allocator->line = gc_bitmap_find(lines.bits, first, GC_BLOCK_LINES, false);
            gc_bitmap_add(space->touched, block);
            const uintptr_t start = gc_block_start(space, block);
            return (struct gc_range){start + first * GC_LINE_BYTES,
                                     start + allocator->line * GC_LINE_BYTES};
        }
    }
}

/* A window for just this object, so that the search does not pass over many short runs for it. */
static struct gc_range take_from_overflow(struct gc_heap *heap, struct gc_line_allocator *allocator,
                                          size_t bytes)
{
    if (gc_range_bytes(allocator->overflow) < bytes) {
        const struct gc_range block = gc_acquire_window_block(heap);
        if (!block.start)
            return block;
        allocator->overflow = block;
    }
    allocator->overflow.start += bytes;
    return (struct gc_range){allocator->overflow.start - bytes, allocator->overflow.start};
}

static struct gc_range take_all(struct gc_range *range)
{
    const struct gc_range taken = *range;
    *range = (struct gc_range){0, 0};
    return taken;
}

struct gc_range gc_refill_from_lines(struct gc_heap *heap, struct gc_line_allocator *allocator,
                                     size_t bytes, struct gc_range leftover)
{
    if (gc_range_bytes(leftover) > gc_range_bytes(allocator->set_aside))
        allocator->set_aside = leftover;
    if (gc_range_bytes(allocator->set_aside) >= bytes)
        return take_all(&allocator->set_aside);
    if (bytes > GC_LINE_BYTES) {
        const struct gc_range window = take_from_overflow(heap, allocator, bytes);
        if (window.start)
            return window;
    }
    struct gc_range window;
    do
        window = next_free_lines(&heap->space, allocator);
    while (window.start && gc_range_bytes(window) < bytes);
    if (!window.start)
        window = gc_acquire_window_block(heap);
    if (!window.start && gc_range_bytes(allocator->overflow) >= bytes)
        window = take_all(&allocator->overflow);
    return window;
}

static void recycle_block(struct gc_heap *heap, size_t index)
{
    struct gc_space *space = &heap->space;
    struct gc_block *block = &space->blocks[index];
    const struct line_set lines = free_lines_of(space, index);
    block->free_lines = 0;
    for (size_t group = 0; group < LINE_GROUPS; group++)
        block->free_lines += __builtin_popcountll(lines.bits[group]);
    heap->hole_bytes += (size_t)block->free_lines * GC_LINE_BYTES;
    gc_bitmap_fill(space->recyclable, index, index + 1, block->free_lines > 0);
}

void gc_reclaim_touched_blocks(struct gc_heap *heap, uint8_t old_bits)
{
    struct gc_space *space = &heap->space;
    const size_t end = space->frontier;
    for (size_t index = gc_bitmap_find(space->touched, 0, end, true); index < end;
         index = gc_bitmap_find(space->touched, index + 1, end, true)) {
        const struct gc_block *block = &space->blocks[index];
        gc_bitmap_remove(space->touched, index);
        heap->hole_bytes -= (size_t)block->free_lines * GC_LINE_BYTES;
        if (block->live_granules == 0) {
            gc_release_block(space, index);
        } else if (block->kind == GC_BLOCK_SMALL) {
            gc_metadata_filter(gc_block_metadata(space, index), GC_BLOCK_GRANULES, old_bits,
                               UINT8_MAX);
            recycle_block(heap, index);
        }
    }
}

/* The number of bits set in each 16-bit lane, which is one line of a group's mask. */
static uint64_t count_by_line(uint64_t bits)
{
    _Static_assert(LINE_GRANULES == 16, "a lane for each line");
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    bits = (bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f;
    return (bits + (bits >> 8)) & 0x00ff00ff00ff00ff;
}

/* Counts the first granule of every object from the map alone, and reads only the objects that may
 * be longer. Returns the granules of all. */
static size_t count_lines(gc_word *memory, const uint8_t *metadata, uint8_t *lines)
{
    size_t granules = 0;
    for (size_t first = 0; first < GC_BLOCK_GRANULES; first += GC_GROUP_GRANULES) {
        const uint64_t starts = gc_group_mask(metadata + first, GC_START);
        size_t line = first / LINE_GRANULES;
        for (uint64_t counts = count_by_line(starts); counts; counts >>= LINE_GRANULES) {
            lines[line++] += (uint8_t)counts;
            granules += (uint8_t)counts;
        }
        for (uint64_t rest = gc_maybe_long(metadata, first, starts); rest; rest &= rest - 1) {
            const size_t start = first + (size_t)__builtin_ctzll(rest);
            const size_t more = gc_object_bytes(gc_granule_in(memory, start)) / GC_GRANULE_SIZE - 1;
            for (line = start / LINE_GRANULES + 1; line <= (start + more) / LINE_GRANULES; line++)
                lines[line]++;
            granules += more;
        }
    }
    return granules;
}

static void sweep_block_to_lines(struct gc_space *space, size_t index, uint8_t live_bits)
{
    struct gc_block *block = &space->blocks[index];
    uint8_t *metadata = gc_block_metadata(space, index);
    uint8_t *lines = &space->lines[index * GC_BLOCK_LINES];
    block->live_granules = 0;
    block->free_lines = 0;
    block->evacuating = false;
    if (!gc_metadata_any(metadata, GC_BLOCK_GRANULES, live_bits))
        return;
    gc_metadata_filter(metadata, GC_BLOCK_GRANULES, live_bits, GC_START | GC_PINNED | GC_HASHED);
    memset(lines, 0, GC_BLOCK_LINES);
    gc_word *memory = (gc_word *)gc_block_start(space, index);
    block->live_granules =
        block->kind == GC_BLOCK_SMALL ? (uint16_t)count_lines(memory, metadata, lines) : 1;
}

void gc_sweep_to_lines(struct gc_heap *heap, uint8_t live_bits)
{
    struct gc_space *space = &heap->space;
    gc_for_each_block(heap, sweep_block_to_lines, live_bits);
    gc_bitmap_fill(space->touched, 0, space->frontier, false);
    gc_bitmap_fill(space->recyclable, 0, space->frontier, false);
    heap->hole_bytes = 0;
    for (size_t index = gc_next_block(space, 0); index != GC_NO_BLOCK;
         index = gc_next_block(space, index + 1)) {
        if (space->blocks[index].live_granules == 0)
            gc_release_block(space, index);
        else if (space->blocks[index].kind == GC_BLOCK_SMALL)
            recycle_block(heap, index);
    }
}

/* Blocks are ranked by sixteenths of live data. The last rank is for those that stay anyway. */
enum {
    STAYING_RANK = 16,
    RANK_GRANULES = GC_BLOCK_GRANULES / STAYING_RANK
};

static size_t rank_of(const struct gc_block *block)
{
    return block->kind == GC_BLOCK_SMALL && block->live_granules
               ? block->live_granules / RANK_GRANULES
               : STAYING_RANK;
}

static bool is_sparse(size_t rank, size_t sparse_bytes)
{
    return rank * RANK_GRANULES * GC_GRANULE_SIZE < sparse_bytes;
}

size_t gc_choose_blocks_to_evacuate(struct gc_space *space, size_t sparse_bytes, size_t blocks,
                                    size_t least_gain)
{
    size_t wasted_granules = 0;
    size_t granules_by_rank[STAYING_RANK + 1] = {0};
    for (size_t index = gc_next_block(space, 0); index != GC_NO_BLOCK;
         index = gc_next_block(space, index + 1)) {
        const struct gc_block *block = &space->blocks[index];
        granules_by_rank[rank_of(block)] += block->live_granules;
        if (is_sparse(rank_of(block), sparse_bytes))
            wasted_granules += GC_BLOCK_GRANULES - block->live_granules;
    }
    if (wasted_granules < least_gain * GC_BLOCK_GRANULES)
        return 0;

    size_t room = blocks * GC_BLOCK_GRANULES;
    for (size_t rank = 0; rank <= STAYING_RANK; rank++) {
        const bool sparse = is_sparse(rank, sparse_bytes);
        granules_by_rank[rank] = sparse ? gc_min(granules_by_rank[rank], room) : 0;
        room -= granules_by_rank[rank];
    }

    size_t chosen = 0;
    for (size_t index = gc_next_block(space, 0); index != GC_NO_BLOCK;
         index = gc_next_block(space, index + 1)) {
        struct gc_block *block = &space->blocks[index];
        size_t *allowance = &granules_by_rank[rank_of(block)];
        if (*allowance && *allowance >= block->live_granules &&
            !gc_metadata_any(gc_block_metadata(space, index), GC_BLOCK_GRANULES, GC_PINNED)) {
            *allowance -= block->live_granules;
            block->evacuating = true;
            chosen++;
        }
    }
    return chosen;
}

struct tally {
    uint8_t lines[GC_BLOCK_LINES];
    size_t granules;
};

static void tally_range(struct tally *tally, uintptr_t start, size_t bytes)
{
    const size_t offset = start % GC_BLOCK_BYTES;
    for (size_t line = offset / GC_LINE_BYTES; line * GC_LINE_BYTES < offset + bytes; line++)
        tally->lines[line]++;
    tally->granules += bytes / GC_GRANULE_SIZE;
}

static bool line_counts_are_right(const struct gc_space *space, size_t index, uint8_t old_bits,
                                  struct gc_range held)
{
    const struct gc_block *block = &space->blocks[index];
    const uint8_t *metadata = gc_block_metadata(space, index);
    if (old_bits == GC_START && gc_bitmap_has(space->touched, index))
        return true;
    if (block->kind != GC_BLOCK_SMALL)
        return block->live_granules == ((metadata[0] & old_bits) != 0);

    struct tally tally = {.granules = 0};
    for (size_t first = 0; first < GC_BLOCK_GRANULES; first += GC_GROUP_GRANULES) {
        for (uint64_t old = gc_group_mask(metadata + first, old_bits); old; old &= old - 1) {
            const size_t granule = first + (size_t)__builtin_ctzll(old);
            const uintptr_t object = gc_block_start(space, index) + granule * GC_GRANULE_SIZE;
            if (gc_is_well_formed(space, (const gc_word *)object))
                tally_range(&tally, object, gc_object_bytes((const gc_word *)object));
        }
    }
    if (gc_range_bytes(held) && gc_block_index(space, held.start) == index)
        tally_range(&tally, held.start, gc_range_bytes(held));
    return tally.granules == block->live_granules &&
           memcmp(tally.lines, &space->lines[index * GC_BLOCK_LINES], GC_BLOCK_LINES) == 0;
}

void gc_verify_lines(struct gc_heap *heap, struct gc_verifier *verifier, uint8_t old_bits,
                     struct gc_range held)
{
    const struct gc_space *space = &heap->space;
    for (size_t index = gc_next_block(space, 0); index != GC_NO_BLOCK;
         index = gc_next_block(space, index + 1))
        if (!line_counts_are_right(space, index, old_bits, held))
            gc_report(verifier, "line counts", (void *)gc_block_start(space, index), NULL,
                      "this block's counts differ from its old objects");
}
