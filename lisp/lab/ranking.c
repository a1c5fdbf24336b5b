#include "lisp/lab/ranking.h"

#include "lisp/lab/bytes.h"
#include "lisp/lab/results.h"
#include "lisp/lab/statistics.h"

#include <math.h>
#include <stdlib.h>

enum {
    FALSE_DISCOVERY_PERCENT = 5
};

struct entry {
    json_t *cell;
    size_t place; /* before sorting */
    double heap;  /* infinite if it grows */
    bool is_ranked;
    struct sample times;
};

static struct entry make_entry(json_t *cell, size_t place)
{
    const double runs = amount_at(cell, "runs"), heap = amount_at(cell, "heap");
    const struct sample times = {
        .count = (size_t)runs,
        .mean = amount_at(cell, "seconds"),
        .squares = pow(amount_at(cell, "seconds_deviation"), 2) * (runs - 1),
    };
    return (struct entry){cell, place, heap > 0 ? heap : INFINITY, text_is(cell, "outcome", "ok"),
                          times};
}

static int by_heap_and_time(const void *first, const void *second)
{
    const struct entry *a = first, *b = second;
    if (a->heap != b->heap)
        return a->heap < b->heap ? -1 : 1;
    if (a->is_ranked != b->is_ranked)
        return a->is_ranked ? -1 : 1;
    if (a->is_ranked && a->times.mean != b->times.mean)
        return a->times.mean < b->times.mean ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static bool can_be_tested(const struct entry *a, const struct entry *b)
{
    return a->times.count > 1 && b->times.count > 1;
}

/* All pairs are tested, and not only those with the best, since the data chose the best. */
static void find_noise(const struct entry *entries, size_t count)
{
    double *const p_values = need(calloc(count * count, sizeof *p_values));
    size_t tests = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t j = i + 1; j < count; j++)
            if (can_be_tested(&entries[i], &entries[j]))
                p_values[tests++] = welch_p_value(&entries[i].times, &entries[j].times);
    const double threshold = discovery_threshold(p_values, tests, FALSE_DISCOVERY_PERCENT / 100.0);
    free(p_values);

    for (size_t i = 0; i < count; i++) {
        json_t *const alike = json_array();
        for (size_t j = 0; j < count; j++) {
            const struct entry *a = &entries[i < j ? i : j], *b = &entries[i < j ? j : i];
            if (i != j && can_be_tested(a, b) && welch_p_value(&a->times, &b->times) > threshold)
                json_array_append_new(alike, json_integer((json_int_t)j + 1));
        }
        const bool is_like_best = i == 0 || json_integer_value(json_array_get(alike, 0)) == 1;
        set_count(entries[i].cell, "rank", i + 1);
        json_object_set_new(entries[i].cell, "same_as", alike);
        json_object_set_new(entries[i].cell, "same_as_best", json_boolean(is_like_best));
    }
}

enum verdict {
    NOISE,
    SLOWER,
    UNTESTED,
};

static enum verdict verdict_on(const struct entry *entry, const struct entry *best)
{
    if (!can_be_tested(entry, best))
        return UNTESTED;
    return json_is_true(json_object_get(entry->cell, "same_as_best")) ? NOISE : SLOWER;
}

static void add_verdict(struct bytes *note, const struct entry *entries, size_t count,
                        enum verdict verdict)
{
    static const char *const endings[] = {
        [NOISE] = "is within the noise",
        [SLOWER] = "is more than noise",
        [UNTESTED] = "may be noise: one run cannot tell",
    };
    size_t total = 0, named = 0;
    for (size_t i = 1; i < count; i++)
        total += verdict_on(&entries[i], entries) == verdict;
    if (total == 0)
        return;
    add_text(note, " Its lead over ");
    if (total > 2 && total == count - 1)
        add_text(note, "all the others");
    else
        for (size_t i = 1; i < count; i++)
            if (verdict_on(&entries[i], entries) == verdict) {
                named++;
                add_text(note, "%s%s",
                         named == 1       ? ""
                         : named == total ? " and "
                                          : ", ",
                         text_at(entries[i].cell, "collector"));
            }
    add_text(note, " %s.", endings[verdict]);
}

/* Returns whether any difference was tested. */
static bool rank_heap(json_t *results, const struct entry *entries, size_t count)
{
    if (count > 0)
        find_noise(entries, count);
    if (count < 2)
        return false;
    struct bytes note = {0};
    add_text(&note, "In %s, %s took the least time.", describe_heap(entries->cell).text,
             text_at(entries->cell, "collector"));
    for (enum verdict verdict = NOISE; verdict <= UNTESTED; verdict++)
        add_verdict(&note, entries, count, verdict);
    add_note(results, note.data);
    size_t repeated = 0;
    for (size_t i = 0; i < count; i++)
        repeated += entries[i].times.count > 1;
    return repeated > 1;
}

void rank_cells(json_t *results)
{
    json_t *const cells = json_object_get(results, "cells");
    const size_t count = json_array_size(cells);
    struct entry *const entries = need(calloc(count + 1, sizeof *entries));
    for (size_t i = 0; i < count; i++)
        entries[i] = make_entry(json_incref(json_array_get(cells, i)), i);
    qsort(entries, count, sizeof *entries, by_heap_and_time);
    for (size_t i = 0; i < count; i++)
        json_array_set_new(cells, i, entries[i].cell);

    bool has_tested = false;
    for (size_t first = 0, end = 0; first < count; first = end) {
        size_t ranked = 0;
        for (; end < count && entries[end].heap == entries[first].heap; end++)
            ranked += entries[end].is_ranked;
        has_tested |= rank_heap(results, entries + first, ranked);
    }
    if (has_tested)
        add_note(results, formatted("Within the noise means that these runs do not tell two times "
                                    "apart (Welch's t-test, at a false discovery rate of %d%% in "
                                    "each heap). More runs show smaller differences.",
                                    FALSE_DISCOVERY_PERCENT));
    free(entries);
}
