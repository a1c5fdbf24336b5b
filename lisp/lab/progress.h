/* The progress bar. It is drawn only if standard error is a terminal. */
#ifndef MIDDEN_LAB_PROGRESS_H
#define MIDDEN_LAB_PROGRESS_H

#include <stddef.h>

struct progress {
    size_t done, total; /* runs; no total while it is unknown */
    double start;       /* by monotonic_seconds() */
    char task[120];
};

void draw_progress(const struct progress *progress);
void erase_progress(void);

#endif
