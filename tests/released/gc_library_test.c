/* tests/released/gc_library_test.c: a client of libmidden-gc 0.1.0 that uses every declaration of
 * its headers. It stands for users' programs: if it no longer compiles, mend the headers. */
#include <midden/events.h>
#include <midden/experiments.h>
#include <midden/gc.h>
#include <midden/inspect.h>

#include "tests/run_cases.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MEGABYTE ((size_t)1 << 20)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define EXPECT_OK(call) ck_assert_int_eq(call, GC_OK)

enum {
    MANY = 1000
};

static struct gc_mutator *mutator;
static gc_word roots[3];

static void visit_roots(struct gc_visitor *visitor, void *context)
{
    gc_word *words = context;
    for (size_t i = 0; i < COUNT_OF(roots); i++)
        words[i] = gc_visit(visitor, words[i]);
}

static enum gc_status add_roots(struct gc_mutator *started, void *context)
{
    gc_root_function *const function = visit_roots;
    return gc_add_roots(started, function, context);
}

static void start_with(struct gc_config config)
{
    memset(roots, 0, sizeof roots);
    config.on_start = add_roots;
    config.start_context = roots;
    EXPECT_OK(gc_create(&config, &mutator));
}

static void start(void)
{
    start_with((struct gc_config){.collector_name = "mark-sweep", .fixed_bytes = 4 * MEGABYTE});
}

static void stop(void)
{
    gc_destroy(mutator);
}

static gc_word number(size_t n)
{
    return n << 4;
}

static gc_word make_object(enum gc_layout layout, size_t length)
{
    gc_word *object = gc_allocate(mutator, gc_make_header(layout, 7, length));
    ck_assert(object);
    memset(object + 1, 0, gc_header_object_bytes(object[0]) - sizeof(gc_word));
    return (gc_word)object | GC_TAG_OBJECT;
}

static gc_word *slot_of(gc_word object, size_t index)
{
    return gc_address_of(object) + 1 + index;
}

static void make_list(size_t length)
{
    for (size_t i = 0; i < length; i++)
        roots[0] = gc_allocate_cell(mutator, number(i), roots[0]);
}

static void expect_list(size_t length)
{
    for (gc_word rest = roots[0]; rest; rest = gc_address_of(rest)[1])
        if (gc_address_of(rest)[0] != number(--length))
            ck_abort_msg("the list has changed");
    ck_assert_uint_eq(length, 0);
}

/* ---- gc.h ------------------------------------------------------------------------------------ */

START_TEST(words_and_headers_hold_what_was_put_in)
{
    const gc_word header = gc_make_header(GC_LAYOUT_BYTES, 200, 9);
    ck_assert((header & GC_TAG_MASK) == GC_TAG_HEADER && !gc_is_reference(header));
    ck_assert(header ==
              (GC_TAG_HEADER | (gc_word)GC_LAYOUT_BYTES << GC_HEADER_LAYOUT_SHIFT |
               (gc_word)200 << GC_HEADER_TYPE_SHIFT | (gc_word)9 << GC_HEADER_LENGTH_SHIFT));
    const gc_word flagged = header | (gc_word)0xff << GC_HEADER_FLAGS_SHIFT;
    ck_assert(gc_header_layout(flagged) == GC_LAYOUT_BYTES && gc_header_type(flagged) == 200);
    ck_assert_uint_eq(gc_header_length(flagged), 9);
    ck_assert_uint_eq(gc_header_object_bytes(flagged), 2 << GC_GRANULE_SHIFT);
    const gc_word too_long = gc_make_header(GC_LAYOUT_WORDS, 0, SIZE_MAX);
    ck_assert(gc_header_length(too_long) == GC_MAX_LENGTH && !gc_allocate(mutator, too_long));
    ck_assert(!gc_is_reference(GC_BROKEN) && !gc_reserve_is_spent(mutator));
}
END_TEST

