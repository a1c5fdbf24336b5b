#include "gc/collectors/immix/lines.h"

#include <string.h>

#include "gc/heap/each_block.h"

enum {
    LINE_GROUPS = GC_BLOCK_LINES / GC_GROUP_GRANULES,
    LINE_GRANULES = GC_LINE_BYTES / GC_GRANULE_SIZE,
};

struct line_set {
    uint64_t bits[LINE_GROUPS];
};

struct gc_lines gc_borrow_lines(struct gc_space *space)
{
    struct gc_lines lines = {.space = space, .counts = gc_borrow_table(space, GC_BLOCK_LINES)};
    lines.live_granules = gc_borrow_table(space, sizeof *lines.live_granules);
    lines.recycling = gc_start_recycling(space);
    return lines;
}

static struct line_set free_lines_of(const struct gc_lines *lines, size_t block)
{
    const uint8_t *counts = &lines->counts[block * GC_BLOCK_LINES];
    struct line_set free_lines;
    for (size_t group = 0; group < LINE_GROUPS; group++)
        free_lines.bits[group] =
            ~gc_shared_group_mask(counts + group * GC_GROUP_GRANULES, UINT8_MAX);
    return free_lines;
}

struct gc_range gc_next_free_lines(const struct gc_lines *lines, struct gc_line_cursor *cursor)
{
    uint8_t *flags = lines->recycling.flags;
    for (;; cursor->block++, cursor->line = 0) {
        cursor->block = gc_next_flagged_block(lines->space, flags, cursor->block, GC_RECYCLABLE);
        if (cursor->block == GC_NO_BLOCK)
            return (struct gc_range){0, 0};
        const struct line_set free_lines = free_lines_of(lines, cursor->block);
        const size_t first = gc_bitmap_find(free_lines.bits, cursor->line, GC_BLOCK_LINES, true);
        if (first < GC_BLOCK_LINES && !(flags[cursor->block] & GC_EVACUATING)) {
            cursor->line = gc_bitmap_find(free_lines.bits, first, GC_BLOCK_LINES, false);
            const uintptr_t start = gc_block_start(lines->space, cursor->block);
            gc_touch(&lines->recycling, lines->space, start);
            return (struct gc_range){start + first * GC_LINE_BYTES,
                                     start + cursor->line * GC_LINE_BYTES};
        }
    }
}

/* ---- Sweeping -------------------------------------------------------------------------------- */

static void free_or_recycle(struct gc_lines *lines, size_t block)
{
    size_t free_count = 0;
    if (lines->live_granules[block] == 0) {
        gc_release_block(lines->space, block);
    } else if (lines->space->blocks[block].kind == GC_BLOCK_SMALL) {
        const struct line_set free_lines = free_lines_of(lines, block);
        for (size_t group = 0; group < LINE_GROUPS; group++)
            free_count += gc_count_bits(free_lines.bits[group]);
    }
    gc_note_swept(&lines->recycling, block, free_count * GC_LINE_BYTES);
}

void gc_reclaim_touched_blocks(struct gc_lines *lines, uint8_t old_bits)
{
    const struct gc_space *space = lines->space;
    for (size_t block = 0; (block = gc_next_flagged_block(space, lines->recycling.flags, block,
                                                          GC_TOUCHED)) != GC_NO_BLOCK;
         block++) {
        if (lines->live_granules[block] && space->blocks[block].kind == GC_BLOCK_SMALL)
            gc_metadata_filter(gc_block_metadata(space, block), GC_BLOCK_GRANULES, old_bits,
                               UINT8_MAX);
        free_or_recycle(lines, block);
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

struct sweep {
    const struct gc_lines *lines;
    uint8_t live_bits;
};

static void sweep_block_to_lines(struct gc_space *space, size_t block, void *context)
{
    const struct sweep *sweep = context;
    uint8_t *metadata = gc_block_metadata(space, block);
    uint8_t *counts = &sweep->lines->counts[block * GC_BLOCK_LINES];
    sweep->lines->live_granules[block] = 0;
    if (!gc_metadata_any(metadata, GC_BLOCK_GRANULES, sweep->live_bits))
        return;
    gc_metadata_filter(metadata, GC_BLOCK_GRANULES, sweep->live_bits,
                       GC_START | GC_PINNED | GC_HASHED);
    memset(counts, 0, GC_BLOCK_LINES);
    gc_word *memory = (gc_word *)gc_block_start(space, block);
    sweep->lines->live_granules[block] = space->blocks[block].kind == GC_BLOCK_SMALL
                                             ? (uint16_t)count_lines(memory, metadata, counts)
                                             : 1;
}

size_t gc_sweep_to_lines(struct gc_heap *heap, struct gc_lines *lines, uint8_t live_bits)
{
    const struct gc_space *space = &heap->space;
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    gc_for_each_block(heap, sweep_block_to_lines, &(struct sweep){lines, live_bits});
    size_t emptied = 0;
    for (size_t block = 0; (block = gc_next_flagged_block(space, lines->recycling.flags, block,
                                                          GC_EVACUATING)) != GC_NO_BLOCK;
         block++)
        emptied += lines->live_granules[block] == 0;
    gc_restart_recycling(&lines->recycling, space);
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        free_or_recycle(lines, block);
    return emptied;
}

/* ---- Checking -------------------------------------------------------------------------------- */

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

static bool line_counts_are_right(const struct gc_lines *lines, size_t index, uint8_t old_bits,
                                  struct gc_range held)
{
    const struct gc_space *space = lines->space;
    const uint8_t *metadata = gc_block_metadata(space, index);
    if (old_bits == GC_START && lines->recycling.flags[index] & GC_TOUCHED)
        return true;
    if (space->blocks[index].kind != GC_BLOCK_SMALL)
        return lines->live_granules[index] == ((metadata[0] & old_bits) != 0);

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
    return tally.granules == lines->live_granules[index] &&
           memcmp(tally.lines, &lines->counts[index * GC_BLOCK_LINES], GC_BLOCK_LINES) == 0;
}

void gc_verify_lines(struct gc_verifier *verifier, const struct gc_lines *lines, uint8_t old_bits,
                     struct gc_range held)
{
    const struct gc_space *space = lines->space;
    for (size_t index = gc_next_block(space, 0); index != GC_NO_BLOCK;
         index = gc_next_block(space, index + 1))
        if (!line_counts_are_right(lines, index, old_bits, held))
            gc_report(verifier, "line counts", (void *)gc_block_start(space, index), NULL,
                      "this block's counts differ from its old objects");
}
