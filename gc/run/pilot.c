/* gc/run/pilot.c: gathering the observations of `auto`, and putting its decisions in words. */
#include "gc/run/pilot.h"

#include <stdio.h>

#include "gc/observe/listeners.h"
#include "gc/run/runner.h"

enum {
    MOST_PATIENCE = 8,
    EARLY_HEAPS = 4,
    EARLY_BYTES = 128 << 20,
};

#define SURVIVAL_FADING 0.98

static enum gc_goal goal_of(const struct gc_heap *heap)
{
    return (enum gc_goal)gc_setting(heap, GC_GOAL);
}

static const struct gc_collector *chosen_collector(const struct gc_pilot *pilot)
{
    return gc_find_collector(gc_candidate_name(pilot->policy.current));
}

const struct gc_collector *gc_engage_pilot(struct gc_heap *heap, const struct gc_collector *named)
{
    struct gc_pilot *pilot = &gc_runner_of(heap)->pilot;
    *pilot = (struct gc_pilot){
        .policy = gc_first_policy(), .patience = 1, .stores_before = heap->watched_stores};
    heap->named = named;
    return named->is_automatic ? chosen_collector(pilot) : named;
}

/* ---- Observing ------------------------------------------------------------------------------- */

/* A collector without a nursery cannot tell new objects from old. So a ring of addresses covers the
 * allocation that a nursery would hold, and a collection shows how many are still in an object. The
 * steps between them are random, or they could keep time with a loop of the program. */
void gc_pilot_note_window(struct gc_heap *heap, struct gc_range window)
{
    struct gc_pilot *pilot = &gc_runner_of(heap)->pilot;
    pilot->windows++;
    if (heap->collector->has_nursery)
        return;
    for (; pilot->to_next_sample < gc_range_bytes(window); pilot->samples_taken++) {
        pilot->samples[pilot->samples_taken % GC_SURVIVAL_SAMPLES] =
            window.start + pilot->to_next_sample;
        const size_t nursery = gc_min(gc_young_bytes(heap), heap->sizing.room_bytes / 3);
        pilot->to_next_sample +=
            GC_GRANULE_SIZE + gc_mix_bits(heap->stats.allocated_bytes + pilot->samples_taken) %
                                  (2 * nursery / GC_SURVIVAL_SAMPLES + 1);
    }
    pilot->to_next_sample -= gc_range_bytes(window);
}

static double share(size_t part, size_t whole)
{
    return part >= whole ? part > 0 : (double)part / (double)whole;
}

static double sampled_survival(const struct gc_heap *heap)
{
    const struct gc_pilot *pilot = &gc_runner_of(heap)->pilot;
    const size_t sampled = gc_min(pilot->samples_taken, GC_SURVIVAL_SAMPLES);
    size_t survived = 0;
    for (size_t i = 0; i < sampled; i++)
        survived += gc_find_object(&heap->space, pilot->samples[i]) != NULL;
    return share(survived, sampled);
}

/* Objects that have slid tell nothing of what was at an address. The latest figure then stands, but
 * fades, so that a nursery gets another chance. */
static double survival(const struct gc_heap *heap, size_t allocated)
{
    if (heap->collector->has_nursery && heap->journal.pause.kind == GC_EVENT_ORDINARY)
        return share(heap->latest.young_survivor_bytes, allocated);
    const bool can_tell = !heap->collector->has_nursery && !heap->collector->moves_objects;
    return can_tell ? sampled_survival(heap) : SURVIVAL_FADING * gc_runner_of(heap)->pilot.survival;
}

/* In a fixed heap the building of data must soon end, so a switch for its sake could not pay. It is
 * over at the latest when the heap has been full. */
static bool is_early(const struct gc_heap *heap)
{
    return heap->sizing.fixed && !heap->stats.full_collections &&
           heap->stats.allocated_bytes <
               gc_min(EARLY_HEAPS * heap->sizing.limit * GC_BLOCK_BYTES, EARLY_BYTES);
}

static struct gc_observation observe(const struct gc_heap *heap)
{
    const struct gc_pilot *pilot = &gc_runner_of(heap)->pilot;
    const size_t allocated = heap->stats.allocated_bytes - pilot->allocated_before;
    const struct gc_event *pause = &heap->journal.pause;
    const bool was_full = pause->kind != GC_EVENT_ORDINARY;
    /* Nobody knows yet how much has died of what a partial collection kept: say half. */
    const size_t used = heap->latest.used_bytes;
    const size_t live = was_full ? used : gc_min(used, (pilot->live_bytes + used) / 2);
    return (struct gc_observation){
        .allocated = (double)allocated,
        .survival = survival(heap, allocated),
        .stores = (double)(heap->watched_stores - pilot->stores_before),
        .holes = (double)gc_excess(pilot->windows, gc_blocks_for(allocated)),
        .live = (double)live,
        .room = (double)gc_room_beside(heap, live),
        .nursery = (double)gc_young_bytes(heap),
        .pause_seconds = pause->seconds,
        .program_seconds = pause->start - pilot->resumed,
        .was_full = was_full,
        .was_imposed = pause->cause == GC_CAUSE_FINALIZERS || pause->cause == GC_CAUSE_RESIZE,
        .is_early = is_early(heap),
    };
}