START_TEST(every_way_to_allocate_makes_an_object)
{
    const gc_word cell = gc_allocate_cell(mutator, number(1), number(2));
    ck_assert(gc_is_reference(cell) && (cell & GC_TAG_MASK) == GC_TAG_CELL);
    ck_assert_uint_le(mutator->cursor + GC_GRANULE_SIZE, mutator->limit);
    gc_word *claimed = gc_claim(mutator, mutator->cursor);
    mutator->cursor += GC_GRANULE_SIZE;
    claimed[0] = claimed[1] = 0;
    ck_assert(*gc_metadata_at(mutator->metadata, claimed) == GC_METADATA_NEW_OBJECT);
    gc_word *quick = gc_allocate_bytes(mutator, GC_GRANULE_SIZE);
    quick[0] = quick[1] = 0;
    gc_word *large = gc_allocate_slowly(mutator, GC_LARGE_OBJECT_BYTES);
    large[0] = gc_make_header(GC_LAYOUT_BYTES, 0, GC_LARGE_OBJECT_BYTES - sizeof(gc_word));
    ck_assert(gc_is_object(mutator, claimed) && gc_is_object(mutator, quick));
    ck_assert(gc_is_object(mutator, large) && !gc_is_object(mutator, large + 2));
    const struct gc_heap *heap = mutator->heap;
    ck_assert(heap && gc_verify(mutator, NULL, NULL) == 0);
}
END_TEST

START_TEST(data_and_identity_outlast_every_collector)
{
    make_list(MANY);
    roots[1] = make_object(GC_LAYOUT_WORDS, 2);
    const uint64_t hash = gc_identity_hash(mutator, roots[1]);
    for (size_t i = 0; i < gc_collector_count(); i++) {
        const struct gc_collector *collector = gc_collector_at(i);
        ck_assert(gc_find_collector(gc_collector_name(collector)) == collector);
        ck_assert(gc_collector_summary(collector)[0]);
        EXPECT_OK(gc_switch_collector(mutator, collector));
        ck_assert(gc_current_collector(mutator) == collector);
        ck_assert(gc_working_collector(mutator) != gc_find_collector("auto"));
        EXPECT_OK(gc_collect(mutator, GC_FULL));
        const gc_word young = gc_allocate_cell(mutator, number(i), 0);
        gc_store(mutator, slot_of(roots[1], 0), young);
        gc_before_bulk_store(mutator, slot_of(roots[1], 1), 1);
        *slot_of(roots[1], 1) = young;
        const enum gc_collection_kind kind = GC_ORDINARY;
        EXPECT_OK(gc_collect(mutator, kind));
        ck_assert(gc_address_of(*slot_of(roots[1], 0))[0] == number(i));
        ck_assert(*slot_of(roots[1], 0) == *slot_of(roots[1], 1));
        ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 0);
    }
    expect_list(MANY);
    ck_assert(gc_identity_hash(mutator, roots[1]) == hash);
}
END_TEST

START_TEST(the_barrier_can_be_taken_apart)
{
    ck_assert(GC_HAS_BARRIER);
    roots[0] = make_object(GC_LAYOUT_WORDS, 1);
    EXPECT_OK(gc_switch_collector(mutator, gc_find_collector("rc")));
    EXPECT_OK(gc_collect(mutator, GC_FULL));
    const gc_word young = gc_allocate_cell(mutator, 0, 0);
    gc_word *slot = slot_of(roots[0], 0);
    ck_assert(gc_is_watched(mutator, slot));
    ck_assert(*gc_metadata_at(mutator->metadata, slot) & GC_METADATA_WATCHED);
    gc_before_watched_store(mutator, slot);
    *slot = young;
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 0);
}
END_TEST

/* There are many of each, since a stale word of the stack may keep a few alive. */
START_TEST(weak_references_break_and_finalizers_are_queued)
{
    roots[0] = make_object(GC_LAYOUT_WEAK, MANY);
    roots[1] = make_object(GC_LAYOUT_WORDS, MANY);
    for (size_t i = 0; i < MANY; i++) {
        const gc_word key = gc_allocate_cell(mutator, 0, 0);
        const gc_word ephemeron = make_object(GC_LAYOUT_EPHEMERON, 2);
        gc_store(mutator, slot_of(ephemeron, 0), key);
        gc_store(mutator, slot_of(roots[0], i), key);
        gc_store(mutator, slot_of(roots[1], i), ephemeron);
        EXPECT_OK(gc_add_finalizer(mutator, gc_allocate_cell(mutator, number(i), 0), number(i)));
    }
    EXPECT_OK(gc_collect(mutator, GC_FULL));
    size_t broken = 0, finalized = 0;
    for (size_t i = 0; i < MANY; i++)
        broken +=
            *slot_of(roots[0], i) == GC_BROKEN && *slot_of(*slot_of(roots[1], i), 1) == GC_BROKEN;
    for (gc_word object, token; gc_next_finalized(mutator, &object, &token);)
        finalized += gc_address_of(object)[0] == token;
    ck_assert(broken > MANY / 2 && finalized > MANY / 2);
}
END_TEST

