/* Results in the format "midden-results", which docs/laboratory.md describes. */
#ifndef MIDDEN_LAB_RESULTS_H
#define MIDDEN_LAB_RESULTS_H

#include "lisp/cli/options.h"
#include "lisp/lab/json.h"
#include "lisp/primitives/gc.h"

#define RESULTS_FORMAT "midden-results"

enum {
    RESULTS_VERSION = 1,
    /* The runs printed different things, or none finished. */
    STATUS_INCONCLUSIVE = 1,
};

json_t *new_results(void);

/* A remark is a note that cannot be worked out again from the runs. */
void add_remark(json_t *results, char *sentence_to_free);
void add_note(json_t *results, char *sentence_to_free);

/* Works out `cells` and `notes` from `runs`, and returns the exit status that they deserve. */
int summarise(json_t *results);

/* Sets the median, the 99th percentile and the longest of all the pauses of `runs`, if any. */
void set_pause_figures(json_t *cell, const json_t *runs);

/* Whether a run or a cell came to its end, whatever it printed. */
bool has_finished(const json_t *item);
bool is_timed(const json_t *run);

/* The same text for a cell and all its runs, and for no others. The
 * result is from malloc. */
char *cell_key(const json_t *item);

/* "the growing heap", "a heap of 64M (2x)" */
struct phrase describe_heap(const json_t *item);
const char *describe_outcome(const json_t *item);

#endif
