/* The clock by which runs are timed. */
#ifndef MIDDEN_LAB_CLOCK_H
#define MIDDEN_LAB_CLOCK_H

#include <time.h>

static inline double monotonic_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

#endif