static void expect_option(const char *name, enum gc_option_type type, int64_t setting)
{
    const struct gc_option *option = gc_find_option(name);
    ck_assert(option && option->type == type && option->summary[0]);
    ck_assert(option->minimum <= setting && setting <= option->maximum);
    EXPECT_OK(gc_set_option(mutator, option, setting));
    ck_assert_int_eq(gc_get_option(mutator, option), setting);
    ck_assert_int_eq(gc_set_option(mutator, option, option->maximum + 1), GC_BAD_VALUE);
}

START_TEST(options_are_listed_and_set)
{
    for (size_t i = 0; i < gc_option_count(); i++)
        ck_assert(gc_find_option(gc_option_at(i)->name) == gc_option_at(i));
    expect_option("backup-every", GC_OPTION_INTEGER, 5);
    expect_option("young-size", GC_OPTION_BYTES, MEGABYTE);
    expect_option("lazy-sweep", GC_OPTION_BOOLEAN, 1);
    expect_option("enqueue", GC_OPTION_CHOICE, 1);
    expect_option("goal", GC_OPTION_CHOICE, 2);
    ck_assert_str_eq(gc_find_option("enqueue")->choices[0], "node");
    ck_assert_str_eq(gc_find_option("enqueue")->choices[1], "edge");
    ck_assert_str_eq(gc_find_option("goal")->choices[0], "throughput");
    ck_assert_str_eq(gc_find_option("goal")->choices[1], "pause");
    ck_assert_str_eq(gc_find_option("goal")->choices[2], "memory");
}
END_TEST

static void collect_in_a_pause(struct gc_visitor *visitor, void *status)
{
    (void)visitor;
    *(enum gc_status *)status = gc_collect(mutator, GC_FULL);
}

START_TEST(misuse_gets_a_status)
{
    struct gc_mutator *other;
    ck_assert(gc_create(&(struct gc_config){.collector_name = "?"}, &other) ==
              GC_UNKNOWN_COLLECTOR);
    ck_assert(gc_set_option(mutator, gc_find_option("?"), 0) == GC_UNKNOWN_OPTION);
    enum gc_status status = GC_OK;
    EXPECT_OK(gc_add_roots(mutator, collect_in_a_pause, &status));
    EXPECT_OK(gc_collect(mutator, GC_FULL));
    ck_assert(status == GC_BAD_CALLER);
    status = GC_OK;
    gc_remove_roots(mutator, collect_in_a_pause, &status);
    EXPECT_OK(gc_collect(mutator, GC_FULL));
    EXPECT_OK(status);
    ck_assert_str_ne(gc_status_message(GC_OUT_OF_MEMORY), gc_status_message(GC_OK));
}
END_TEST

static void find_free_bytes(const char *name, uint64_t figure, void *found)
{
    if (strcmp(name, "free-list-bytes") == 0)
        *(uint64_t *)found = figure;
}

