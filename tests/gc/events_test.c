/* Listeners, time by phase, and snapshots of the blocks. */
#include "gc/events.h"
#include "tests/gc/behaviour.h"

enum {
    MOST_HEARD = 64,
    TILES = 512,
};

static struct gc_event heard[MOST_HEARD];
static size_t heard_count;
static struct gc_tile tiles[TILES];

static void remember(const struct gc_event *event, void *context)
{
    (void)context;
    ck_assert_uint_lt(heard_count, MOST_HEARD);
    heard[heard_count++] = *event;
    double end = event->start;
    for (size_t i = 0; i < event->span_count; i++) {
        ck_assert_double_eq_tol(event->spans[i].start, end, 1e-9);
        end += event->spans[i].seconds;
    }
    ck_assert_double_eq_tol(end, event->start + event->seconds, 1e-9);
}

static void listen(void)
{
    expect_success(gc_add_listener(mutator, remember, NULL));
}

START_TEST(events_agree_with_the_statistics)
{
    open_heap(_i);
    listen();
    put_list(0, 1000);
    make_garbage(MEGABYTE);
    collect(GC_ORDINARY);
    put_list(1, 1000);
    collect(GC_FULL);
    const struct gc_collector *left = gc_working_collector(mutator);
    switch_to(0);

    const struct gc_stats stats = gc_read_stats(mutator);
    ck_assert_uint_eq(heard_count, 3);
    ck_assert_uint_eq(heard[0].before_bytes, MEGABYTE + 16000);
    ck_assert_uint_eq(heard[1].before_bytes, heard[0].after_bytes + 16000);
    ck_assert_int_eq(heard[1].kind, GC_EVENT_FULL);
    ck_assert_int_eq(heard[2].kind, GC_EVENT_SWITCH);
    ck_assert_ptr_eq(heard[2].from, left);
    ck_assert_ptr_eq(heard[2].collector, gc_collector_at(0));
    ck_assert_uint_eq(heard[2].after_bytes, 32000);

    double seconds = 0;
    uint64_t moved = 0;
    for (size_t i = 0; i < heard_count; i++) {
        ck_assert_uint_eq(heard[i].number, i + 1);
        ck_assert_int_eq(heard[i].cause, GC_CAUSE_REQUESTED);
        moved += heard[i].moved_objects;
        for (size_t phase = 0; phase < GC_PHASE_LIMIT; phase++)
            seconds += heard[i].phase_seconds[phase];
    }
    ck_assert_uint_eq(moved, stats.moved_objects);
    ck_assert_double_eq_tol(seconds, stats.gc_seconds, 1e-9);
}
END_TEST

static const struct {
    const char *collector;
    enum gc_cause cause;
    enum gc_phase spent, absent;
} first_collections[] = {
    {"mark-sweep", GC_CAUSE_HEAP_FULL, GC_PHASE_SWEEP, GC_PHASE_COPY},
    {"mark-split", GC_CAUSE_HEAP_FULL, GC_PHASE_SPLIT, GC_PHASE_SWEEP},
    {"mark-compact", GC_CAUSE_HEAP_FULL, GC_PHASE_COMPACT, GC_PHASE_COPY},
    {"copy", GC_CAUSE_HEAP_FULL, GC_PHASE_COPY, GC_PHASE_MARK},
    {"generational", GC_CAUSE_NURSERY_FULL, GC_PHASE_CARDS, GC_PHASE_COMPACT},
    {"rc-immix", GC_CAUSE_NURSERY_FULL, GC_PHASE_COUNT, GC_PHASE_MARK},
};

START_TEST(a_collection_names_its_cause_and_its_phases)
{
    open_named_heap(first_collections[_i].collector);
    set_option("young-size", (int64_t)MEGABYTE);
    listen();
    put_list(0, 1000);
    while (heard_count == 0)
        cons(NIL, NIL);
    ck_assert_int_eq(heard[0].cause, first_collections[_i].cause);
    ck_assert_double_gt(heard[0].phase_seconds[first_collections[_i].spent], 0);
    ck_assert_double_eq(heard[0].phase_seconds[first_collections[_i].absent], 0);
}
END_TEST

static void hear_once(const struct gc_event *event, void *calls)
{
    (void)event;
    ++*(int *)calls;
    gc_remove_listener(mutator, hear_once, calls);
}

START_TEST(a_listener_may_remove_itself)
{
    int calls = 0;
    open_heap(0);
    expect_success(gc_add_listener(mutator, hear_once, &calls));
    listen();
    collect(GC_FULL);
    collect(GC_FULL);
    ck_assert_int_eq(calls, 1);
    ck_assert_uint_eq(heard_count, 2);
}
END_TEST

static size_t count_tiles(bool (*matches)(struct gc_tile tile))
{
    const struct gc_snapshot snapshot = gc_snapshot_blocks(mutator, tiles, TILES);
    ck_assert_uint_eq(snapshot.blocks_per_tile, 1);
    size_t count = 0;
    for (size_t i = 0; i < snapshot.tile_count; i++)
        count += matches(tiles[i]);
    return count;
}

static bool is_new_and_full(struct gc_tile tile)
{
    return tile.fullness == GC_TILE_FULL && tile.age == 0;
}

static bool is_large(struct gc_tile tile)
{
    return tile.large;
}

static bool is_large_pinned_and_aged_two(struct gc_tile tile)
{
    return tile.large && tile.pinned && tile.age == 2;
}

START_TEST(a_snapshot_shows_fullness_age_and_pins)
{
    open_heap(_i);
    make_garbage(MEGABYTE);
    ck_assert_uint_eq(count_tiles(is_new_and_full), 32);

    put_object(0, GC_LAYOUT_BYTES, 80 * KILOBYTE);
    volatile gc_word held = make_object(GC_LAYOUT_BYTES, 40 * KILOBYTE);
    collect(GC_FULL);
    collect(GC_FULL);
    ck_assert_uint_eq(count_tiles(is_large), 3 + 2);
    ck_assert_uint_eq(count_tiles(is_large_pinned_and_aged_two), 2);
    ck_assert(gc_is_reference(held));

    ck_assert_uint_eq(gc_snapshot_blocks(mutator, tiles, 1).tile_count, 1);
    ck_assert(tiles[0].in_use && tiles[0].large && tiles[0].pinned);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(tests, events_agree_with_the_statistics);
    tcase_add_loop_test(tests, a_collection_names_its_cause_and_its_phases, 0,
                        sizeof first_collections / sizeof *first_collections);
    tcase_add_test(tests, a_listener_may_remove_itself);
    add_for_each_collector(tests, a_snapshot_shows_fullness_age_and_pins);
    return run_tests("events", tests);
}
