/* lisp/number/double.h: between doubles and exact rationals. */
#ifndef MIDDEN_NUMBER_DOUBLE_H
#define MIDDEN_NUMBER_DOUBLE_H

#include "lisp/number/rational.h"

#include <float.h>

/* glibc alone has names for these. */
#define LONG_LN2 0.693147180559945309417232121458176568L
#define LONG_PI 3.141592653589793238462643383279502884L

enum {
    /* The least double above zero is two to this power. */
    LEAST_BINARY_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG
};

/* significand * 2^exponent, or 10^exponent for a decimal. */
struct scaled {
    uint64_t significand;
    long exponent;
};

/* The magnitude of a finite double, with the significand that it stores. */
struct scaled decompose_double(double x);

/* The decimal with the fewest digits that reads back as `x`, which is finite and above zero. Of
 * several, it is the nearest. */
struct scaled shortest_decimal(double x);

/* Of a finite double. */
value double_to_exact(struct midden *vm, double x);

/* Correctly rounded. The denominator is positive, and may share factors with the numerator. */
double quotient_to_double(value numerator, value denominator);

/* The magnitude of an exact rational that is not zero, to at least 62 bits; the last bit is set if
 * any were dropped. Unlike a double it never overflows. */
struct scaled approximate_exact(value q);
long double exact_log_magnitude(value q);

#endif