START_TEST(statistics_follow_the_configuration)
{
    stop();
    start_with((struct gc_config){.collector = gc_find_collector("copy"),
                                  .max_bytes = 8 * MEGABYTE,
                                  .stress_interval = MANY / 100,
                                  .shuffle = true,
                                  .shuffle_seed = 1});
    make_list(10 * MANY); /* more than the blocks that the stack pins, whatever the shuffle picks */
    const struct gc_stats stats = gc_read_stats(mutator);
    ck_assert(stats.collections >= 9 && stats.switches > 0);
    ck_assert(0 < stats.full_collections && stats.full_collections <= stats.collections);
    ck_assert(stats.allocated_bytes >= MANY * GC_GRANULE_SIZE && stats.used_bytes > 0);
    ck_assert(stats.used_bytes <= stats.heap_bytes && stats.heap_bytes <= stats.max_heap_bytes);
    ck_assert(0 < stats.metadata_bytes && stats.metadata_bytes < stats.resident_bytes);
    ck_assert(stats.moved_objects > 0 && stats.pinned_objects < MANY);
    ck_assert(0 < stats.last_pause_seconds && stats.last_pause_seconds <= stats.max_pause_seconds);
    ck_assert(stats.max_pause_seconds < stats.gc_seconds && stats.max_heap_bytes == 8 * MEGABYTE);
    const enum gc_limit_cause cause = stats.limited_by;
    ck_assert(cause != GC_LIMITED_BY_ADDRESS_SPACE && cause != GC_LIMITED_BY_CONTAINER);
    ck_assert(cause == GC_LIMITED_BY_CONFIG);
    expect_list(10 * MANY);
}
END_TEST

START_TEST(a_collector_has_figures)
{
    uint64_t free_bytes = UINT64_MAX;
    gc_figure_function *const find = find_free_bytes;
    gc_each_collector_figure(mutator, find, &free_bytes);
    ck_assert_uint_le(free_bytes, 4 * MEGABYTE);
}
END_TEST

static void count_violation(const struct gc_violation *violation, void *count)
{
    ck_assert(violation->invariant[0] && violation->detail);
    *(size_t *)count +=
        violation->object == gc_address_of(roots[0]) && violation->slot == slot_of(roots[0], 0);
}

START_TEST(violations_are_reported)
{
    stop();
    start_with((struct gc_config){.collector_name = "zero", .verify = true});
    size_t asked = 0, heard = 0;
    gc_violation_function *const count = count_violation;
    gc_on_violation(mutator, count, &heard);
    roots[0] = make_object(GC_LAYOUT_WORDS, 5);
    *slot_of(roots[0], 0) = roots[0] + GC_GRANULE_SIZE;
    ck_assert(gc_verify(mutator, count, &asked) > 0 && asked > 0);
    gc_collect(mutator, GC_FULL);
    ck_assert_uint_gt(heard, 0);
    *slot_of(roots[0], 0) = 0;
}
END_TEST

/* ---- events.h -------------------------------------------------------------------------------- */

START_TEST(kinds_causes_and_phases_keep_their_names)
{
#define KIND(kind, name) ck_assert_str_eq(gc_event_kind_name((enum gc_event_kind)(kind)), name)
#define CAUSE(cause, name) ck_assert_str_eq(gc_cause_name((enum gc_cause)(cause)), name)
#define PHASE(phase, name) ck_assert_str_eq(gc_phase_name((enum gc_phase)(phase)), name)
    KIND(GC_EVENT_ORDINARY, "ordinary");
    KIND(GC_EVENT_FULL, "full");
    KIND(GC_EVENT_LAST_RESORT, "last-resort");
    KIND(GC_EVENT_SWITCH, "switch");
    KIND(GC_EVENT_DECISION, "decision");
    KIND(GC_EVENT_SHUTDOWN, "end");
    CAUSE(GC_CAUSE_REQUESTED, "requested");
    CAUSE(GC_CAUSE_HEAP_FULL, "heap-full");
    CAUSE(GC_CAUSE_NURSERY_FULL, "nursery-full");
    CAUSE(GC_CAUSE_RESIZE, "resize");
    CAUSE(GC_CAUSE_STRESS, "stress");
    CAUSE(GC_CAUSE_SHUFFLE, "shuffle");
    CAUSE(GC_CAUSE_AUTO, "auto");
    PHASE(GC_PHASE_MARK, "mark");
    PHASE(GC_PHASE_ROOTS, "roots");
    PHASE(GC_PHASE_SPLIT, "split");
    PHASE(GC_PHASE_EVACUATE, "evacuate");
    PHASE(GC_PHASE_COPY, "copy");
    PHASE(GC_PHASE_CARDS, "cards");
    PHASE(GC_PHASE_COUNT, "count");
    PHASE(GC_PHASE_WEAK, "weak");
    PHASE(GC_PHASE_SWEEP, "sweep");
    PHASE(GC_PHASE_FREE, "free");
    PHASE(GC_PHASE_COMPACT, "compact");
    PHASE(GC_PHASE_RELEASE, "release");
    PHASE(GC_PHASE_ADOPT, "adopt");
    PHASE(GC_PHASE_RESIZE, "resize");
    PHASE(GC_PHASE_OTHER, "other");
}
END_TEST

