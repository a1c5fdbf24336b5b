#include "lisp/lab/table.h"

#include "lisp/cli/size.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/messages.h"
#include "lisp/lab/results.h"

#include <stdlib.h>

enum {
    NOTE_WIDTH = 100
};

static void print_time(FILE *file, const json_t *cell, const char *key)
{
    const json_t *const seconds = json_object_get(cell, key);
    fprintf(file, " %8s", seconds ? format_seconds(amount_of(seconds)).text : "-");
}

/* "1-3,5" */
static void print_ranks_alike(FILE *file, const json_t *cell)
{
    const json_t *const ranks = json_object_get(cell, "same_as");
    double previous = -1;
    for (size_t i = 0; i < json_array_size(ranks); i++) {
        const double rank = amount_of(json_array_get(ranks, i));
        if (rank != previous + 1)
            fprintf(file, "%s%.0f", i == 0 ? "  " : ",", rank);
        else if (amount_of(json_array_get(ranks, i + 1)) != rank + 1)
            fprintf(file, "-%.0f", rank);
        previous = rank;
    }
}

static void print_figures(FILE *file, const json_t *cell)
{
    const double seconds = amount_at(cell, "seconds");
    char spread[32] = "-";
    if (amount_at(cell, "runs") > 1 && seconds > 0)
        snprintf(spread, sizeof spread, "%.1f%%",
                 100 * amount_at(cell, "seconds_deviation") / seconds);
    print_time(file, cell, "seconds");
    fprintf(file, " %6s", spread);
    print_time(file, cell, "gc_seconds");
    fprintf(file, " %7.0f", amount_at(cell, "collections"));
    print_time(file, cell, "pause_median");
    print_time(file, cell, "pause_p99");
    print_time(file, cell, "pause_max");
    fprintf(file, " %7s", format_size((uint64_t)amount_at(cell, "peak_resident")).text);
    print_ranks_alike(file, cell);
}

static void print_row(FILE *file, const json_t *cell, int name_width)
{
    if (json_object_get(cell, "rank"))
        fprintf(file, "%2.0f ", amount_at(cell, "rank"));
    else
        fputs(" ! ", file);
    const char *const name = text_at(cell, "collector");
    put_harmlessly(name, file);
    fprintf(file, "%*s", name_width - (int)strlen(name), "");
    if (has_finished(cell))
        print_figures(file, cell);
    if (!text_is(cell, "outcome", "ok")) {
        fputs("  ", file);
        put_harmlessly(describe_outcome(cell), file);
    }
    if (text_is(cell, "outcome", "error") && text_at(cell, "message")[0]) {
        fputs(": ", file);
        put_harmlessly(text_at(cell, "message"), file);
    }
    fputc('\n', file);
}

static void print_heading(FILE *file, const json_t *cell, int name_width)
{
    static const char columns[] = "   %-*s %8s %6s %8s %7s %8s %8s %8s %7s  %s\n";
    fputs("In ", file);
    put_harmlessly(describe_heap(cell).text, file);
    fputs(":\n", file);
    fprintf(file, columns, name_width, "", "total", "", "time", "collec-", "median", "p99",
            "longest", "peak", "within");
    fprintf(file, columns, name_width, "collector", "time", "spread", "in gc", "tions", "pause",
            "pause", "pause", "memory", "noise of");
}

static void print_wrapped(FILE *file, const char *text)
{
    while (*text) {
        size_t length = strlen(text);
        const char *const space = length > NOTE_WIDTH ? memrchr(text, ' ', NOTE_WIDTH + 1) : NULL;
        if (space)
            length = (size_t)(space - text);
        char *const line = need(strndup(text, length));
        put_harmlessly(line, file);
        free(line);
        fputs(space ? "\n  " : "\n", file);
        text += length + (space != NULL);
    }
}

void print_table(FILE *file, const json_t *results)
{
    const json_t *const cells = json_object_get(results, "cells");
    int name_width = sizeof "collector" - 1;
    FOR_EACH (cell, cells) {
        const int width = (int)strlen(text_at(cell, "collector"));
        name_width = width > name_width ? width : name_width;
    }
    const json_t *previous = NULL;
    FOR_EACH (cell, cells) {
        if (!previous || amount_at(previous, "heap") != amount_at(cell, "heap")) {
            fputs(previous ? "\n" : "", file);
            print_heading(file, cell, name_width);
        }
        print_row(file, cell, name_width);
        previous = cell;
    }
    fputc('\n', file);
    const json_t *const notes = json_object_get(results, "notes");
    FOR_EACH (note, notes)
        print_wrapped(file, json_string_value(note));
}
