/* Names, options, statistics, stress and shuffle. */
#include "tests/gc/behaviour.h"

START_TEST(a_collector_is_found_by_either_name_in_any_case)
{
    ck_assert_str_eq(gc_collector_name(gc_find_collector("McCarthy")), "mark-sweep");
    ck_assert_str_eq(gc_collector_name(gc_find_collector("RC-Immix")), "rc-immix");
    ck_assert_ptr_null(gc_find_collector("marksplit"));
    open_heap_with((struct gc_config){0});
    ck_assert_int_eq(gc_switch_collector(mutator, NULL), GC_UNKNOWN_COLLECTOR);
    ck_assert_str_eq(gc_collector_name(gc_current_collector(mutator)), "auto");
}
END_TEST

START_TEST(an_option_refuses_bad_values_and_outlasts_a_switch)
{
    open_heap(0);
    const struct gc_option *option = gc_option_at(_i);
    ck_assert_ptr_eq(gc_find_option(option->name), option);
    expect_success(gc_set_option(mutator, option, option->maximum));
    ck_assert_int_eq(gc_set_option(mutator, option, option->maximum + 1), GC_BAD_VALUE);
    ck_assert_int_eq(gc_set_option(mutator, option, option->minimum - 1), GC_BAD_VALUE);
    ck_assert_int_eq(gc_set_option(mutator, gc_find_option("none"), 1), GC_UNKNOWN_OPTION);
    switch_to(1);
    ck_assert_int_eq(gc_get_option(mutator, option), option->maximum);
}
END_TEST

START_TEST(allocated_bytes_are_exact)
{
    open_heap(_i);
    make_garbage(5 * MEGABYTE);
    put_object(0, GC_LAYOUT_BYTES, 1000 - 8);
    put_object(0, GC_LAYOUT_BYTES, 100000 - 8);
    collect(GC_ORDINARY);
    const struct gc_stats stats = gc_read_stats(mutator);
    ck_assert_uint_eq(stats.allocated_bytes, 5 * MEGABYTE + 1008 + 100000);
    ck_assert(stats.max_pause_seconds > 0 && stats.gc_seconds >= stats.max_pause_seconds);
}
END_TEST

START_TEST(stress_collects_at_every_nth_allocation)
{
    open_heap_with((struct gc_config){
        .collector = gc_collector_at(_i), .fixed_bytes = 16 * MEGABYTE, .stress_interval = 10});
    put_list(0, 1000);
    ck_assert_uint_eq(gc_read_stats(mutator).collections, 100);
    ck_assert(is_list_of(roots[0], 1000));
}
END_TEST

START_TEST(shuffle_switches_after_every_collection_and_reaches_all_but_zero)
{
    open_heap_with((struct gc_config){.shuffle = true, .shuffle_seed = 1});
    size_t turns = 0;
    for (size_t i = 0; i < 100; i++) {
        collect(GC_ORDINARY);
        turns += gc_current_collector(mutator) == gc_collector_at(_i);
    }
    ck_assert_uint_eq(gc_read_stats(mutator).switches, 100);
    if (gc_collector_at(_i) == gc_find_collector("zero"))
        ck_assert_uint_eq(turns, 0);
    else
        ck_assert(turns > 0 && turns < 100);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_test(tests, a_collector_is_found_by_either_name_in_any_case);
    tcase_add_loop_test(tests, an_option_refuses_bad_values_and_outlasts_a_switch, 0,
                        (int)gc_option_count());
    add_for_each_collector(tests, allocated_bytes_are_exact);
    add_for_each_collector(tests, stress_collects_at_every_nth_allocation);
    add_for_each_collector(tests, shuffle_switches_after_every_collection_and_reaches_all_but_zero);
    return run_tests("observe", tests);
}