static void keep_event(const struct gc_event *event, void *kept)
{
    double seconds = 0;
    for (size_t phase = 0; phase < GC_PHASE_LIMIT; phase++)
        seconds += event->phase_seconds[phase];
    ck_assert(gc_is_pause(event) && event->span_count > 0);
    ck_assert_double_eq_tol(seconds, event->seconds, 1e-6);
    const struct gc_span *span = &event->spans[0];
    ck_assert(span->start >= event->start && span->seconds <= event->phase_seconds[span->phase]);
    *(struct gc_event *)kept = *event;
}

START_TEST(a_listener_hears_of_pauses)
{
    struct gc_event event = {0};
    gc_listener_function *const listener = keep_event;
    EXPECT_OK(gc_add_listener(mutator, listener, &event));
    make_list(MANY);
    EXPECT_OK(gc_collect(mutator, GC_FULL));
    ck_assert(event.kind == GC_EVENT_FULL && event.cause == GC_CAUSE_REQUESTED);
    ck_assert(event.number == 1 && event.start < gc_heap_seconds(mutator));
    ck_assert(event.allocated_bytes == MANY * GC_GRANULE_SIZE && event.heap_bytes == 4 * MEGABYTE);
    ck_assert(event.before_bytes == event.allocated_bytes);
    ck_assert(event.after_bytes == event.allocated_bytes);
    ck_assert(event.moved_objects == 0 && event.pinned_objects < MANY);
    EXPECT_OK(gc_switch_collector(mutator, gc_find_collector("immix")));
    gc_remove_listener(mutator, listener, &event);
    EXPECT_OK(gc_collect(mutator, GC_FULL));
    ck_assert(event.kind == GC_EVENT_SWITCH && !event.choice && !event.reason);
    ck_assert(event.from == gc_find_collector("mark-sweep"));
    ck_assert(event.collector == gc_find_collector("immix"));
}
END_TEST

START_TEST(a_snapshot_shows_a_large_object)
{
    const volatile gc_word held = make_object(GC_LAYOUT_BYTES, MEGABYTE);
    EXPECT_OK(gc_collect(mutator, GC_FULL));
    struct gc_tile tiles[256];
    const struct gc_snapshot snapshot = gc_snapshot_blocks(mutator, tiles, COUNT_OF(tiles));
    ck_assert(snapshot.tile_count * snapshot.blocks_per_tile >= snapshot.block_count);
    ck_assert(snapshot.used_blocks * snapshot.block_bytes >= MEGABYTE);
    size_t full = 0, pinned = 0;
    for (const struct gc_tile *tile = tiles; tile < tiles + snapshot.tile_count; tile++) {
        full += tile->in_use && tile->large && tile->fullness == GC_TILE_FULL && tile->age == 1;
        pinned += tile->pinned;
    }
    ck_assert(full > 0 && pinned > 0 && gc_is_object(mutator, gc_address_of(held)));
}
END_TEST

static void expect_log(enum gc_log_format format, enum gc_outcome outcome, const char *text)
{
    FILE *file = tmpfile();
    ck_assert(file);
    const struct gc_log_config config = {.format = format,
                                         .descriptor = fileno(file),
                                         .maps = true,
                                         .version = "9.9",
                                         .program = "client",
                                         .arguments = (const char *const[]){"word", NULL}};
    struct gc_log *log;
    EXPECT_OK(gc_open_log(mutator, &config, &log));
    EXPECT_OK(gc_collect(mutator, GC_FULL));
    ck_assert(gc_close_log(log, outcome, 42));
    char written[1 << 14] = "";
    ck_assert(pread(config.descriptor, written, sizeof written - 1, 0) > 0);
    ck_assert_msg(strstr(written, text), "the log lacks %s", text);
    ck_assert(strstr(written, "\"9.9\"") && strstr(written, "\"client\""));
    ck_assert(strstr(written, "[\"word\"]") && strstr(written, "\"status\":42"));
    ck_assert(format != GC_LOG_JSON_LINES || strstr(written, "\"map\":"));
    fclose(file);
}

