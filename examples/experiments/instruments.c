#include "examples/experiments/instruments.h"

#include "gc/inspect.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEVELS_APART = 4,
    LEAST_SIMULATED_THREADS = 4,
    MOST_SIMULATED_THREADS = 32,
};

static void write_count(FILE *report, const char *key, uint64_t count)
{
    fprintf(report, "(%s . %" PRIu64 ")", key, count);
}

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

static enum gc_status sample_conservatism(struct gc_mutator *heap, FILE *report)
{
    struct gc_conservatism price;
    const enum gc_status status = gc_measure_conservatism(heap, &price);
    write_count(report, "ambiguous-roots", price.ambiguous_roots);
    write_count(report, "accepted-roots", price.accepted_roots);
    write_count(report, "pinned-objects", price.pinned.objects);
    write_count(report, "pinned-lines", price.pinned_lines);
    write_count(report, "pinned-blocks", price.pinned_blocks);
    write_count(report, "live-bytes", price.live.bytes);
    write_count(report, "retained-bytes", price.retained.bytes);
    return status;
}

static enum gc_status sample_replay(struct gc_mutator *heap, FILE *report)
{
    struct gc_replay replay;
    const enum gc_status status = gc_replay(heap, &replay);
    for (enum gc_replay_scenario scenario = 0; scenario < GC_REPLAY_SCENARIOS; scenario++)
        fprintf(report, "(%s . %g)", gc_scenario_name(scenario), replay.node.seconds[scenario]);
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
        fprintf(report, "(%zu ", threads);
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
        {"levels", sample_levels},
        {"conservatism", sample_conservatism},
        {"replay", sample_replay},
        {"schedule", sample_schedule},
    };
    for (size_t i = 0; i < sizeof instruments / sizeof *instruments; i++)
        if (strcmp(instruments[i].name, name) == 0)
            return instruments[i].sample;
    return NULL;
}