void gc_pilot_note_pause(struct gc_heap *heap)
{
    struct gc_pilot *pilot = &gc_runner_of(heap)->pilot;
    if (heap->journal.pause.kind != GC_EVENT_ORDINARY) {
        pilot->live_bytes = heap->latest.used_bytes;
        pilot->patience =
            heap->finalizers.old_died ? 1 : gc_min(2 * pilot->patience, MOST_PATIENCE);
    }
    pilot->resumed = gc_heap_seconds(&heap->thread.mutator);
    pilot->allocated_before = heap->stats.allocated_bytes;
    pilot->stores_before = heap->watched_stores;
    pilot->windows = pilot->samples_taken = 0;
}

bool gc_finalizers_are_overdue(const struct gc_heap *heap)
{
    const struct gc_pilot *pilot = &gc_runner_of(heap)->pilot;
    return heap->finalizers.old_waiting_count > 0 && heap->collector->has_nursery &&
           gc_allocated_bytes(heap) - heap->sizing.allocated_at_resize >=
               pilot->patience * gc_room_beside(heap, pilot->live_bytes);
}

/* ---- Deciding, and saying why ---------------------------------------------------------------- */

#define MEGABYTE 1048576.0

struct clause {
    char text[128];
};

static struct clause describe_burden(enum gc_burden burden, const struct gc_observation *seen)
{
    struct clause clause;
    const double megabytes = seen->allocated > 0 ? seen->allocated / MEGABYTE : 1;
    if (burden == GC_BURDEN_SURVIVORS)
        snprintf(clause.text, sizeof clause.text, "%.0f%% of the new data survives the nursery",
                 100 * seen->survival);
    else if (burden == GC_BURDEN_STORES)
        snprintf(clause.text, sizeof clause.text,
                 "the barrier takes %.0f stores into old data for each MB allocated",
                 seen->stores / megabytes);
    else if (burden == GC_BURDEN_PAUSES)
        snprintf(clause.text, sizeof clause.text,
                 "the heap is so tight that a collection comes after every %.0f KB",
                 seen->allocated / 1024);
    else if (burden == GC_BURDEN_SWEEPS)
        snprintf(clause.text, sizeof clause.text,
                 "all new data is swept, though only %.0f%% survives", 100 * seen->survival);
    else if (burden == GC_BURDEN_HOLES)
        snprintf(clause.text, sizeof clause.text,
                 "the heap is fragmented: each MB is allocated in %.0f holes",
                 seen->holes / megabytes);
    else
        snprintf(clause.text, sizeof clause.text,
                 "each full collection traces %.1f MB to free %.1f MB, while %.0f%% of the new "
                 "data survives",
                 seen->live / MEGABYTE, seen->room / MEGABYTE, 100 * seen->survival);
    return clause;
}

static void explain(struct gc_pilot *pilot, const struct gc_decision *decision,
                    const struct gc_observation *seen)
{
    const char *choice = gc_candidate_name(decision->policy.current);
    if (decision->verdict == GC_RESCUE)
        snprintf(pilot->reason, sizeof pilot->reason, "%s, and %s can compact the heap",
                 seen->plight == GC_IS_SPARSE ? "the survivors are scattered"
                                              : "memory has run out",
                 choice);
    else
        snprintf(pilot->reason, sizeof pilot->reason, "%s%s; %s should cost %zu%% less",
                 decision->verdict == GC_GO_BACK ? "the last switch did not pay: " : "",
                 describe_burden(decision->burden, seen).text, choice,
                 gc_min((size_t)(100 * (1 - decision->ratio)), 99));
}

void gc_pilot_announce_start(struct gc_heap *heap)
{
    gc_announce_decision(heap, heap->collector,
                         "generational goes first, since in most programs most objects die young");
}

const struct gc_collector *gc_consult_pilot(struct gc_heap *heap, enum gc_plight plight)
{
    struct gc_pilot *pilot = &gc_runner_of(heap)->pilot;
    struct gc_observation seen = observe(heap);
    seen.plight = plight;
    pilot->survival = seen.survival;
    const struct gc_decision decision = gc_decide(pilot->policy, seen, goal_of(heap));
    pilot->policy = decision.policy;
    if (decision.verdict == GC_STAY)
        return NULL;
    explain(pilot, &decision, &seen);
    gc_announce_decision(heap, chosen_collector(pilot), pilot->reason);
    return chosen_collector(pilot);
}
