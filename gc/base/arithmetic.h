/* gc/base/arithmetic.h: sizes, ranges of addresses, and bits. */
#ifndef MIDDEN_GC_BASE_ARITHMETIC_H
#define MIDDEN_GC_BASE_ARITHMETIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline size_t gc_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t gc_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* By how much `a` exceeds `b`, if it does. */
static inline size_t gc_excess(size_t a, size_t b)
{
    return a > b ? a - b : 0;
}

static inline size_t gc_round_up(size_t number, size_t unit)
{
    return (number + unit - 1) / unit * unit;
}

/* The addresses [start, end). */
struct gc_range {
    uintptr_t start, end;
};

static inline size_t gc_range_bytes(struct gc_range range)
{
    return range.end - range.start;
}

static inline bool gc_range_has(struct gc_range range, uintptr_t address)
{
    return address - range.start < range.end - range.start;
}

/* A bijection that lets each bit affect all others: the finaliser of SplitMix64. */
static inline uint64_t gc_mix_bits(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

/* The builtin is a call on processors that x86-64 still includes. */
static inline size_t gc_count_bits(uint64_t bits)
{
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return ((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}

#endif
