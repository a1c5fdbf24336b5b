/* examples/experiments/probe/totals.h: the sums over a run's pauses. */
#ifndef MIDDEN_EXPERIMENTS_TOTALS_H
#define MIDDEN_EXPERIMENTS_TOTALS_H

#include "gc/events.h"

#include <stdio.h>

enum {
    MOST_FIGURES = 24
};

struct pauses {
    uint64_t count, before_bytes, after_bytes, pinned_objects, moved_objects;
    double seconds, longest;
    double phase_seconds[GC_PHASE_LIMIT];
};

/* One of the collector's own figures, over all pauses. */
struct figure {
    const char *name;
    uint64_t least, greatest;
};

struct totals {
    struct pauses ordinary, full, all;
    struct figure figures[MOST_FIGURES];
    uint64_t peak_live;
};

void add_to_totals(struct totals *totals, const struct gc_mutator *heap,
                   const struct gc_event *pause);

/* These write entries of an association list. */
void write_totals(FILE *report, const struct totals *totals);
void write_count(FILE *report, const char *key, uint64_t count);
void write_seconds(FILE *report, const char *key, double seconds);

#endif
