/* lisp/command/summary.h: what --gc-stats prints. */
#ifndef MIDDEN_COMMAND_SUMMARY_H
#define MIDDEN_COMMAND_SUMMARY_H

#include "gc/gc.h"

#include <stdio.h>

void print_gc_summary(FILE *stream, const struct gc_mutator *heap);

#endif
