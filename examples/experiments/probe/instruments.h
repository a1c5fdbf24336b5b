/* examples/experiments/probe/instruments.h: what the probe can measure in the middle of a program.
 */
#ifndef MIDDEN_EXPERIMENTS_INSTRUMENTS_H
#define MIDDEN_EXPERIMENTS_INSTRUMENTS_H

#include "gc/experiments.h"

#include <stdio.h>

/* Writes the entries of an association list. */
typedef enum gc_status instrument_function(struct gc_mutator *heap, FILE *report);

/* NULL if there is none of that name. */
instrument_function *find_instrument(const char *name);

#endif
