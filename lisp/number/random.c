/* lisp/number/random.c: the generator, its seeding, and uniform numbers made from its words. */
#include "lisp/number/random.h"

static inline uint64_t rotate_left(uint64_t word, int bits)
{
    return word << bits | word >> (64 - bits);
}

static inline uint64_t next_word(struct random_state *state)
{
    const uint64_t a = state->words[0], b = state->words[1];
    const uint64_t c = state->words[2] ^ a, d = state->words[3] ^ b;
    *state = (struct random_state){{a ^ d, b ^ c, c ^ (b << 17), rotate_left(d, 45)}};
    return rotate_left(b * 5, 7) * 9;
}

/* A step of SplitMix64 (Steele, Lea and Flood, 2014): one to one, and each bit stirs all others. */
static uint64_t scramble(uint64_t word)
{
    word += 0x9e3779b97f4a7c15;
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
}

static uint64_t absorb(uint64_t hash, value integer)
{
    struct integer_view view;
    view_integer(&view, integer);
    hash = scramble(hash ^ (uint64_t)view.size);
    for (mp_size_t i = 0; i < view.size; i++)
        hash = scramble(hash ^ view.limbs[i]);
    return hash;
}

/* The words start out different and absorb() keeps them so, so at most one is zero. */
void random_seed(struct random_state *state, const value *seeds, size_t count)
{
    for (size_t word = 0; word < COUNT_OF(state->words); word++) {
        state->words[word] = scramble(word);
        for (size_t i = 0; i < count; i++)
            state->words[word] = absorb(state->words[word], seeds[i]);
    }
}

/* The high half of a product, drawn again in the few cases that would bias it (Lemire, 2019). */
static uint64_t word_below(struct random_state *state, uint64_t limit)
{
    for (;;) {
        const wide_magnitude product = (wide_magnitude)next_word(state) * limit;
        const uint64_t low = (uint64_t)product;
        if (LIKELY(low >= limit) || low >= -limit % limit)
            return (uint64_t)(product >> 64);
    }
}

/* Draws as many bits as the limit has, until they are below it. */
static value bignum_below(struct midden *vm, struct random_state *state, value limit)
{
    const mp_size_t size = bignum_size(limit);
    const value result = allocate_limbs(vm, size);
    mp_limb_t *limbs = bignum_limbs(result);
    do {
        for (mp_size_t i = 0; i < size; i++)
            limbs[i] = next_word(state);
        limbs[size - 1] >>= __builtin_clzll(bignum_limbs(limit)[size - 1]);
    } while (mpn_cmp(limbs, bignum_limbs(limit), size) >= 0);
    return finish_integer(vm, result, false);
}

value random_integer(struct midden *vm, struct random_state *state, value limit)
{
    if (is_fixnum(limit))
        return make_fixnum((intptr_t)word_below(state, (uint64_t)fixnum_value(limit)));
    return bignum_below(vm, state, limit);
}

/* An odd multiple of 2^-53, which a double holds exactly. */
double random_fraction(struct random_state *state)
{
    return (double)(next_word(state) >> 11 | 1) * 0x1p-53;
}
