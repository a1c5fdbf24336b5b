/* gc/heap/space.h: one reservation of address space, dealt out in blocks.
 *
 * A block is free, holds small objects, or is part of one large object. Which blocks are in use is
 * known from a bitmap, so freeing a run of them touches neither them nor their side tables.
 */
#ifndef MIDDEN_GC_HEAP_SPACE_H
#define MIDDEN_GC_HEAP_SPACE_H

#include "gc/base/arithmetic.h"
#include "gc/base/assert.h"
#include "gc/base/bitmap.h"
#include "gc/base/pages.h"
#include "gc/heap/metadata.h"

enum {
    GC_LINE_BYTES = 256,
    GC_BLOCK_BYTES = 32 * 1024,
    GC_BLOCK_GRANULES = GC_BLOCK_BYTES / GC_GRANULE_SIZE,
    GC_BLOCK_GROUPS = GC_BLOCK_GRANULES / GC_GROUP_GRANULES,
    GC_SEARCH_HINTS = 16,
    GC_MOST_TABLES = 4,        /* that a collector may borrow */
    GC_MOST_TABLE_BYTES = 192, /* of them all, for each block */
};

#define GC_NO_BLOCK SIZE_MAX

enum gc_block_kind {
    GC_BLOCK_SMALL,
    GC_BLOCK_LARGE_HEAD,
    GC_BLOCK_LARGE_TAIL
};

/* Meaningful only while the block is in use. */
struct gc_block {
    uint32_t span;  /* of a tail, the distance to its head; else the length in blocks */
    uint8_t kind;   /* an enum gc_block_kind */
    bool is_dead;   /* during a sweep: it is to be freed when all threads have finished */
    bool is_marked; /* during a trace under `block-marks`: a marked object starts in it */
};

/* A side table with an entry for each block, lent to the collector at work. */
struct gc_table {
    uint8_t *entries;
    size_t entry_bytes;
};

struct gc_space {
    uintptr_t base;
    uintptr_t metadata; /* biased, as in struct gc_mutator */
    size_t capacity;    /* blocks reserved */
    size_t frontier;    /* no block from here on is in use */
    size_t used_blocks;
    size_t resident_blocks;
    size_t search_from[GC_SEARCH_HINTS]; /* no free run of index + 1 blocks starts earlier */
    struct gc_block *blocks;
    uint64_t *in_use;
    uint64_t *resident; /* may have memory behind it */
    uint32_t *births;   /* for each block, `epoch` when it was handed out */
    uint32_t epoch;     /* the pauses begun so far */
    struct gc_table tables[GC_MOST_TABLES];
    size_t table_count;
    uint8_t *table_memory;
    struct gc_region block_region, metadata_region;
    void *mapping;
    size_t mapping_bytes;
};

bool gc_reserve_space(struct gc_space *space, size_t capacity);
void gc_unreserve_space(struct gc_space *space);

/* Takes the lowest free run, as one small block or as a large object's blocks, unless more than
 * `budget` blocks would then be in use. Returns it with clear metadata, or an empty range. */
struct gc_range gc_acquire_blocks(struct gc_space *space, enum gc_block_kind kind, size_t count,
                                  size_t budget);

/* Frees those of the blocks [first, end) that are in use. */
void gc_release_blocks(struct gc_space *space, size_t first, size_t end);

/* Frees the blocks whose `is_dead` is set. */
void gc_release_dead_blocks(struct gc_space *space);

/* Frees the blocks whose `is_marked` is not set, and clears that of the others. */
void gc_release_unmarked_blocks(struct gc_space *space);

/* Gives the highest free blocks back to the system until only `kept` blocks are resident. */
void gc_return_memory(struct gc_space *space, size_t kept);

/* A table for a collector's own use, until the next switch. Its memory was reserved with the space,
 * so this cannot fail. An entry is zero at first, and again whenever its block is handed out; those
 * beyond the frontier are stale. The table is aligned, and may be read in whole groups. */
void *gc_borrow_table(struct gc_space *space, size_t entry_bytes);
void gc_take_back_tables(struct gc_space *space);

