#include "lisp/lab/agreement.h"

#include "lisp/lab/bytes.h"
#include "lisp/lab/results.h"

static bool has_output(const json_t *run)
{
    return has_finished(run) && text_at(run, "output_digest")[0];
}

static bool printed_the_same(const json_t *a, const json_t *b)
{
    return text_is(a, "output_digest", text_at(b, "output_digest"));
}

/* The first run with the output that most runs have, or NULL. */
static const json_t *usual_run(const json_t *runs)
{
    json_t *const votes = json_object();
    FOR_EACH (run, runs) {
        const char *const digest = text_at(run, "output_digest");
        set_count(votes, digest, amount_at(votes, digest) + 1);
    }
    const json_t *usual = NULL;
    double most = 0;
    FOR_EACH (run, runs) {
        const double count = amount_at(votes, text_at(run, "output_digest"));
        if (count > most) {
            most = count;
            usual = run;
        }
    }
    json_decref(votes);
    return usual;
}

static bool varies_within(const json_t *runs)
{
    const json_t *first = NULL;
    FOR_EACH (run, runs) {
        if (!has_output(run))
            continue;
        if (first && !printed_the_same(first, run))
            return true;
        first = run;
    }
    return false;
}

static int shown_length(const char *line)
{
    const size_t length = strcspn(line, "\n"), most = 60;
    return (int)(length < most ? length : most);
}

static void note_difference(json_t *results, const json_t *run, const json_t *usual)
{
    const char *const own = text_at(run, "output"), *const other = text_at(usual, "output");
    size_t at = 0, line = 1, line_start = 0;
    for (; own[at] && own[at] == other[at]; at++)
        if (own[at] == '\n') {
            line++;
            line_start = at + 1;
        }
    struct bytes note = {0};
    add_text(&note, "The output differs: %s in %s printed ", text_at(run, "collector"),
             describe_heap(run).text);
    const size_t from = at - line_start > 40 ? at - 20 : line_start;
    if (own[at] == other[at])
        add_text(&note, "something else than %s, after line %zu.", text_at(usual, "collector"),
                 line - 1);
    else
        add_text(&note, "\"%.*s\" in line %zu, where %s printed \"%.*s\".",
                 shown_length(own + from), own + from, line, text_at(usual, "collector"),
                 shown_length(other + from), other + from);
    add_note(results, note.data);
}

bool check_agreement(json_t *results, const json_t *groups)
{
    json_t *const checked = json_array();
    size_t varying_cells = 0, checked_cells = 0;
    FOR_EACH (runs, groups) {
        const size_t before = json_array_size(checked);
        FOR_EACH (run, runs)
            if (has_output(run))
                json_array_append(checked, run);
        checked_cells += json_array_size(checked) > before;
        varying_cells += varies_within(runs);
    }
    const json_t *const usual = usual_run(checked);
    const size_t count = json_array_size(checked);
    /* A program that prints its own timings is no fault of any collector. */
    const bool is_erratic = 2 * varying_cells > checked_cells;
    const json_t *odd = NULL;
    FOR_EACH (run, checked) {
        const bool differs = !printed_the_same(run, usual);
        set_text(run, "outcome", differs && !is_erratic ? "different-output" : "ok");
        if (differs && !odd)
            odd = run;
    }
    json_decref(checked);

    copy_member(results, usual, "output");
    if (odd)
        note_difference(results, odd, usual);
    else if (count > 1)
        add_note(results, formatted("All %zu runs that finished printed the same.", count));
    if (odd)
        add_note(results, formatted("%sIf the program is meant to print such things as timings, "
                                    "give --ignore-output.",
                                    is_erratic ? "It differs even between runs of one collector, "
                                                 "so none is marked for it. "
                                               : ""));
    return !odd;
}