static void keep_error(int error, void *kept)
{
    *(int *)kept = error;
}

START_TEST(logs_are_written_or_fail_aloud)
{
    expect_log(GC_LOG_JSON_LINES, GC_OUTCOME_OK, "\"outcome\":\"ok\"");
    expect_log(GC_LOG_JSON_LINES, GC_OUTCOME_ERROR, "\"outcome\":\"error\"");
    expect_log(GC_LOG_JSON_LINES, GC_OUTCOME_OUT_OF_MEMORY, "\"outcome\":\"out-of-memory\"");
    expect_log(GC_LOG_JSON_LINES, GC_OUTCOME_INTERRUPTED, "\"outcome\":\"interrupted\"");
    expect_log(GC_LOG_TRACE_EVENTS, GC_OUTCOME_OK, "midden-gc-trace");
    int error = 0;
    const struct gc_log_config config = {
        .descriptor = open("/dev/full", O_WRONLY), .on_failure = keep_error, .context = &error};
    struct gc_log *log;
    EXPECT_OK(gc_open_log(mutator, &config, &log));
    ck_assert(!gc_close_log(log, GC_OUTCOME_OK, 0) && error == ENOSPC);
    close(config.descriptor);
}
END_TEST

/* ---- inspect.h ------------------------------------------------------------------------------- */

static bool is_cells(struct gc_amount amount, uint64_t count)
{
    return amount.objects == count && amount.bytes == count * GC_GRANULE_SIZE;
}

static gc_word classify_by_tag(gc_word reference)
{
    return reference & GC_TAG_MASK;
}

START_TEST(a_list_is_counted)
{
    make_list(MANY);
    struct gc_census census;
    gc_classifier *const classify = classify_by_tag;
    EXPECT_OK(gc_take_census(mutator, classify, &census));
    const struct gc_census_row *row = census.rows;
    ck_assert(census.row_count == 1 && row->kind == GC_TAG_CELL && is_cells(row->live, MANY));
    free(census.rows);

    const volatile gc_word held = roots[0];
    struct gc_conservatism price;
    EXPECT_OK(gc_measure_conservatism(mutator, &price));
    ck_assert(price.stack_words >= price.ambiguous_roots && held == roots[0]);
    ck_assert(price.ambiguous_roots >= price.accepted_roots && price.accepted_roots > 0);
    ck_assert(price.pinned.objects > 0 && is_cells(price.live, MANY));
    ck_assert(0 < price.pinned_lines && price.pinned_lines <= price.used_lines);
    ck_assert(0 < price.pinned_blocks && price.pinned_blocks <= price.used_blocks);
    ck_assert(is_cells(price.retained, 0));
}
END_TEST

START_TEST(garbage_has_levels)
{
    for (size_t i = 0; i < MANY; i++) {
        gc_allocate_cell(mutator, gc_allocate_cell(mutator, 0, 0), 0);
        const gc_word cycle = gc_allocate_cell(mutator, 0, 0);
        gc_store(mutator, gc_address_of(cycle), cycle);
    }
    struct gc_garbage_levels garbage;
    EXPECT_OK(gc_measure_garbage_levels(mutator, &garbage));
    ck_assert(garbage.level_count == 2 && garbage.cyclic.objects > MANY / 2);
    ck_assert_uint_eq(garbage.levels[0].objects + garbage.levels[1].objects +
                          garbage.cyclic.objects + garbage.live.objects,
                      3 * MANY);
    free(garbage.levels);
}
END_TEST

static const gc_word *find_variable(gc_word reference)
{
    return reference == roots[1] ? slot_of(reference, 0) : NULL;
}

