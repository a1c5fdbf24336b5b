/* lisp/number/numeral.h: the written form of a number, taken apart but not yet evaluated. */
#ifndef MIDDEN_NUMBER_NUMERAL_H
#define MIDDEN_NUMBER_NUMERAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct digits {
    const char *start;
    size_t count;
};

enum real_form {
    FORM_INTEGER,
    FORM_RATIO,
    FORM_POSITIONAL, /* with a point or an exponent */
    FORM_INFINITY,
    FORM_NAN,
};

struct real_numeral {
    enum real_form form;
    bool negative;
    struct digits whole;
    struct digits rest; /* after the point or the slash */
    int64_t exponent;   /* clamped, far beyond any that gives a number we can hold */
};

enum exactness {
    EXACTNESS_AS_WRITTEN,
    EXACTNESS_EXACT,
    EXACTNESS_INEXACT,
};

enum numeral_shape {
    SHAPE_REAL,
    SHAPE_RECTANGULAR,
    SHAPE_POLAR,
};

struct numeral {
    int radix;
    enum exactness exactness;
    enum numeral_shape shape;
    struct real_numeral first, second;
};

/* Above every radix if `c` is no digit. */
static inline int numeral_digit(char c)
{
    if (c >= '0' && c <= '9')
        return c - '0';
    const int lower = c | ('a' - 'A');
    return lower >= 'a' && lower <= 'z' ? lower - 'a' + 10 : INT8_MAX;
}

/* Whether the whole text is a number. The numeral points into it. */
bool scan_numeral(const char *text, size_t size, int radix, struct numeral *numeral);

#endif
