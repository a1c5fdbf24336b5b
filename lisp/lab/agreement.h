/* The check that all runs print the same. */
#ifndef MIDDEN_LAB_AGREEMENT_H
#define MIDDEN_LAB_AGREEMENT_H

#include "lisp/lab/json.h"

/* `groups` has an array of runs for each cell. Marks the runs that printed something else than
 * most, adds a note, and returns whether there is nothing to object to. */
bool check_agreement(json_t *results, const json_t *groups);

#endif
