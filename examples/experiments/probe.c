/* examples/experiments/probe.c: runs a Scheme program unchanged, and writes what its collector did
 * as one association list. The program's own output is dropped.
 *
 *     probe INSTRUMENT INTERVAL MOST-BYTES COLLECTIONS [OPTION...] FILE
 *
 * The instrument, or `none`, samples the heap after every INTERVAL bytes of allocation. Unless they
 * are 0, the run ends after MOST-BYTES, and the program is repeated until there were COLLECTIONS.
 * The options are those of midden that configure the heap.
 */
#include "examples/experiments/instruments.h"
#include "gc/events.h"
#include "lisp/cli/options.h"
#include "lisp/cli/size.h"
#include "lisp/object/string.h"
#include "lisp/port/port.h"

#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MOST_FIGURES = 16,
    PLAN_WORDS = 4,
};

struct totals {
    uint64_t count, after_bytes, pinned_objects;
    double seconds, longest;
    double phase_seconds[GC_PHASE_LIMIT];
};

struct figure {
    const char *name;
    uint64_t greatest;
};

struct probe {
    struct options options;
    instrument_function *instrument; /* or NULL */
    uint64_t interval, most_bytes, collections;

    FILE *report;
    struct gc_mutator *heap;
    struct totals ordinary, full, all;
    struct figure figures[MOST_FIGURES];
    uint64_t peak_live;
};

/* ---- The report ---------------------------------------------------------------------------- */

static void write_totals(FILE *report, const char *kind, const struct totals *totals)
{
    fprintf(report,
            " (%s (count . %" PRIu64 ") (after . %" PRIu64 ") (pinned . %" PRIu64
            ") (seconds . %g) (longest . %g) (phases",
            kind, totals->count, totals->after_bytes, totals->pinned_objects, totals->seconds,
            totals->longest);
    for (enum gc_phase phase = 0; phase < (enum gc_phase)GC_PHASE_LIMIT; phase++)
        if (totals->phase_seconds[phase] > 0)
            fprintf(report, " (%s . %g)", gc_phase_name(phase), totals->phase_seconds[phase]);
    fputs("))", report);
}

/* The samples are written as they are taken, so their list is still open. */
static noreturn void finish(const struct probe *probe, const char *outcome)
{
    FILE *report = probe->report;
    fprintf(report, ") (outcome . %s)", outcome);
    if (strcmp(outcome, "ok") == 0) {
        fprintf(report, " (seconds . %g) (allocated . %" PRIu64 ") (peak-live . %" PRIu64 ")",
                gc_heap_seconds(probe->heap), gc_read_stats(probe->heap).allocated_bytes,
                probe->peak_live);
        write_totals(report, "ordinary", &probe->ordinary);
        write_totals(report, "full", &probe->full);
        write_totals(report, "all", &probe->all);
        fputs(" (figures", report);
        for (size_t i = 0; i < MOST_FIGURES && probe->figures[i].name; i++)
            fprintf(report, " (%s . %" PRIu64 ")", probe->figures[i].name,
                    probe->figures[i].greatest);
        fputc(')', report);
    }
    fputs(")\n", report);
    _exit(fclose(report) == 0 ? EXIT_SUCCESS : STATUS_ERROR);
}

/* ---- Watching ------------------------------------------------------------------------------ */

static void add_pause(struct totals *totals, const struct gc_event *pause)
{
    totals->count++;
    totals->after_bytes += pause->after_bytes;
    totals->pinned_objects += pause->pinned_objects;
    totals->seconds += pause->seconds;
    totals->longest = fmax(totals->longest, pause->seconds);
    for (size_t phase = 0; phase < GC_PHASE_LIMIT; phase++)
        totals->phase_seconds[phase] += pause->phase_seconds[phase];
}

static void note_figure(const char *name, uint64_t amount, void *context)
{
    struct probe *probe = context;
    for (struct figure *figure = probe->figures; figure < probe->figures + MOST_FIGURES; figure++)
        if (!figure->name || strcmp(figure->name, name) == 0) {
            *figure = (struct figure){name, amount > figure->greatest ? amount : figure->greatest};
            return;
        }
}

static void note_event(const struct gc_event *event, void *context)
{
    struct probe *probe = context;
    if (!gc_is_pause(event))
        return;
    add_pause(&probe->all, event);
    add_pause(event->kind == GC_EVENT_ORDINARY ? &probe->ordinary : &probe->full, event);
    if (event->kind != GC_EVENT_ORDINARY && event->after_bytes > probe->peak_live)
        probe->peak_live = event->after_bytes;
    gc_each_collector_figure(probe->heap, note_figure, probe);
    if (probe->all.count == probe->collections)
        finish(probe, "ok");
}

static void take_sample(struct gc_mutator *heap, void *context)
{
    const struct probe *probe = context;
    if (probe->instrument) {
        fputs(" (", probe->report);
        const enum gc_status status = probe->instrument(heap, probe->report);
        fputc(')', probe->report);
        if (status != GC_OK)
            finish(probe, "failed");
    }
    if (probe->most_bytes && gc_read_stats(heap).allocated_bytes >= probe->most_bytes)
        finish(probe, "ok");
}

static enum gc_status start_watching(struct gc_mutator *heap, void *context)
{
    struct probe *probe = context;
    probe->heap = heap;
    if (probe->instrument || probe->most_bytes)
        gc_sample_every(heap, probe->instrument ? probe->interval : probe->most_bytes, take_sample,
                        probe);
    const enum gc_status status = set_gc_options(&probe->options, heap);
    return status == GC_OK ? gc_add_listener(heap, note_event, probe) : status;
}

/* ---- Running ------------------------------------------------------------------------------- */

static void run_program(struct midden *vm, void *context)
{
    const struct probe *probe = context;
    const value name = string_from_c(vm, probe->options.program);
    const value text = read_source_file(vm, probe->options.program);
    vm->roots[ROOT_COMMAND_LINE] = list1(vm, name);
    do
        run_source(vm, name, text, RUN_PROGRAM);
    while (probe->collections > 0);
}

static bool parse_plan(struct probe *probe, int argc, char **argv)
{
    if (argc <= PLAN_WORDS + 1 || !parse_count(argv[2], &probe->interval) ||
        !parse_count(argv[3], &probe->most_bytes) || !parse_count(argv[4], &probe->collections))
        return false;
    probe->instrument = find_instrument(argv[1]);
    probe->options = parse_options(argc - PLAN_WORDS, argv + PLAN_WORDS);
    return probe->options.program && (probe->instrument || strcmp(argv[1], "none") == 0);
}

int main(int argc, char **argv)
{
    static struct probe probe;
    if (!parse_plan(&probe, argc, argv)) {
        fputs("usage: probe INSTRUMENT INTERVAL MOST-BYTES COLLECTIONS [OPTION...] FILE\n", stderr);
        return STATUS_WRONG_CALL;
    }
    probe.report = fdopen(dup(STDOUT_FILENO), "w");
    if (!probe.report || dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO) < 0) {
        perror("probe");
        return STATUS_ERROR;
    }
    fputs("((samples", probe.report);

    struct interpreter_config *config = &probe.options.interpreter;
    config->image = &midden_boot_image;
    config->heap.on_start = start_watching;
    config->heap.start_context = &probe;
    struct midden *vm;
    if (interpreter_create(config, &vm) != GC_OK)
        finish(&probe, "failed");
    if (try_call(vm, run_program, &probe) == UNWIND_NONE)
        finish(&probe, "ok");
    finish(&probe,
           is_error_of_kind(vm->roots[ROOT_RAISED], ERROR_MEMORY) ? "out-of-memory" : "failed");
}
