/* The search for the least heap, of which `--heap=2x` is a multiple. */
#ifndef MIDDEN_LAB_LEAST_HEAP_H
#define MIDDEN_LAB_LEAST_HEAP_H

#include "lisp/lab/json.h"
#include "lisp/lab/runner.h"

/* The least heap in which one of the chosen collectors runs the program to its end. Returns 0 if
 * there is none, or if the user has asked to stop. It leaves a remark in `results`. */
uint64_t find_least_heap(struct runner *runner, json_t *results);

/* Rounded up to whole blocks, and no less than midden accepts. */
uint64_t multiple_of_heap(uint64_t least, double multiple);

#endif