START_TEST(paths_lead_from_roots)
{
    make_list(3);
    gc_word target = gc_address_of(roots[0])[1];
    struct gc_path path;
    EXPECT_OK(gc_find_path(mutator, &target, NULL, &path));
    const struct gc_step *step = path.steps;
    const enum gc_root_kind root = path.root;
    ck_assert(root != GC_NO_ROOT && root != GC_FINALIZER_ROOT);
    ck_assert(root == GC_PRECISE_ROOT);
    ck_assert(path.step_count == 1 && step->object == roots[0]);
    ck_assert(step->slot != GC_AS_KEY);
    ck_assert_uint_eq(step->slot, 1);
    free(path.steps);

    const volatile gc_word held = target = gc_allocate_cell(mutator, 0, 0);
    EXPECT_OK(gc_find_path(mutator, &target, NULL, &path));
    ck_assert(path.root == GC_AMBIGUOUS_ROOT);
    free(path.steps);

    roots[1] = make_object(GC_LAYOUT_WORDS, 1);
    gc_store(mutator, slot_of(roots[1], 0), held);
    gc_variable_finder *const finder = find_variable;
    EXPECT_OK(gc_find_path(mutator, &target, finder, &path));
    ck_assert(path.root == GC_VARIABLE_ROOT && path.variable == roots[1]);
    free(path.steps);
}
END_TEST

/* ---- experiments.h --------------------------------------------------------------------------- */

START_TEST(marking_is_replayed_and_simulated)
{
#define SCENARIO(id, name) ck_assert_str_eq(gc_scenario_name((enum gc_replay_scenario)(id)), name)
    SCENARIO(GC_REPLAY_HARNESS, "harness");
    SCENARIO(GC_REPLAY_QUEUE, "queue");
    SCENARIO(GC_REPLAY_TOUCH, "touch");
    SCENARIO(GC_REPLAY_SCAN, "scan");
    SCENARIO(GC_REPLAY_TRACE, "trace");
    SCENARIO(GC_REPLAY_MARK, "mark");
    make_list(MANY);
    struct gc_replay replay;
    EXPECT_OK(gc_replay(mutator, &replay));
    ck_assert(replay.objects == MANY && replay.bytes == MANY * GC_GRANULE_SIZE);
    const struct gc_replayed_order node = replay.node;
    ck_assert(node.entries == MANY && replay.edge.entries >= MANY);
    ck_assert(node.seconds[GC_REPLAY_SCENARIOS - 1] > 0);

    struct gc_simulation simulation;
    EXPECT_OK(gc_simulate_marking(mutator, 1, &simulation));
    const struct gc_schedule alone = simulation.stealing;
    ck_assert(alone.work >= 3 * MANY && alone.span == alone.work && alone.transfers == 0);
    ck_assert(gc_speedup(&alone) == 1 && simulation.linear.work >= alone.work);
    ck_assert(gc_simulate_marking(mutator, GC_MOST_SIMULATED_THREADS + 1, &simulation) ==
              GC_BAD_VALUE);
}
END_TEST

static void count_sample(struct gc_mutator *sampled, void *count)
{
    *(size_t *)count += sampled == mutator;
}

START_TEST(allocation_is_sampled)
{
    size_t count = 0;
    gc_sample_function *const sample = count_sample;
    gc_sample_every(mutator, MEGABYTE / 8, sample, &count);
    make_list(MEGABYTE / GC_GRANULE_SIZE);
    ck_assert(4 <= count && count <= 16);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("gc library");
    tcase_set_timeout(tests, 60);
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_test(tests, words_and_headers_hold_what_was_put_in);
    tcase_add_test(tests, every_way_to_allocate_makes_an_object);
    tcase_add_test(tests, data_and_identity_outlast_every_collector);
    tcase_add_test(tests, the_barrier_can_be_taken_apart);
    tcase_add_test(tests, weak_references_break_and_finalizers_are_queued);
    tcase_add_test(tests, options_are_listed_and_set);
    tcase_add_test(tests, misuse_gets_a_status);
    tcase_add_test(tests, statistics_follow_the_configuration);
    tcase_add_test(tests, a_collector_has_figures);
    tcase_add_test(tests, violations_are_reported);
    tcase_add_test(tests, kinds_causes_and_phases_keep_their_names);
    tcase_add_test(tests, a_listener_hears_of_pauses);
    tcase_add_test(tests, a_snapshot_shows_a_large_object);
    tcase_add_test(tests, logs_are_written_or_fail_aloud);
    tcase_add_test(tests, a_list_is_counted);
    tcase_add_test(tests, garbage_has_levels);
    tcase_add_test(tests, paths_lead_from_roots);
    tcase_add_test(tests, marking_is_replayed_and_simulated);
    tcase_add_test(tests, allocation_is_sampled);
    return run_cases("released gc library", tests);
}
