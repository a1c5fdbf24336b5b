/* gc/base/bitmap.h: sets of blocks, one bit each, searched and changed a word at a time. */
#ifndef MIDDEN_GC_BASE_BITMAP_H
#define MIDDEN_GC_BASE_BITMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    GC_BITMAP_WORD_BITS = 64
};

static inline bool gc_bitmap_has(const uint64_t *bitmap, size_t index)
{
    return bitmap[index / GC_BITMAP_WORD_BITS] >> index % GC_BITMAP_WORD_BITS & 1;
}

static inline void gc_bitmap_add(uint64_t *bitmap, size_t index)
{
    bitmap[index / GC_BITMAP_WORD_BITS] |= (uint64_t)1 << index % GC_BITMAP_WORD_BITS;
}

static inline void gc_bitmap_remove(uint64_t *bitmap, size_t index)
{
    bitmap[index / GC_BITMAP_WORD_BITS] &= ~((uint64_t)1 << index % GC_BITMAP_WORD_BITS);
}

/* The first index in [from, end) whose bit is `wanted`, or `end`. */
static inline size_t gc_bitmap_find(const uint64_t *bitmap, size_t from, size_t end, bool wanted)
{
    const uint64_t flip = wanted ? 0 : ~(uint64_t)0;
    while (from < end) {
        const size_t offset = from % GC_BITMAP_WORD_BITS;
        const uint64_t rest = (bitmap[from / GC_BITMAP_WORD_BITS] ^ flip) >> offset;
        if (rest) {
            const size_t found = from + (size_t)__builtin_ctzll(rest);
            return found < end ? found : end;
        }
        from += GC_BITMAP_WORD_BITS - offset;
    }
    return end;
}

/* Sets the bits of [from, end) to `setting`, and returns how many changed. */
static inline size_t gc_bitmap_fill(uint64_t *bitmap, size_t from, size_t end, bool setting)
{
    size_t changed = 0;
    while (from < end) {
        const size_t offset = from % GC_BITMAP_WORD_BITS;
        const size_t room = GC_BITMAP_WORD_BITS - offset;
        const size_t count = end - from < room ? end - from : room;
        const uint64_t mask = ~(uint64_t)0 >> (GC_BITMAP_WORD_BITS - count) << offset;
        uint64_t *word = &bitmap[from / GC_BITMAP_WORD_BITS];
        const uint64_t flips = mask & (setting ? ~*word : *word);
        changed += flips == mask ? count : (size_t)__builtin_popcountll(flips);
        *word ^= flips;
        from += count;
    }
    return changed;
}

#endif
