#include "examples/experiments/probe/instruments.h"

#include "examples/experiments/probe/simulator.h"
#include "examples/experiments/probe/totals.h"
#include "gc/inspect.h"

#include <limits.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEVELS_APART = 4,
    LEAST_SIMULATED_THREADS = 4,
    MOST_SIMULATED_THREADS = 32,
};

static enum gc_status sample_levels(struct gc_mutator *heap, FILE *report)
{
    static const char *const keys[LEVELS_APART + 1] = {"level-0", "level-1", "level-2", "level-3",
                                                       "deeper"};
    struct gc_garbage_levels garbage;
    const enum gc_status status = gc_measure_garbage_levels(heap, &garbage);
    uint64_t objects[LEVELS_APART + 1] = {0}, dead = garbage.cyclic.objects;
    for (size_t level = 0; level < garbage.level_count; level++) {
        objects[level < LEVELS_APART ? level : LEVELS_APART] += garbage.levels[level].objects;
        dead += garbage.levels[level].objects;
    }
    free(garbage.levels);
    for (size_t level = 0; level <= LEVELS_APART; level++)
        write_count(report, keys[level], objects[level]);
    write_count(report, "cyclic", garbage.cyclic.objects);
    write_count(report, "dead", dead);
    return status;
}

/* The heap must have ambiguous frames. */
static enum gc_status sample_conservatism(struct gc_mutator *heap, FILE *report)
{
    struct gc_conservatism price, with_precise_frames;
    struct gc_page_pinning pages;
    const enum gc_status status = gc_measure_page_pinning(heap, &price, &pages);
    const struct gc_option *frames = gc_find_option("frames");
    const int64_t setting = gc_get_option(heap, frames);
    gc_set_option(heap, frames, 0);
    const enum gc_status second_status = gc_measure_conservatism(heap, &with_precise_frames);
    gc_set_option(heap, frames, setting);

    write_count(report, "ambiguous-roots", price.ambiguous_roots);
    write_count(report, "accepted-roots", price.accepted_roots);
    write_count(report, "pinned-objects", price.pinned.objects - pages.large.objects);
    write_count(report, "pinned-bytes", price.pinned.bytes - pages.large.bytes);
    write_count(report, "pinned-lines", price.pinned_lines - pages.large_lines);
    write_count(report, "pinned-pages", pages.pinned_pages - pages.large_pages);
    write_count(report, "neighbours", pages.neighbours.objects);
    write_count(report, "live-objects", price.live.objects);
    write_count(report, "live-bytes", price.live.bytes);
    write_count(report, "precise-live-bytes", with_precise_frames.live.bytes);
    write_count(report, "precise-pinned-objects", with_precise_frames.pinned.objects);
    write_count(report, "c-stack-bytes", with_precise_frames.retained.bytes);
    return status == GC_OK ? second_status : status;
}

static enum gc_status sample_replay(struct gc_mutator *heap, FILE *report)
{
    struct gc_replay replay;
    const enum gc_status status = gc_replay(heap, &replay);
    for (enum gc_replay_scenario scenario = 0; scenario < GC_REPLAY_SCENARIOS; scenario++)
        write_seconds(report, gc_scenario_name(scenario), replay.node.seconds[scenario]);
    write_count(report, "nodes", replay.node.entries);
    write_count(report, "edges", replay.edge.entries);
    write_count(report, "bytes", replay.bytes);
    return status;
}

static enum gc_status time_design(struct gc_mutator *heap, FILE *report,
                                  struct gc_marking_design design)
{
    struct gc_marking_times times;
    const enum gc_status status = gc_time_marking(heap, &design, &times);
    fprintf(report, " ((%s %s %s %zu)", design.marks_in_headers ? "header" : "side",
            design.atomic_marks ? "atomic" : "plain", design.stacks_edges ? "edge" : "node",
            design.prefetch_distance);
    write_seconds(report, "loop", times.loop_seconds);
    write_seconds(report, "mark", times.mark_seconds);
    write_seconds(report, "alone", times.alone_seconds);
    write_count(report, "with-headers", times.objects_with_headers);
    fputc(')', report);
    return status;
}

/* Each trial takes and frees a large buffer to flush the caches with, and fresh pages are slow. */
static void keep_freed_memory(void)
{
#ifdef M_MMAP_MAX
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
#endif
}

/* The replay, and then each design of the marking loop. */
static enum gc_status sample_designs(struct gc_mutator *heap, FILE *report)
{
    static const size_t distances[] = {0, 4, 8, 32};
    keep_freed_memory();
    enum gc_status status = sample_replay(heap, report);
    for (int headers = 0; headers <= 1 && status == GC_OK; headers++) {
        status = time_design(heap, report, (struct gc_marking_design){headers, true, false, 0});
        for (int edges = 0; edges <= 1; edges++)
            for (size_t i = 0; i < sizeof distances / sizeof *distances && status == GC_OK; i++)
                status = time_design(
                    heap, report, (struct gc_marking_design){headers, false, edges, distances[i]});
    }
    return status;
}

/* For the simulator: the replay in node order, and marks alone at the side and in headers. */
static enum gc_status sample_replay_misses(struct gc_mutator *heap, FILE *report)
{
    static const char *scenarios[GC_REPLAY_SCENARIOS];
    for (enum gc_replay_scenario scenario = 0; scenario < GC_REPLAY_SCENARIOS; scenario++)
        scenarios[scenario] = gc_scenario_name(scenario);
    simulate_timed_stretches(scenarios, GC_REPLAY_SCENARIOS);
    enum gc_status status = sample_replay(heap, report);

    /* A design is timed as a loop, as the scenario `mark`, and then with its marks alone. */
    static const char *const parts[2][3] = {{NULL, NULL, "side"}, {NULL, NULL, "header"}};
    for (int headers = 0; headers <= 1 && status == GC_OK; headers++) {
        simulate_timed_stretches(parts[headers], sizeof *parts / sizeof **parts);
        status = time_design(heap, report, (struct gc_marking_design){.marks_in_headers = headers});
    }
    return status;
}

static enum gc_status sample_schedule(struct gc_mutator *heap, FILE *report)
{
    for (size_t threads = LEAST_SIMULATED_THREADS; threads <= MOST_SIMULATED_THREADS;
         threads *= 2) {
        struct gc_simulation simulation;
        const enum gc_status status = gc_simulate_marking(heap, threads, &simulation);
        if (status != GC_OK)
            return status;
        fprintf(report, " (%zu", threads);
        write_count(report, "work", simulation.stealing.work);
        write_count(report, "span", simulation.stealing.span);
        fputc(')', report);
    }
    return GC_OK;
}

instrument_function *find_instrument(const char *name)
{
    static const struct {
        const char *name;
        instrument_function *sample;
    } instruments[] = {
        {"levels", sample_levels},     {"conservatism", sample_conservatism},
        {"designs", sample_designs},   {"replay-misses", sample_replay_misses},
        {"schedule", sample_schedule},
    };
    for (size_t i = 0; i < sizeof instruments / sizeof *instruments; i++)
        if (strcmp(instruments[i].name, name) == 0)
            return instruments[i].sample;
    return NULL;
}
