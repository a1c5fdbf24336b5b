/* The collectors differ as their papers say, and any can take over from any other. */
#include "gc/events.h"
#include "tests/gc/behaviour.h"

enum {
    CHAINS = 200,
    CHAIN_LENGTH = 5,
    CHAIN_BYTES = CHAINS * CHAIN_LENGTH * 16
};

static gc_word noted;

OFF_STACK static void note_root(size_t root)
{
    noted = roots[root];
}

OFF_STACK static bool root_has_moved(size_t root)
{
    return noted != roots[root];
}

OFF_STACK static void put_chains(gc_word (*make_chain)(size_t))
{
    roots[0] = make_object(GC_LAYOUT_WORDS, CHAINS);
    for (size_t i = 0; i < CHAINS; i++) {
        const gc_word chain = make_chain(CHAIN_LENGTH);
        store(roots[0], i, chain);
    }
}

OFF_STACK static void drop_chains(void)
{
    for (size_t i = 0; i < CHAINS; i++)
        store(roots[0], i, NIL);
}

/* Returns the bytes in use, those of the garbage included. */
static uint64_t make_old_garbage(int collector, gc_word (*make_chain)(size_t))
{
    open_heap(collector);
    set_option("backup-every", 0);
    set_option("promotion-age", 1);
    put_chains(make_chain);
    collect(GC_ORDINARY);
    drop_chains();
    return used_bytes();
}

static void expect_freed_in_each_pass(enum share share)
{
    const uint64_t before = used_bytes();
    for (size_t pass = 1; pass <= 2 * CHAIN_LENGTH; pass++) {
        collect(GC_ORDINARY);
        const size_t pairs = share == NONE                              ? 0
                             : share == ONE_PAIR && pass < CHAIN_LENGTH ? pass
                                                                        : CHAIN_LENGTH;
        ck_assert_uint_eq(before - used_bytes(), pairs * CHAINS * 16);
    }
}

START_TEST(young_survivors_move_only_under_a_moving_collector)
{
    open_heap(_i);
    make_garbage(4 * KILOBYTE); /* room to slide into */
    put_list(0, 100);
    note_root(0);
    collect(GC_ORDINARY);
    const enum frequency moves = behaviour()->moves_young_survivors;
    if (moves != AT_TIMES)
        ck_assert_int_eq(root_has_moved(0), moves == ALWAYS);
    ck_assert_uint_eq(moved_objects(), root_has_moved(0) ? 100 : 0);
    ck_assert(is_list_of(roots[0], 100));
}
END_TEST

START_TEST(dead_lists_are_freed_at_the_pace_of_the_algorithm)
{
    make_old_garbage(_i, make_list);
    expect_freed_in_each_pass(behaviour()->frees_of_an_old_list);
}
END_TEST

START_TEST(dead_rings_need_a_trace)
{
    const uint64_t before = make_old_garbage(_i, make_ring);
    expect_freed_in_each_pass(behaviour()->frees_of_an_old_ring);
    collect(GC_FULL);
    ck_assert_uint_eq(before - used_bytes(), never_frees() ? 0 : CHAIN_BYTES);
}
END_TEST

START_TEST(dead_rings_never_exhaust_memory)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i), .fixed_bytes = MEGABYTE});
    set_option("backup-every", 0);
    if (is_exhausted_by_garbage())
        return;
    set_option("young-size", 64 * KILOBYTE);
    set_option("promotion-age", 1);
    for (size_t i = 0; i < 1000; i++) {
        put_chains(make_ring);
        if (i % 2) /* so that they are old, however the nursery grows */
            collect(GC_ORDINARY);
    }
    ck_assert_uint_gt(gc_read_stats(mutator).full_collections, 0);
}
END_TEST

START_TEST(linear_mark_traces_at_every_nth_collection)
{
    open_named_heap("linear-mark");
    set_option("backup-every", _i);
    for (size_t i = 0; i < 12; i++)
        collect(GC_ORDINARY);
    ck_assert_uint_eq(gc_read_stats(mutator).full_collections, _i ? 12 / _i : 0);
    ck_assert_uint_eq(figure("linear-passes") + figure("backup-traces"), 12);
}
END_TEST

OFF_STACK static void put_scattered_list(size_t length, size_t gap_bytes)
{
    while (length > 0) {
        roots[0] = cons(number(--length), roots[0]);
        make_garbage(gap_bytes);
    }
}

