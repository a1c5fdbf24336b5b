/* What sets immix, sticky-immix and rc apart. */
#include "tests/gc/support.h"

static const char *const on_lines[] = {"immix", "sticky-immix", "rc-immix"};
static const char *const recycling[] = {"immix", "sticky-immix", "rc-immix", "rc"};
static const char *const with_barrier[] = {"sticky-immix", "rc"};

OFF_STACK static void put_sparse_list(size_t length, size_t gap_bytes)
{
    while (length-- > 0) {
        roots[0] = cons(number(length), roots[0]);
        make_garbage(gap_bytes);
    }
}

OFF_STACK static void take_over_sparse_heap(const char *collector)
{
    open_named_heap("mark-sweep");
    put_sparse_list(2048, 1008);
    scrub_stack();
    expect_success(gc_switch_collector(mutator, gc_find_collector(collector)));
}

START_TEST(a_dense_heap_is_traced_in_place)
{
    open_named_heap(on_lines[_i]);
    put_list(0, 10000);
    collect(GC_FULL);
    const uint64_t evacuating_traces = figure("evacuating-traces");
    collect(GC_FULL);
    ck_assert_uint_eq(figure("evacuating-traces"), evacuating_traces);
    ck_assert_uint_eq(figure("defragmented-blocks"), 0);
}
END_TEST

START_TEST(a_survivor_keeps_only_its_own_line)
{
    take_over_sparse_heap(on_lines[_i]);
    ck_assert_uint_eq(figure("recyclable-lines"), 3 * 2048);
}
END_TEST

START_TEST(sparse_blocks_are_emptied_unless_that_is_turned_off)
{
    take_over_sparse_heap(on_lines[_i / 2]);
    set_option("defragment", _i % 2);
    collect(GC_FULL);
    ck_assert_uint_eq(moved_objects(), _i % 2 ? 2048 : 0);
    ck_assert_uint_eq(figure("recyclable-lines"), _i % 2 ? 0 : 3 * 2048);
    ck_assert(is_list_of(roots[0], 2048));
}
END_TEST

static uintptr_t highest_survivor, newest;

OFF_STACK static void allocate_among_survivors(void)
{
    highest_survivor = roots[0];
    make_garbage(MEGABYTE);
    newest = cons(NIL, NIL);
}

START_TEST(the_room_between_survivors_is_used_first)
{
    take_over_sparse_heap(recycling[_i]);
    allocate_among_survivors();
    ck_assert_uint_lt(newest, highest_survivor);
    ck_assert(is_list_of(roots[0], 2048));
}
END_TEST

OFF_STACK static void store_lists_into_two_granules(void)
{
    for (size_t i = 0; i < 100; i++) {
        const gc_word list = make_list(3);
        store(roots[0], i % 2 ? 7000 : 9, list);
    }
}

START_TEST(only_the_changed_granules_of_a_long_vector_are_noted)
{
    open_named_heap(with_barrier[_i]);
    put_object(0, GC_LAYOUT_WORDS, 10000);
    collect(GC_FULL);
    store_lists_into_two_granules();
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure(_i ? "logged-granules" : "remembered-granules"), 2);
    ck_assert_uint_eq(figure("promoted-objects"), 2 * 3);
    ck_assert(is_list_of(*slot_of(roots[0], 7000), 3));
}
END_TEST

START_TEST(rc_frees_old_lists_without_ever_tracing)
{
    open_heap_with(
        (struct gc_config){.collector = gc_find_collector("rc"), .fixed_bytes = 2 * MEGABYTE});
    set_option("young-size", 64 * KILOBYTE);
    for (size_t i = 0; i < 100; i++)
        put_list(0, 10000);
    ck_assert_uint_eq(figure("backup-traces"), 0);
    ck_assert_uint_gt(figure("freed-by-counts"), 250000);
    ck_assert_uint_le(figure("promoted-objects") - figure("freed-by-counts"), 3 * 10000);
    ck_assert_uint_eq(moved_objects(), 0);
}
END_TEST

START_TEST(several_threads_count_lines_and_watch_objects_of_every_size)
{
    open_named_heap(recycling[_i]);
    set_option("threads", 4);
    put_object(0, GC_LAYOUT_WORDS, 3000);
    for (size_t i = 0; i < 3000; i++) {
        put_object(1, i % 3 ? GC_LAYOUT_WORDS : GC_LAYOUT_BYTES, i % 400);
        store(roots[0], i, roots[1]);
    }
    collect(GC_FULL);
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 0);
}
END_TEST

/* Survivors come to lie in every block and then in every line, so no room is left to copy into. */
START_TEST(a_few_survivors_in_every_line_do_not_exhaust_the_heap)
{
    open_heap_with(
        (struct gc_config){.collector_name = on_lines[_i], .fixed_bytes = 32 * MEGABYTE});
    put_sparse_list(30000, 960);
    put_sparse_list(270000, 304);
    collect(GC_FULL);
    ck_assert_uint_eq(used_bytes(), 300000 * 16);
}
END_TEST

OFF_STACK static void collect_under_frames(size_t frames, gc_word list)
{
    const volatile gc_word held = list;
    if (frames > 1) {
        collect_under_frames(frames - 1, list);
    } else {
        gc_collect(mutator, GC_ORDINARY);
        gc_collect(mutator, GC_ORDINARY);
    }
    ck_assert(is_list_of(held, 1000));
}

OFF_STACK static void hold_in_frames_and_roots(size_t count)
{
    put_list(0, 1000);
    for (size_t i = 1; i < count; i++)
        roots[i] = roots[0];
    collect_under_frames(count, roots[0]);
    for (size_t i = 0; i < count; i++)
        roots[i] = NIL;
}

START_TEST(many_frames_and_roots_do_not_make_a_count_stick)
{
    open_named_heap(_i ? "rc" : "rc-immix");
    for (size_t count = 1; count <= ROOT_COUNT; count *= 2) {
        const uint64_t freed = figure("freed-by-counts");
        hold_in_frames_and_roots(count);
        collect(GC_ORDINARY);
        ck_assert_uint_eq(figure("freed-by-counts") - freed, 1000);
    }
    ck_assert_uint_eq(figure("backup-traces"), 0);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_loop_test(tests, a_dense_heap_is_traced_in_place, 0, 3);
    tcase_add_loop_test(tests, a_survivor_keeps_only_its_own_line, 0, 3);
    tcase_add_loop_test(tests, sparse_blocks_are_emptied_unless_that_is_turned_off, 0, 6);
    tcase_add_loop_test(tests, the_room_between_survivors_is_used_first, 0, 4);
    tcase_add_loop_test(tests, only_the_changed_granules_of_a_long_vector_are_noted, 0, 2);
    tcase_add_test(tests, rc_frees_old_lists_without_ever_tracing);
    tcase_add_loop_test(tests, several_threads_count_lines_and_watch_objects_of_every_size, 0, 4);
    tcase_add_loop_test(tests, a_few_survivors_in_every_line_do_not_exhaust_the_heap, 0, 3);
    tcase_add_loop_test(tests, many_frames_and_roots_do_not_make_a_count_stick, 0, 2);
    return run_tests("immix", tests);
}
