/* gc/heap/metadata.h: the byte at the side of each granule, and scans of many such bytes at once.
 *
 * All bits but GC_WATCHED are about an object, and appear only on its first granule. The bytes of
 * a free block are stale: they are cleared when the block is handed out, and never read before.
 *
 * This is the only file that knows the processor's vector instructions, SSE2 or NEON. Its scans
 * serve any table of bytes: sweeps and linear passes read metadata, others lines or cards.
 */
#ifndef MIDDEN_GC_HEAP_METADATA_H
#define MIDDEN_GC_HEAP_METADATA_H

#include "gc/base/assert.h"
#include "gc/base/inline.h"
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

/* ---- One byte. With `is_shared`, other threads may be changing it. --------------------------- */

static inline uint8_t gc_state(const uint8_t *state)
{
    return __atomic_load_n(state, __ATOMIC_RELAXED);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the store is a built-in's */
static inline void gc_set_state(uint8_t *state, uint8_t bits)
{
    __atomic_store_n(state, bits, __ATOMIC_RELAXED);
}

/* False if the byte is no longer `from`. */
GC_ALWAYS_INLINE bool gc_change_state(uint8_t *state, uint8_t from, uint8_t to, bool is_shared)
{
    if (is_shared)
        return __atomic_compare_exchange_n(state, &from, to, false, __ATOMIC_ACQ_REL,
                                           __ATOMIC_ACQUIRE);
    gc_set_state(state, to);
    return true;
}

GC_ALWAYS_INLINE void gc_add_to_state(uint8_t *state, uint8_t added, bool is_shared)
{
    if (is_shared)
        __atomic_fetch_or(state, added, __ATOMIC_RELAXED);
    else
        gc_set_state(state, gc_state(state) | added);
}

/* For a byte that was seen to be `bits`. */
GC_ALWAYS_INLINE void gc_count_up_from(uint8_t *state, uint8_t bits, bool is_shared)
{
    while ((bits & GC_COUNT_MASK) != GC_COUNT_MASK &&
           !gc_change_state(state, bits, bits + GC_COUNT_ONE, is_shared))
        bits = gc_state(state);
}

/* ---- Many bytes ------------------------------------------------------------------------------ */

/* A group is the bytes of as many granules as a mask has bits. Groups are aligned. */
enum {
    GC_GROUP_GRANULES = 64,
    GC_GROUP_BYTES = GC_GROUP_GRANULES * GC_GRANULE_SIZE,
};

typedef uint8_t gc_byte_vector __attribute__((vector_size(16), may_alias));

typedef uint64_t gc_word_vector __attribute__((vector_size(16)));

enum {
    GC_GROUP_VECTORS = GC_GROUP_GRANULES / sizeof(gc_byte_vector)
};

/* Bit N is set if byte N of the four vectors is not zero. */
static inline uint64_t gc_nonzero_bytes(gc_byte_vector a, gc_byte_vector b, gc_byte_vector c,
                                        gc_byte_vector d)
{
#if defined(__SSE2__)
    return ~((uint64_t)_mm_movemask_epi8((__m128i)(a == 0)) |
             (uint64_t)_mm_movemask_epi8((__m128i)(b == 0)) << 16 |
             (uint64_t)_mm_movemask_epi8((__m128i)(c == 0)) << 32 |
             (uint64_t)_mm_movemask_epi8((__m128i)(d == 0)) << 48);
#else
    /* NEON cannot gather a bit from each byte. So each gets a weight, and neighbours are added. */
    const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t low =
        vpaddq_u8((uint8x16_t)(a != 0) & weights, (uint8x16_t)(b != 0) & weights);
    const uint8x16_t high =
        vpaddq_u8((uint8x16_t)(c != 0) & weights, (uint8x16_t)(d != 0) & weights);
    const uint8x16_t fours = vpaddq_u8(low, high);
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0);
#endif
}

/* Bit N is set if byte N of the group has any of `bits`. */
static inline uint64_t gc_group_mask(const uint8_t *group, uint8_t bits)
{
    GC_ASSERT((uintptr_t)group % GC_GROUP_GRANULES == 0, "a group is aligned");
    const gc_byte_vector *vectors = (const gc_byte_vector *)group;
    return gc_nonzero_bytes(vectors[0] & bits, vectors[1] & bits, vectors[2] & bits,
                            vectors[3] & bits);
}

static inline gc_byte_vector gc_load_shared_vector(const uint8_t *group, size_t index)
{
    const uint64_t *words = (const uint64_t *)group + 2 * index;
    return (gc_byte_vector)(gc_word_vector){__atomic_load_n(&words[0], __ATOMIC_RELAXED),
                                            __atomic_load_n(&words[1], __ATOMIC_RELAXED)};
}

/* The same, while other threads may be setting other bits of the group. */
static inline uint64_t gc_shared_group_mask(const uint8_t *group, uint8_t bits)
{
    return gc_nonzero_bytes(
        gc_load_shared_vector(group, 0) & bits, gc_load_shared_vector(group, 1) & bits,
        gc_load_shared_vector(group, 2) & bits, gc_load_shared_vector(group, 3) & bits);
}

/* The functions below take whole groups. */

static inline bool gc_metadata_any(const uint8_t *bytes, size_t count, uint8_t bits)
{
    const gc_byte_vector *vectors = (const gc_byte_vector *)bytes;
    gc_byte_vector seen = {0};
    for (size_t i = 0; i < count / sizeof seen; i += GC_GROUP_VECTORS)
        seen |= (vectors[i] | vectors[i + 1]) | (vectors[i + 2] | vectors[i + 3]);
    const gc_word_vector halves = (gc_word_vector)(seen & bits);
    return (halves[0] | halves[1]) != 0;
}

/* How many bytes have any of `bits`, of fewer than 256 vectors. */
static inline size_t gc_metadata_count(const uint8_t *bytes, size_t count, uint8_t bits)
{
    const gc_byte_vector *vectors = (const gc_byte_vector *)bytes;
    gc_byte_vector columns = {0};
    GC_ASSERT(count / sizeof columns <= UINT8_MAX, "a byte can count the vectors");
    for (size_t i = 0; i < count / sizeof columns; i++)
        columns -= (gc_byte_vector)((vectors[i] & bits) != 0);
    size_t sum = 0;
    for (size_t i = 0; i < sizeof columns; i++)
        sum += columns[i];
    return sum;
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