START_TEST(mark_split_keeps_only_intervals_that_reach_its_threshold)
{
    open_named_heap("mark-split");
    put_scattered_list(100, 1008);
    set_option("split-threshold", 1008);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("free-intervals"), 100);
    set_option("split-threshold", 1009);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("free-intervals"), 1);
    ck_assert_uint_eq(figure("interval-searches"), 1);
}
END_TEST

START_TEST(thinly_strewn_survivors_do_not_inflate_the_heap)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i)});
    put_scattered_list(60000, 1008);
    ck_assert(is_list_of(roots[0], 60000));
    if (never_frees())
        ck_assert_uint_ge(gc_read_stats(mutator).heap_bytes, 60000 * 1024);
    else
        ck_assert_uint_lt(gc_read_stats(mutator).heap_bytes, 20 * MEGABYTE);
}
END_TEST

OFF_STACK static void store_repeatedly(void)
{
    for (size_t i = 0; i < 100; i++) {
        const gc_word list = make_list(3);
        store(roots[0], 0, list);
    }
}

START_TEST(rc_immix_coalesces_stores_and_never_counts_the_young_dead)
{
    open_named_heap("rc-immix");
    put_list(0, 1);
    collect(GC_ORDINARY);
    store_repeatedly();
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("logged-granules"), 1);
    ck_assert_uint_eq(figure("promoted-objects"), 1 + 3);
    ck_assert_uint_eq(figure("freed-by-counts"), 0);
    ck_assert_uint_eq(used_bytes(), (1 + 3) * 16);
}
END_TEST

OFF_STACK static void copy_first_root_to_all(void)
{
    for (size_t i = 1; i < ROOT_COUNT; i++)
        roots[i] = roots[0];
}

START_TEST(any_number_of_roots_count_as_one)
{
    open_named_heap(_i ? "rc" : "rc-immix");
    put_list(0, 1);
    copy_first_root_to_all();
    collect(GC_ORDINARY);
    collect(GC_FULL);
    collect(GC_ORDINARY);
    roots[0] = NIL;
    copy_first_root_to_all();
    collect(GC_ORDINARY);
    ck_assert_uint_eq(used_bytes(), 0);
}
END_TEST

OFF_STACK static void put_cell_with_many_referrers(void)
{
    put_object(0, GC_LAYOUT_WORDS, 7);
    const gc_word cell = cons(NIL, NIL);
    for (size_t i = 0; i < 7; i++)
        store(roots[0], i, cell);
}

START_TEST(rc_immix_leaves_a_stuck_count_to_the_backup_trace)
{
    open_named_heap("rc-immix");
    put_cell_with_many_referrers();
    collect(GC_ORDINARY);
    roots[0] = NIL;
    collect(GC_ORDINARY);
    ck_assert_uint_eq(used_bytes(), 16);
    collect(GC_FULL);
    ck_assert_uint_eq(used_bytes(), 0);
}
END_TEST

START_TEST(rc_immix_empties_sparse_blocks_unless_told_not_to)
{
    open_named_heap("mark-sweep");
    put_scattered_list(2000, 496);
    scrub_stack();
    expect_success(gc_switch_collector(mutator, gc_find_collector("rc-immix")));
    set_option("defragment", _i);
    collect(GC_FULL);
    ck_assert_uint_eq(moved_objects(), _i ? 2000 : 0);
    ck_assert(is_list_of(roots[0], 2000));
}
END_TEST

OFF_STACK static void fill_in_bulk(size_t length)
{
    const gc_word list = make_list(4);
    gc_word *slots = slot_of(roots[0], 0);
    gc_before_bulk_store(mutator, slots, length);
    for (size_t i = 0; i < length; i++)
        slots[i] = list;
}

START_TEST(a_bulk_store_into_an_old_object_keeps_what_it_stores)
{
    open_heap(_i);
    put_object(0, GC_LAYOUT_WORDS, 10000);
    collect(GC_ORDINARY);
    fill_in_bulk(10000);
    collect(GC_ORDINARY);
    ck_assert(is_list_of(*slot_of(roots[0], 0), 4));
    ck_assert(is_list_of(*slot_of(roots[0], 9999), 4));
}
END_TEST

/* Each frame holds a list of its own, and changes a large vector before and after the switch. */
OFF_STACK static void switch_at_depth(int collector, size_t depth)
{
    const gc_word list = make_list(depth % 7 + 1);
    const gc_word stored = make_list(3);
    store(roots[0], depth, stored);
    make_garbage(8 * KILOBYTE);
    if (depth > 0)
        switch_at_depth(collector, depth - 1);
    else
        switch_to(collector);
    make_garbage(8 * KILOBYTE);
    if (!is_list_of(list, depth % 7 + 1) || !is_list_of(*slot_of(roots[0], depth), 3))
        ck_abort_msg("a list is damaged at depth %zu", depth);
    store(roots[0], depth, list);
}

