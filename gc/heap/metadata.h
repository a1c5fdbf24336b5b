/* gc/heap/metadata.h: the byte at the side of each granule, and scans of many such bytes at once.
 *
 * All bits but GC_WATCHED are about an object, and appear only on its first granule. The bytes of
 * a free block are stale: they are cleared when the block is handed out, and never read before.
 *
 * This is the only file that knows the processor's vector instructions.
 */
#ifndef MIDDEN_GC_HEAP_METADATA_H
#define MIDDEN_GC_HEAP_METADATA_H

#include "gc/gc.h"

#if defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#else
#error "midden runs on x86-64 and AArch64"
#endif

enum {
    GC_START = GC_METADATA_NEW_OBJECT, /* the object map */
    GC_MARKED = 0x02,
    GC_PINNED = 0x04, /* an ambiguous root points into it; set during a pause only */
    GC_HASHED = 0x08, /* its identity hash has been asked for */
    GC_COUNT_ONE = 0x10,
    GC_COUNT_MASK = 0x70, /* a reference count, which sticks at its maximum */
    GC_WATCHED = GC_METADATA_WATCHED,
};

/* A group is the bytes of as many granules as a mask has bits. Groups are aligned. */
enum {
    GC_GROUP_GRANULES = 64,
    GC_GROUP_BYTES = GC_GROUP_GRANULES * GC_GRANULE_BYTES,
};

typedef uint8_t gc_byte_vector __attribute__((vector_size(16), may_alias));

/* Bit N is set if byte N is zero. */
static inline uint64_t gc_vector_zeros(gc_byte_vector bytes)
{
    const gc_byte_vector zeros = (gc_byte_vector)(bytes == 0);
#if defined(__SSE2__)
    return (uint64_t)_mm_movemask_epi8((__m128i)zeros);
#else
    const gc_byte_vector weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t weighted = (uint8x16_t)(zeros & weights);
    return vaddv_u8(vget_low_u8(weighted)) | (uint64_t)vaddv_u8(vget_high_u8(weighted)) << 8;
#endif
}

/* Bit N is set if byte N of the group has any of `bits`. */
static inline uint64_t gc_group_mask(const uint8_t *group, uint8_t bits)
{
    const gc_byte_vector *vectors = (const gc_byte_vector *)group;
    return ~(gc_vector_zeros(vectors[0] & bits) | gc_vector_zeros(vectors[1] & bits) << 16 |
             gc_vector_zeros(vectors[2] & bits) << 32 | gc_vector_zeros(vectors[3] & bits) << 48);
}

/* The functions below take whole groups. */

static inline bool gc_metadata_any(const uint8_t *bytes, size_t count, uint8_t bits)
{
    const gc_byte_vector *vectors = (const gc_byte_vector *)bytes;
    gc_byte_vector seen = {0};
    for (size_t i = 0; i < count / sizeof seen; i += 4)
        seen |= (vectors[i] | vectors[i + 1]) | (vectors[i + 2] | vectors[i + 3]);
    return gc_vector_zeros(seen & bits) != UINT16_MAX;
}

static inline void gc_metadata_clear_bits(uint8_t *bytes, size_t count, uint8_t bits)
{
    gc_byte_vector *vectors = (gc_byte_vector *)bytes;
    for (size_t i = 0; i < count / sizeof *vectors; i++)
        vectors[i] &= (uint8_t)~bits;
}

/* Zeroes each byte that has none of `signs`, and leaves only `kept` of the others. */
static inline void gc_metadata_filter(uint8_t *bytes, size_t count, uint8_t signs, uint8_t kept)
{
    gc_byte_vector *vectors = (gc_byte_vector *)bytes;
    for (size_t i = 0; i < count / sizeof *vectors; i++)
        vectors[i] &= (gc_byte_vector)((vectors[i] & signs) != 0) & kept;
}

#endif
