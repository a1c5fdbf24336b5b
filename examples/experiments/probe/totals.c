#include "examples/experiments/probe/totals.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static void add_pause(struct pauses *pauses, const struct gc_event *pause)
{
    pauses->count++;
    pauses->before_bytes += pause->before_bytes;
    pauses->after_bytes += pause->after_bytes;
    pauses->pinned_objects += pause->pinned_objects;
    pauses->moved_objects += pause->moved_objects;
    pauses->seconds += pause->seconds;
    pauses->longest = fmax(pauses->longest, pause->seconds);
    for (size_t phase = 0; phase < GC_PHASE_LIMIT; phase++)
        pauses->phase_seconds[phase] += pause->phase_seconds[phase];
}

static void note_figure(const char *name, uint64_t amount, void *context)
{
    struct figure *figures = context;
    for (struct figure *figure = figures; figure < figures + MOST_FIGURES; figure++) {
        if (!figure->name)
            *figure = (struct figure){name, amount, amount};
        if (strcmp(figure->name, name) == 0) {
            figure->least = amount < figure->least ? amount : figure->least;
            figure->greatest = amount > figure->greatest ? amount : figure->greatest;
            return;
        }
    }
}

void add_to_totals(struct totals *totals, const struct gc_mutator *heap,
                   const struct gc_event *pause)
{
    const bool is_ordinary = pause->kind == GC_EVENT_ORDINARY;
    add_pause(&totals->all, pause);
    add_pause(is_ordinary ? &totals->ordinary : &totals->full, pause);
    if (!is_ordinary && pause->after_bytes > totals->peak_live)
        totals->peak_live = pause->after_bytes;
    gc_each_collector_figure(heap, note_figure, totals->figures);
}

void write_count(FILE *report, const char *key, uint64_t count)
{
    fprintf(report, " (%s . %" PRIu64 ")", key, count);
}

void write_seconds(FILE *report, const char *key, double seconds)
{
    fprintf(report, " (%s . %g)", key, seconds);
}

static void write_pauses(FILE *report, const char *kind, const struct pauses *pauses)
{
    fprintf(report, " (%s", kind);
    write_count(report, "count", pauses->count);
    write_count(report, "before", pauses->before_bytes);
    write_count(report, "after", pauses->after_bytes);
    write_count(report, "pinned", pauses->pinned_objects);
    write_count(report, "moved", pauses->moved_objects);
    write_seconds(report, "seconds", pauses->seconds);
    write_seconds(report, "longest", pauses->longest);
    fputs(" (phases", report);
    for (enum gc_phase phase = 0; phase < (enum gc_phase)GC_PHASE_LIMIT; phase++)
        if (pauses->phase_seconds[phase] > 0)
            write_seconds(report, gc_phase_name(phase), pauses->phase_seconds[phase]);
    fputs("))", report);
}

void write_totals(FILE *report, const struct totals *totals)
{
    write_count(report, "peak-live", totals->peak_live);
    write_pauses(report, "ordinary", &totals->ordinary);
    write_pauses(report, "full", &totals->full);
    write_pauses(report, "all", &totals->all);
    fputs(" (figures", report);
    for (size_t i = 0; i < MOST_FIGURES && totals->figures[i].name; i++) {
        fprintf(report, " (%s", totals->figures[i].name);
        write_count(report, "least", totals->figures[i].least);
        write_count(report, "greatest", totals->figures[i].greatest);
        fputc(')', report);
    }
    fputc(')', report);
}