START_TEST(any_collector_takes_over_from_any_other_deep_in_a_recursion)
{
    const int to = _i % (int)gc_collector_count();
    open_heap(_i / (int)gc_collector_count());
    set_option("young-size", MEGABYTE);
    put_object(0, GC_LAYOUT_WORDS, 5000);
    put_list(1, 3000);
    switch_at_depth(to, 600);
    ck_assert_ptr_eq(gc_current_collector(mutator), gc_collector_at(to));
    ck_assert_uint_eq(gc_read_stats(mutator).switches, 1);
    collect(GC_ORDINARY);
    ck_assert(is_list_of(roots[1], 3000));
    for (size_t depth = 0; depth <= 600; depth++)
        ck_assert(is_list_of(*slot_of(roots[0], depth), depth % 7 + 1));
}
END_TEST

START_TEST(a_switch_leaves_exactly_the_live_objects_where_they_are)
{
    open_heap(_i / (int)gc_collector_count());
    put_chains(make_ring);
    collect(GC_ORDINARY);
    put_list(0, 10);
    note_root(0);
    switch_to(_i % (int)gc_collector_count());
    ck_assert_uint_eq(used_bytes(), 10 * 16);
    ck_assert(!root_has_moved(0));
}
END_TEST

static void note_full_pause(const struct gc_event *event, void *count)
{
    *(int *)count += event->kind != GC_EVENT_ORDINARY && gc_is_pause(event);
}

/* The survivors are of mixed sizes, and lie scattered over most of a fixed heap. */
START_TEST(a_switch_settles_within_three_full_collections)
{
    const int to = _i % (int)gc_collector_count();
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i / (int)gc_collector_count()),
                                      .fixed_bytes = 4 * MEGABYTE});
    put_object(1, GC_LAYOUT_WORDS, 1000);
    for (size_t i = 0; i < 1000; i++) {
        put_object(2, GC_LAYOUT_WORDS, i % 40);
        store(roots[1], i, roots[2]);
        roots[0] = cons(number(999 - i), roots[0]);
        make_garbage(2500);
    }
    static int pauses;
    expect_success(gc_add_listener(mutator, note_full_pause, &pauses));
    switch_to(to);
    make_garbage(512 * KILOBYTE);
    ck_assert_int_le(pauses, 3); /* the switch counts as one */
    collect(GC_ORDINARY);
    ck_assert(is_list_of(roots[0], 1000));
    for (size_t i = 0; i < 1000; i++)
        if (gc_header_length(*gc_address_of(*slot_of(roots[1], i))) != i % 40)
            ck_abort_msg("vector %zu is damaged", i);
}
END_TEST

int main(void)
{
    const int count = (int)gc_collector_count();
    TCase *tests = make_tests();
    add_for_each_collector(tests, young_survivors_move_only_under_a_moving_collector);
    add_for_each_collector(tests, dead_lists_are_freed_at_the_pace_of_the_algorithm);
    add_for_each_collector(tests, dead_rings_need_a_trace);
    add_for_each_collector(tests, dead_rings_never_exhaust_memory);
    tcase_add_loop_test(tests, linear_mark_traces_at_every_nth_collection, 0, 5);
    tcase_add_test(tests, mark_split_keeps_only_intervals_that_reach_its_threshold);
    add_for_each_collector(tests, thinly_strewn_survivors_do_not_inflate_the_heap);
    tcase_add_test(tests, rc_immix_coalesces_stores_and_never_counts_the_young_dead);
    tcase_add_loop_test(tests, any_number_of_roots_count_as_one, 0, 2);
    tcase_add_test(tests, rc_immix_leaves_a_stuck_count_to_the_backup_trace);
    tcase_add_loop_test(tests, rc_immix_empties_sparse_blocks_unless_told_not_to, 0, 2);
    add_for_each_collector(tests, a_bulk_store_into_an_old_object_keeps_what_it_stores);
    add_rounds_in_turn(tests, any_collector_takes_over_from_any_other_deep_in_a_recursion, 0,
                       count);
    tcase_add_loop_test(tests, a_switch_leaves_exactly_the_live_objects_where_they_are, 0,
                        count * count);
    add_rounds_in_turn(tests, a_switch_settles_within_three_full_collections, 0, count);
    return run_tests("collectors", tests);
}
