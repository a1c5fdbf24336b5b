/* lisp/diagnostics/spelling.h: finding what a misspelt word was meant to be. */
#ifndef MIDDEN_DIAGNOSTICS_SPELLING_H
#define MIDDEN_DIAGNOSTICS_SPELLING_H

#include <stddef.h>

/* Start with `word` alone set, and offer each candidate. */
struct spelling {
    const char *word;
    const char *nearest; /* NULL while no candidate is close enough */
    size_t distance;
};

void consider_spelling(struct spelling *spelling, const char *candidate);

#endif
