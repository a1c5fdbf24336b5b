#include "lisp/lab/least_heap.h"

#include "lisp/cli/options.h"
#include "lisp/cli/size.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/process.h"
#include "lisp/lab/results.h"

#include <math.h>

enum {
    BLOCK_BYTES = 32 * 1024,
    PRECISION_PERCENT = 3,
    /* Just above its limit a collector may crawl. It gets this many times as long as the program
     * takes in the growing heap, and a few seconds more. */
    SLOWDOWN_ALLOWED = 30,
    EXTRA_SECONDS = 5,
};

uint64_t multiple_of_heap(uint64_t least, double multiple)
{
    const double bytes = ceil((double)least * multiple / BLOCK_BYTES) * BLOCK_BYTES;
    return (uint64_t)fmax(bytes, LEAST_HEAP_BYTES);
}

static json_t *probe(struct runner *runner, const struct trial *trial)
{
    snprintf(runner->progress.task, sizeof runner->progress.task,
             "searching for the least heap: %s, %s", trial->collector,
             trial->heap ? format_size(trial->heap).text : "grow");
    return run_trial(runner, trial, false);
}

static bool fits(struct runner *runner, struct trial trial, uint64_t heap)
{
    trial.heap = heap;
    json_t *const run = probe(runner, &trial);
    const bool has_fitted = has_finished(run);
    json_decref(run);
    return has_fitted;
}

/* The greatest heap that counts as smaller than `heap`. */
static uint64_t step_below(uint64_t heap)
{
    return (heap - heap * PRECISION_PERCENT / 100 - 1) / BLOCK_BYTES * BLOCK_BYTES;
}

static uint64_t bisect(struct runner *runner, struct trial trial, uint64_t too_small,
                       uint64_t enough)
{
    while (too_small < step_below(enough) && !is_asked_to_stop()) {
        const uint64_t middle = (too_small + enough) / 2 / BLOCK_BYTES * BLOCK_BYTES;
        if (fits(runner, trial, middle))
            enough = middle;
        else
            too_small = middle;
    }
    return enough;
}

/* Sets the trial's timeout, for the other collectors too. Returns 0 if nothing fits. */
static uint64_t search_afresh(struct runner *runner, struct trial *trial)
{
    json_t *const run = probe(runner, trial);
    const uint64_t limit = has_finished(run) ? (uint64_t)amount_at(run, "max_heap") : 0;
    if (limit && trial->timeout == 0)
        trial->timeout = SLOWDOWN_ALLOWED * amount_at(run, "seconds") + EXTRA_SECONDS;
    json_decref(run);
    uint64_t too_small = LEAST_HEAP_BYTES - BLOCK_BYTES;
    for (uint64_t heap = LEAST_HEAP_BYTES; too_small < limit && limit > 0; heap *= 2) {
        if (fits(runner, *trial, heap))
            return bisect(runner, *trial, too_small, heap);
        too_small = heap;
    }
    return 0;
}

/* `copy` may fit a heap only by ceasing to copy. */
static void remark_on_lack_of_room(struct runner *runner, const struct trial *trial,
                                   json_t *results)
{
    json_t *const run = probe(runner, trial);
    if (amount_at(run, "without_room") > 0)
        add_remark(results,
                   formatted("In the least heap, %s had too little room to copy in %.0f of "
                             "%.0f collections. Copying needs more memory than that, as "
                             "semispace would show.",
                             trial->collector, amount_at(run, "without_room"),
                             amount_at(run, "collections")));
    json_decref(run);
}

uint64_t find_least_heap(struct runner *runner, json_t *results)
{
    const struct words *const collectors = &runner->request->collectors;
    struct trial trial = {.timeout = runner->request->timeout};
    const char *leanest = NULL;
    uint64_t least = 0;
    for (size_t i = 0; i < collectors->count; i++) {
        trial.collector = collectors->items[i];
        uint64_t found = 0;
        /* One run shows that a collector does no better than those before it. */
        if (!least)
            found = search_afresh(runner, &trial);
        else if (least > LEAST_HEAP_BYTES && fits(runner, trial, step_below(least)))
            found = bisect(runner, trial, LEAST_HEAP_BYTES - BLOCK_BYTES, step_below(least));
        if (found) {
            least = found;
            leanest = trial.collector;
        }
    }
    if (is_asked_to_stop())
        return 0;
    if (least) {
        set_count(results, "least_heap", least);
        add_remark(results, formatted("The least heap in which a collector (%s) runs the program "
                                      "is %s, to within %d%%.",
                                      leanest, format_size(least).text, PRECISION_PERCENT));
        trial.collector = leanest;
        trial.heap = least;
        remark_on_lack_of_room(runner, &trial, results);
    } else {
        add_remark(results, formatted("There is no least heap, since no collector ran the program "
                                      "to its end. The growing heap stands in for its multiples."));
    }
    return least;
}
