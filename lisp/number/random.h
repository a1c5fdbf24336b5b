/* lisp/number/random.h: pseudo-random numbers by xoshiro256** (Blackman and Vigna, 2021).
 * They are not fit for cryptography. */
#ifndef MIDDEN_NUMBER_RANDOM_H
#define MIDDEN_NUMBER_RANDOM_H

#include "lisp/number/integer.h"

/* Its words are never all zero. */
struct random_state {
    uint64_t words[4];
};

/* Puts `state` at a point that depends on all of the exact integers `seeds`, and on nothing else.
 */
void random_seed(struct random_state *state, const value *seeds, size_t count);

/* Uniform from 0 up to, but not including, the positive exact integer `limit`. */
value random_integer(struct midden *vm, struct random_state *state, value limit);

/* Uniform and strictly between 0 and 1. */
double random_fraction(struct random_state *state);

#endif
