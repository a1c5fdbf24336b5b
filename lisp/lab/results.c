#include "lisp/lab/results.h"

#include "lisp/cli/size.h"
#include "lisp/lab/agreement.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/ranking.h"
#include "lisp/lab/statistics.h"

#include <stdlib.h>

json_t *new_results(void)
{
    return json_pack("{ss si ss ss s[] s[] s{} sb s[] s[] s[] s[]}", "format", RESULTS_FORMAT,
                     "version", RESULTS_VERSION, "midden", MIDDEN_VERSION, "program", "",
                     "arguments", "options", "machine", "interrupted", false, "remarks", "notes",
                     "cells", "runs");
}

static void add_sentence(json_t *sentences, char *sentence_to_free)
{
    json_t *const sentence = json_from_text(sentence_to_free);
    free(sentence_to_free);
    bool is_new = true;
    FOR_EACH (other, sentences)
        is_new &= !json_equal(other, sentence);
    if (is_new)
        json_array_append(sentences, sentence);
    json_decref(sentence);
}

void add_remark(json_t *results, char *sentence_to_free)
{
    add_sentence(json_object_get(results, "remarks"), sentence_to_free);
}

void add_note(json_t *results, char *sentence_to_free)
{
    add_sentence(json_object_get(results, "notes"), sentence_to_free);
}

bool has_finished(const json_t *item)
{
    return text_is(item, "outcome", "ok") || text_is(item, "outcome", "different-output");
}

bool is_timed(const json_t *run)
{
    return !json_is_false(json_object_get(run, "timed"));
}

char *cell_key(const json_t *item)
{
    return formatted("%.0f %s", amount_at(item, "heap"), text_at(item, "collector"));
}

struct phrase describe_heap(const json_t *item)
{
    struct phrase phrase = {"the growing heap"};
    const uint64_t bytes = (uint64_t)amount_at(item, "heap");
    const char *const label = text_at(item, "heap_label");
    if (bytes > 0)
        snprintf(phrase.text, sizeof phrase.text,
                 strchr(label, 'x') ? "a heap of %s (%.20s)" : "a heap of %s%.0s",
                 format_size(bytes).text, label);
    return phrase;
}

const char *describe_outcome(const json_t *item)
{
    static const char *const words[][2] = {
        {"error", "failed"},        {"out-of-memory", "out of memory"},
        {"timeout", "timed out"},   {"different-output", "printed something else"},
        {"cut-short", "cut short"},
    };
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (text_is(item, "outcome", words[i][0]))
            return words[i][1];
    return text_at(item, "outcome");
}

/* ---- Cells ----------------------------------------------------------------------------------- */

static struct sample sample_of(const json_t *runs, const char *key)
{
    struct sample sample = {0};
    FOR_EACH (run, runs)
        add_to_sample(&sample, amount_at(run, key));
    return sample;
}

void set_pause_figures(json_t *cell, const json_t *runs)
{
    size_t count = 0;
    FOR_EACH (run, runs)
        count += json_array_size(json_object_get(run, "pauses"));
    if (count == 0)
        return;
    double *const lengths = need(calloc(count, sizeof *lengths)), *next = lengths;
    FOR_EACH (run, runs) {
        const json_t *const pauses = json_object_get(run, "pauses");
        FOR_EACH (length, pauses)
            *next++ = amount_of(length);
    }
    sort_numbers(lengths, count);
    set_real(cell, "pause_median", percentile(lengths, count, 50));
    set_real(cell, "pause_p99", percentile(lengths, count, 99));
    set_real(cell, "pause_max", lengths[count - 1]);
    free(lengths);
}

static void set_figures(json_t *cell, const json_t *runs)
{
    const struct sample times = sample_of(runs, "seconds");
    set_real(cell, "seconds", times.mean);
    set_real(cell, "seconds_low", times.least);
    set_real(cell, "seconds_high", times.greatest);
    set_real(cell, "seconds_deviation", standard_deviation(&times));
    set_real(cell, "gc_seconds", sample_of(runs, "gc_seconds").mean);
    set_count(cell, "collections", sample_of(runs, "collections").mean);
    set_pause_figures(cell, runs);
    set_count(cell, "peak_resident", sample_of(runs, "peak_resident").greatest);
}

/* A run that a kill cut short says nothing against its collector, so it marks a cell only if no
 * other run finished. */
static const json_t *deciding_run(const json_t *runs)
{
    const json_t *deciding = json_array_get(runs, 0);
    FOR_EACH (run, runs) {
        if (text_is(run, "outcome", "ok"))
            deciding = run;
        else if (!text_is(run, "outcome", "cut-short") && !text_is(run, "outcome", "interrupted"))
            return run;
    }
    return deciding;
}

static void note_lack_of_room(json_t *results, const json_t *cell, const json_t *runs)
{
    size_t without_room = 0, collections = 0;
    FOR_EACH (run, runs) {
        without_room += (size_t)amount_at(run, "without_room");
        collections += (size_t)amount_at(run, "collections");
    }
    if (without_room > 0)
        add_note(results, formatted("In %s, %s had too little room to copy in %zu of %zu "
                                    "collections, and left the survivors in place or slid them. So "
                                    "its figures there are not those of a copying collector.",
                                    describe_heap(cell).text, text_at(cell, "collector"),
                                    without_room, collections));
}

static json_t *make_cell(json_t *results, const json_t *runs)
{
    json_t *const cell = json_object(), *const finished = json_array();
    static const char *const shared[] = {"collector", "heap", "heap_label", "outcome", "message"};
    for (size_t i = 0; i < COUNT_OF(shared); i++)
        copy_member(cell, deciding_run(runs), shared[i]);
    FOR_EACH (run, runs)
        if (has_finished(run))
            json_array_append(finished, run);
    const size_t count = json_array_size(finished);
    set_count(cell, "runs", count);
    if (has_finished(cell)) {
        set_figures(cell, finished);
        note_lack_of_room(results, cell, finished);
    }
    if (has_finished(cell) && count < json_array_size(runs))
        add_note(results, formatted("The figures of %s in %s leave out %zu of %zu runs, which "
                                    "were cut short.",
                                    text_at(cell, "collector"), describe_heap(cell).text,
                                    json_array_size(runs) - count, json_array_size(runs)));
    json_decref(finished);
    return cell;
}

/* An array with the timed runs of each cell. */
static json_t *group_runs(const json_t *runs)
{
    json_t *const groups = json_array(), *const by_key = json_object();
    FOR_EACH (run, runs) {
        if (!is_timed(run))
            continue;
        char *const key = cell_key(run);
        if (!json_object_get(by_key, key)) {
            json_object_set_new(by_key, key, json_array());
            json_array_append(groups, json_object_get(by_key, key));
        }
        json_array_append(json_object_get(by_key, key), run);
        free(key);
    }
    json_decref(by_key);
    return groups;
}

int summarise(json_t *results)
{
    json_t *const cells = json_object_get(results, "cells");
    json_t *const groups = group_runs(json_object_get(results, "runs"));
    if (json_is_true(json_object_get(results, "interrupted")))
        add_note(results, formatted("Interrupted: these are the results so far."));
    const bool outputs_agree = check_agreement(results, groups);
    FOR_EACH (runs, groups)
        json_array_append_new(cells, make_cell(results, runs));
    json_decref(groups);
    rank_cells(results);
    json_array_extend(json_object_get(results, "notes"), json_object_get(results, "remarks"));

    bool any_finished = false;
    FOR_EACH (cell, cells)
        any_finished |= has_finished(cell);
    return outputs_agree && any_finished ? EXIT_SUCCESS : STATUS_INCONCLUSIVE;
}
