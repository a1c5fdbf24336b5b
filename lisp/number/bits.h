/* lisp/number/bits.h: exact integers as endless strings of bits, in two's complement. */
#ifndef MIDDEN_NUMBER_BITS_H
#define MIDDEN_NUMBER_BITS_H

#include "lisp/number/integer.h"

enum bit_operation {
    BITS_AND,
    BITS_OR,
    BITS_XOR,
};

value integer_combine_bits(struct midden *vm, enum bit_operation operation, value a, value b);
value integer_complement(struct midden *vm, value n);
/* Rounds down. */
value integer_shift_right(struct midden *vm, value n, size_t bits);
bool integer_has_bit(value n, size_t index);

/* These two count the bits that differ from the sign: all of them, and up to the highest. */
size_t integer_count_bits(struct midden *vm, value n);
size_t integer_significant_bits(value n);

#endif
