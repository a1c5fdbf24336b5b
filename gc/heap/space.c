#include "gc/heap/space.h"

#include <string.h>
#include <sys/mman.h>

enum {
    /* Of a huge page: the first stretches of the heap and its metadata that keep small pages. */
    SMALL_PAGED_HEAP_FRACTION = 4,
    SMALL_PAGED_METADATA_FRACTION = 8,
    POPULATED_BYTES = 512 * 1024,
    BITMAP_COUNT = 2,
};

/* The blocks that a table has room for. */
static size_t table_length(size_t capacity)
{
    return gc_round_up(capacity, GC_GROUP_GRANULES);
}

bool gc_reserve_space(struct gc_space *space, size_t capacity)
{
    if (capacity > UINT32_MAX)
        return false;
    const size_t huge_page = gc_huge_page_bytes();
    const size_t heap_bytes = table_length(capacity) * GC_BLOCK_BYTES;
    const size_t metadata_bytes = heap_bytes / GC_GRANULE_SIZE;
    const size_t table_bytes = table_length(capacity) * GC_MOST_TABLE_BYTES;
    const size_t bitmap_words = table_length(capacity) / GC_BITMAP_WORD_BITS;
    const size_t total = gc_region_alignment(heap_bytes) + heap_bytes +
                         gc_region_alignment(metadata_bytes) + metadata_bytes + table_bytes +
                         BITMAP_COUNT * bitmap_words * sizeof(uint64_t) +
                         capacity * (sizeof(struct gc_block) + sizeof *space->births);
    void *mapping = mmap(NULL, total, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return false;

    const struct gc_region blocks =
        gc_place_region((uintptr_t)mapping, heap_bytes, huge_page / SMALL_PAGED_HEAP_FRACTION);
    const struct gc_region side = gc_place_region(blocks.start + heap_bytes, metadata_bytes,
                                                  huge_page / SMALL_PAGED_METADATA_FRACTION);
    const uintptr_t base = blocks.start, metadata = side.start;
    uint64_t *bitmaps = (uint64_t *)(metadata + metadata_bytes + table_bytes);
    *space = (struct gc_space){
        .base = base,
        .metadata = metadata - base / GC_GRANULE_SIZE,
        .capacity = capacity,
        .table_memory = (uint8_t *)(metadata + metadata_bytes),
        .in_use = bitmaps,
        .resident = bitmaps + bitmap_words,
        .blocks = (struct gc_block *)(bitmaps + BITMAP_COUNT * bitmap_words),
        .block_region = blocks,
        .metadata_region = side,
        .mapping = mapping,
        .mapping_bytes = total,
    };
    space->births = (uint32_t *)(space->blocks + capacity);
    return true;
}

void gc_unreserve_space(struct gc_space *space)
{
    munmap(space->mapping, space->mapping_bytes);
}

static size_t lent_bytes_per_block(const struct gc_space *space)
{
    size_t bytes = 0;
    for (size_t i = 0; i < space->table_count; i++)
        bytes += space->tables[i].entry_bytes;
    return bytes;
}

static void clear_entries(struct gc_table table, size_t first, size_t count)
{
    memset(table.entries + first * table.entry_bytes, 0, count * table.entry_bytes);
}

void *gc_borrow_table(struct gc_space *space, size_t entry_bytes)
{
    const size_t lent = lent_bytes_per_block(space);
    GC_ASSERT(space->table_count < GC_MOST_TABLES && lent + entry_bytes <= GC_MOST_TABLE_BYTES,
              "a collector's tables fit the memory that is reserved for them");
    const struct gc_table table = {space->table_memory + lent * table_length(space->capacity),
                                   entry_bytes};
    clear_entries(table, 0, space->frontier);
    space->tables[space->table_count++] = table;
    return table.entries;
}

void gc_take_back_tables(struct gc_space *space)
{
    space->table_count = 0;
}

static size_t find_free_run(struct gc_space *space, size_t count)
{
    size_t *hint = &space->search_from[(count < GC_SEARCH_HINTS ? count : GC_SEARCH_HINTS) - 1];
    size_t first = *hint;
    for (;;) {
        first = gc_bitmap_find(space->in_use, first, space->capacity, false);
        if (count > space->capacity - first)
            return GC_NO_BLOCK;
        const size_t end = gc_bitmap_find(space->in_use, first, first + count, true);
        if (end == first + count)
            break;
        first = end;
    }
    if (count <= GC_SEARCH_HINTS)
        *hint = first;
    return first;
}

static struct gc_range metadata_for(const struct gc_space *space, struct gc_range blocks)
{
    return (struct gc_range){space->metadata + blocks.start / GC_GRANULE_SIZE,
                             space->metadata + blocks.end / GC_GRANULE_SIZE};
}

static void request_pages(struct gc_space *space, size_t first, size_t end)
{
    const struct gc_range blocks = {gc_block_start(space, first), gc_block_start(space, end)};
    gc_expect_use(&space->block_region, blocks);
    gc_expect_use(&space->metadata_region, metadata_for(space, blocks));
#ifdef MADV_POPULATE_WRITE
    /* One call is cheaper than a fault for each small page, and those faults are much of the time
     * of a short program. A system that refuses supplies the pages on demand. */
    if (end * GC_BLOCK_BYTES <= POPULATED_BYTES)
        (void)madvise((void *)blocks.start, gc_range_bytes(blocks), MADV_POPULATE_WRITE);
#endif
}

struct gc_range gc_acquire_blocks(struct gc_space *space, enum gc_block_kind kind, size_t count,
                                  size_t budget)
{
    GC_ASSERT(kind == GC_BLOCK_SMALL ? count == 1 : kind == GC_BLOCK_LARGE_HEAD && count > 0,
              "a run is one small block, or a large object");
    const size_t first =
        space->used_blocks + count <= budget ? find_free_run(space, count) : GC_NO_BLOCK;
    if (first == GC_NO_BLOCK)
        return (struct gc_range){0, 0};

    const size_t end = first + count;
    space->used_blocks += gc_bitmap_fill(space->in_use, first, end, true);
    const size_t fresh_blocks = gc_bitmap_fill(space->resident, first, end, true);
    space->resident_blocks += fresh_blocks;
    if (fresh_blocks)
        request_pages(space, first, end);
    if (end > space->frontier)
        space->frontier = end;

    space->blocks[first] = (struct gc_block){.kind = kind, .span = (uint32_t)count};
    for (uint32_t i = 1; i < count; i++)
        space->blocks[first + i] = (struct gc_block){.kind = GC_BLOCK_LARGE_TAIL, .span = i};
    for (size_t block = first; block < end; block++)
        space->births[block] = space->epoch;
    memset(gc_block_metadata(space, first), 0, count * GC_BLOCK_GRANULES);
    for (size_t i = 0; i < space->table_count; i++)
        clear_entries(space->tables[i], first, count);
    return (struct gc_range){gc_block_start(space, first), gc_block_start(space, end)};
}

void gc_release_blocks(struct gc_space *space, size_t first, size_t end)
{
    GC_ASSERT(first <= end && end <= space->capacity, "the run is in the heap");
    space->used_blocks -= gc_bitmap_fill(space->in_use, first, end, false);
    memset(space->search_from, 0, sizeof space->search_from);
    if (end >= space->frontier && first < space->frontier)
        space->frontier = first;
}

void gc_release_dead_blocks(struct gc_space *space)
{
    for (size_t first = 0; (first = gc_next_block(space, first)) != GC_NO_BLOCK;) {
        size_t end = first;
        while (end < space->frontier && gc_bitmap_has(space->in_use, end) &&
               space->blocks[end].is_dead)
            end += space->blocks[end].span;
        if (end > first)
            gc_release_blocks(space, first, end);
        first = gc_max(end, first + 1);
    }
}

void gc_release_unmarked_blocks(struct gc_space *space)
{
    for (size_t block = 0; (block = gc_next_block(space, block)) != GC_NO_BLOCK;) {
        const size_t first = block;
        while (block < space->frontier && gc_bitmap_has(space->in_use, block) &&
               !space->blocks[block].is_marked)
            block += space->blocks[block].span;
        if (block > first)
            gc_release_blocks(space, first, block);
        else
            space->blocks[block++].is_marked = false;
    }
}

static void discard_blocks(struct gc_space *space, size_t first, size_t end)
{
    const struct gc_range blocks = {gc_block_start(space, first), gc_block_start(space, end)};
    gc_discard_from_region(&space->block_region, blocks);
    gc_discard_from_region(&space->metadata_region, metadata_for(space, blocks));
    for (size_t i = 0; i < space->table_count; i++) {
        const struct gc_table table = space->tables[i];
        gc_discard_pages((struct gc_range){(uintptr_t)table.entries + first * table.entry_bytes,
                                           (uintptr_t)table.entries + end * table.entry_bytes});
    }
    space->resident_blocks -= gc_bitmap_fill(space->resident, first, end, false);
}

void gc_return_memory(struct gc_space *space, size_t kept)
{
    /* The lowest free blocks are the next to be used, so those are spared. */
    size_t spared = kept > space->used_blocks ? kept - space->used_blocks : 0;
    size_t first = 0;
    while (first < space->capacity && space->resident_blocks > kept) {
        first = gc_bitmap_find(space->in_use, first, space->capacity, false);
        const size_t end = gc_bitmap_find(space->in_use, first, space->capacity, true);
        const size_t skipped = end - first < spared ? end - first : spared;
        spared -= skipped;
        const size_t from = gc_bitmap_find(space->resident, first + skipped, end, true);
        if (from < end)
            discard_blocks(space, from, end);
        first = end;
    }
}

size_t gc_side_table_bytes(const struct gc_space *space)
{
    return space->resident_blocks * (GC_BLOCK_GRANULES + lent_bytes_per_block(space) +
                                     sizeof *space->births + sizeof(struct gc_block));
}
