/* examples/experiments/probe/main.c: runs a Scheme program unchanged, and writes what its collector
 * did as one association list. The program's own output is dropped.
 *
 *     probe [KEY=VALUE...] [OPTION...] FILE [ARG...]
 *
 * The options are those of midden that configure the heap. The keys are:
 *
 *     samples=N every=BYTES  stop after N samples, one after every so many bytes of allocation
 *     instrument=NAME        what a sample measures; see instruments.c
 *     window=BYTES           in its place: simulate the caches while the program allocates so much
 *     marking=1              simulate the caches in the marking phase of every pause
 *     collections=N          repeat the program until there have been N collections, and stop there
 *     touch=1                touch every page of a fixed heap before the clock starts
 */
#include "examples/experiments/probe/instruments.h"
#include "examples/experiments/probe/simulator.h"
#include "examples/experiments/probe/totals.h"
#include "gc/heap/heap.h"
#include "lisp/cli/options.h"
#include "lisp/cli/size.h"
#include "lisp/object/string.h"
#include "lisp/port/port.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct plan {
    instrument_function *instrument; /* or NULL */
    uint64_t samples, every, window, marking, collections, touch;
};

struct probe {
    struct plan plan;
    struct options options;
    FILE *report;
    struct gc_mutator *heap;
    double start;
    uint64_t samples_taken, window_start;
    struct totals totals;
};

static uint64_t allocated_bytes(const struct probe *probe)
{
    return gc_read_stats(probe->heap).allocated_bytes;
}

/* The samples are written as they are taken, so their list is still open. */
static noreturn void finish(const struct probe *probe, const char *outcome)
{
    FILE *report = probe->report;
    fprintf(report, ") (outcome . %s)", outcome);
    if (strcmp(outcome, "ok") == 0) {
        write_seconds(report, "seconds", gc_heap_seconds(probe->heap) - probe->start);
        write_count(report, "allocated", allocated_bytes(probe));
        write_totals(report, &probe->totals);
    }
    fputs(")\n", report);
    _exit(fclose(report) == 0 ? EXIT_SUCCESS : STATUS_ERROR);
}

/* ---- Watching -------------------------------------------------------------------------------- */

static void note_event(const struct gc_event *event, void *context)
{
    struct probe *probe = context;
    if (!gc_is_pause(event))
        return;
    add_to_totals(&probe->totals, probe->heap, event);
    tell_simulator_of_pause(event);
    if (probe->totals.all.count == probe->plan.collections)
        finish(probe, "ok");
}

static gc_sample_function take_sample;

static void await_next_sample(struct probe *probe)
{
    if (probe->samples_taken == probe->plan.samples)
        finish(probe, "ok");
    const uint64_t due = ++probe->samples_taken * probe->plan.every, now = allocated_bytes(probe);
    gc_sample_every(probe->heap, due > now ? due - now : 1, take_sample, probe);
}

static void close_window(struct gc_mutator *heap, void *context)
{
    (void)heap;
    struct probe *probe = context;
    stop_simulating("window", allocated_bytes(probe) - probe->window_start);
    await_next_sample(probe);
}

static void take_sample(struct gc_mutator *heap, void *context)
{
    struct probe *probe = context;
    if (probe->plan.window) {
        probe->window_start = allocated_bytes(probe);
        gc_sample_every(heap, probe->plan.window, close_window, probe);
        start_simulating();
        return;
    }
    if (probe->plan.instrument) {
        fputs(" (", probe->report);
        const enum gc_status status = probe->plan.instrument(heap, probe->report);
        fputc(')', probe->report);
        if (status != GC_OK)
            finish(probe, "failed");
    }
    await_next_sample(probe);
}

/* The papers time a warmed-up process. In a fresh one, a collector that uses all of its heap would
 * pay the system for more pages than one that reuses a nursery. Both regions are still all zeros.
 */
static void touch_pages(const struct gc_space *space, size_t bytes)
{
    const size_t blocks = gc_min(gc_blocks_for(bytes), space->capacity);
    memset((void *)space->base, 0, blocks * GC_BLOCK_BYTES);
    memset(gc_metadata_at(space->metadata, (void *)space->base), 0,
           blocks * GC_BLOCK_BYTES / GC_GRANULE_SIZE);
}

static enum gc_status start_watching(struct gc_mutator *heap, void *context)
{
    struct probe *probe = context;
    probe->heap = heap;
    if (probe->plan.touch)
        touch_pages(&heap->heap->space, probe->options.interpreter.heap.fixed_bytes);
    if (probe->plan.marking)
        simulate_all_marking();
    if (probe->plan.samples)
        await_next_sample(probe);
    probe->start = gc_heap_seconds(heap);
    const enum gc_status status = set_gc_options(&probe->options, heap);
    return status == GC_OK ? gc_add_listener(heap, note_event, probe) : status;
}

/* ---- Running --------------------------------------------------------------------------------- */

static void run_program(struct midden *vm, void *context)
{
    const struct probe *probe = context;
    const value name = string_from_c(vm, probe->options.program);
    const value text = read_source_file(vm, probe->options.program);
    struct list_builder words = EMPTY_LIST_BUILDER;
    list_add(vm, &words, name);
    for (char *const *argument = probe->options.arguments; *argument; argument++)
        list_add(vm, &words, string_from_c(vm, *argument));
    vm->roots[ROOT_COMMAND_LINE] = words.first;
    do
        run_source(vm, name, text, RUN_PROGRAM);
    while (probe->plan.collections > 0);
}

/* What follows `key`, if the word starts with that; else NULL. */
static const char *after(const char *key, const char *word)
{
    return strncmp(word, key, strlen(key)) == 0 ? word + strlen(key) : NULL;
}

static bool add_to_plan(struct plan *plan, const char *word)
{
    const struct {
        const char *key;
        uint64_t *count;
    } counts[] = {
        {"samples=", &plan->samples},         {"every=", &plan->every},
        {"window=", &plan->window},           {"marking=", &plan->marking},
        {"collections=", &plan->collections}, {"touch=", &plan->touch},
    };
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        if (after(counts[i].key, word))
            return parse_count(after(counts[i].key, word), counts[i].count);
    const char *name = after("instrument=", word);
    plan->instrument = name ? find_instrument(name) : NULL;
    return plan->instrument != NULL;
}

static bool parse_call(struct probe *probe, int argc, char **argv)
{
    for (; argc > 1 && !is_option(argv[1]) && strchr(argv[1], '='); argc--, argv++)
        if (!add_to_plan(&probe->plan, argv[1]))
            return false;
    probe->options = parse_options(argc, argv);
    return probe->options.program != NULL;
}

int main(int argc, char **argv)
{
    static struct probe probe;
    if (!parse_call(&probe, argc, argv)) {
        fputs("usage: probe [KEY=VALUE...] [OPTION...] FILE [ARG...]\n", stderr);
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