size_t gc_side_table_bytes(const struct gc_space *space);

static inline size_t gc_blocks_for(size_t bytes)
{
    return bytes / GC_BLOCK_BYTES + (bytes % GC_BLOCK_BYTES != 0);
}

static inline size_t gc_block_index(const struct gc_space *space, uintptr_t address)
{
    return (address - space->base) / GC_BLOCK_BYTES;
}

static inline uintptr_t gc_block_start(const struct gc_space *space, size_t block)
{
    return space->base + block * GC_BLOCK_BYTES;
}

static inline struct gc_block *gc_block_of(const struct gc_space *space, uintptr_t address)
{
    GC_ASSERT(gc_block_index(space, address) < space->capacity, "the address is in the heap");
    return &space->blocks[gc_block_index(space, address)];
}

/* Takes a tagged reference as well as an address. */
static inline uint8_t *gc_metadata_of(const struct gc_space *space, uintptr_t address)
{
    GC_ASSERT(gc_block_index(space, address) < space->capacity, "the address is in the heap");
    return gc_metadata_at(space->metadata, (const void *)address);
}

static inline uint8_t *gc_block_metadata(const struct gc_space *space, size_t block)
{
    return gc_metadata_of(space, gc_block_start(space, block));
}

/* Any word may be asked about. */
static inline bool gc_is_in_used_block(const struct gc_space *space, uintptr_t address)
{
    const size_t block = gc_block_index(space, address);
    return block < space->frontier && gc_bitmap_has(space->in_use, block);
}

/* The first small block or head of a large object from `block` on, or GC_NO_BLOCK. */
static inline size_t gc_next_block(const struct gc_space *space, size_t block)
{
    block = gc_bitmap_find(space->in_use, block, space->frontier, true);
    while (block < space->frontier && space->blocks[block].kind == GC_BLOCK_LARGE_TAIL) {
        const size_t head = block - space->blocks[block].span;
        const size_t end = head + space->blocks[head].span;
        block = gc_bitmap_find(space->in_use, end, space->frontier, true);
    }
    return block < space->frontier ? block : GC_NO_BLOCK;
}

static inline size_t gc_next_small_block(const struct gc_space *space, size_t block)
{
    block = gc_next_block(space, block);
    while (block != GC_NO_BLOCK && space->blocks[block].kind != GC_BLOCK_SMALL)
        block = gc_next_block(space, block + 1);
    return block;
}

/* For a table with a byte of flags for each block: the first from `block` on that has any of
 * `bits`, or GC_NO_BLOCK. */
static inline size_t gc_next_flagged_block(const struct gc_space *space, const uint8_t *flags,
                                           size_t block, uint8_t bits)
{
    while (block < space->frontier) {
        const size_t offset = block % GC_GROUP_GRANULES;
        const uint64_t found = gc_group_mask(&flags[block - offset], bits) >> offset;
        block += found ? (size_t)__builtin_ctzll(found) : GC_GROUP_GRANULES - offset;
        if (found)
            break;
    }
    return block < space->frontier ? block : GC_NO_BLOCK;
}

/* The block itself, or the first of the large object that it is part of. */
static inline size_t gc_head_block(const struct gc_space *space, size_t block)
{
    const struct gc_block *info = &space->blocks[block];
    return info->kind == GC_BLOCK_LARGE_TAIL ? block - info->span : block;
}

/* A small block, or all the blocks of the large object that starts in `block`. */
static inline struct gc_range gc_extent_of(const struct gc_space *space, size_t block)
{
    return (struct gc_range){gc_block_start(space, block),
                             gc_block_start(space, block + space->blocks[block].span)};
}

/* Frees a small block, or all the blocks of the large object that starts in `block`. */
static inline void gc_release_block(struct gc_space *space, size_t block)
{
    GC_ASSERT(gc_bitmap_has(space->in_use, block) && gc_head_block(space, block) == block,
              "a block is freed once, and a large object as a whole");
    gc_release_blocks(space, block, block + space->blocks[block].span);
}

#endif
