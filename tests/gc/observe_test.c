/* Names, options, statistics, the debugging modes, and the verifier on heaps damaged on purpose. */
#include <string.h>

#include "gc/heap/metadata.h"
#include "tests/gc/behaviour.h"

START_TEST(a_collector_is_found_by_either_name_in_any_case)
{
    ck_assert_str_eq(gc_collector_name(gc_find_collector("McCarthy")), "mark-sweep");
    ck_assert_str_eq(gc_collector_name(gc_find_collector("RC-Immix")), "rc-immix");
    ck_assert_ptr_null(gc_find_collector("marksplit"));
    open_heap_with((struct gc_config){0});
    ck_assert_int_eq(gc_switch_collector(mutator, NULL), GC_UNKNOWN_COLLECTOR);
    ck_assert_str_eq(gc_collector_name(gc_current_collector(mutator)), "mark-sweep");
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
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i), .stress_interval = 10});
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

struct expectation {
    const char *invariant;
    const gc_word *slot;
    size_t matches;
};

static void match_violation(const struct gc_violation *violation, void *context)
{
    struct expectation *expected = context;
    expected->matches +=
        strcmp(violation->invariant, expected->invariant) == 0 && violation->slot == expected->slot;
}

static size_t count_violations(const char *invariant, const gc_word *slot)
{
    struct expectation expected = {invariant, slot, 0};
    gc_verify(mutator, match_violation, &expected);
    return expected.matches;
}

START_TEST(the_verifier_reports_every_dangling_reference)
{
    open_heap(_i);
    put_object(0, GC_LAYOUT_WORDS, 3);
    gc_word *slots = slot_of(roots[0], 0);
    slots[0] = 0x1231;
    slots[2] = roots[0] + GC_GRANULE_BYTES;
    roots[1] = 0x4561;
    ck_assert_uint_eq(count_violations("closed", &slots[0]), 1);
    ck_assert_uint_eq(count_violations("closed", &slots[2]), 1);
    ck_assert_uint_eq(count_violations("closed", NULL), 1);
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 3);
    slots[0] = slots[2] = roots[1] = NIL;
}
END_TEST

START_TEST(the_verifier_survives_a_damaged_header)
{
    open_heap(_i);
    put_object(0, GC_LAYOUT_WORDS, 3);
    collect(GC_ORDINARY);
    gc_word *object = gc_address_of(roots[0]);
    const gc_word header = object[0];
    object[0] = gc_make_header(GC_LAYOUT_WORDS, 0, GC_MAX_LENGTH);
    ck_assert_uint_eq(count_violations("well formed", NULL), 1);
    object[0] = header;
}
END_TEST

START_TEST(the_verifier_reports_a_skipped_barrier)
{
    open_named_heap("rc-immix");
    put_list(0, 1);
    collect(GC_ORDINARY);
    gc_word *slot = slot_of(roots[0], 1);
    *slot = cons(NIL, NIL);
    ck_assert_uint_eq(count_violations("counted", slot), 1);
    *slot = NIL;
}
END_TEST

START_TEST(the_verifier_reports_a_wrong_count)
{
    open_named_heap("rc-immix");
    put_list(0, 1);
    collect(GC_ORDINARY);
    uint8_t *state = gc_metadata_at(mutator->metadata, gc_address_of(roots[0]));
    *state += GC_COUNT_ONE;
    ck_assert_uint_eq(count_violations("exact", NULL), 1);
    *state -= 2 * GC_COUNT_ONE;
    ck_assert_uint_eq(count_violations("line counts", NULL), 1);
    *state += GC_COUNT_ONE;
}
END_TEST

START_TEST(the_verifier_reports_an_object_in_free_memory)
{
    open_named_heap("mark-sweep");
    put_list(0, 1);
    collect(GC_ORDINARY);
    uint8_t *state = gc_metadata_at(mutator->metadata, gc_address_of(roots[0]) + 100);
    *state = GC_START;
    ck_assert_uint_eq(count_violations("vacant", NULL), 1);
    *state = 0;
}
END_TEST

START_TEST(verify_mode_checks_before_and_after_a_collection)
{
    open_heap(_i);
    struct expectation expected = {"well formed", NULL, 0};
    gc_on_violation(mutator, match_violation, &expected);
    put_object(1, GC_LAYOUT_EPHEMERON, 3);
    collect(GC_FULL);
    ck_assert_uint_eq(expected.matches, 2);
    roots[1] = NIL;
    free_all_garbage();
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
    add_for_each_collector(tests, the_verifier_reports_every_dangling_reference);
    add_for_each_collector(tests, the_verifier_survives_a_damaged_header);
    tcase_add_test(tests, the_verifier_reports_a_skipped_barrier);
    tcase_add_test(tests, the_verifier_reports_a_wrong_count);
    tcase_add_test(tests, the_verifier_reports_an_object_in_free_memory);
    add_for_each_collector(tests, verify_mode_checks_before_and_after_a_collection);
    return run_tests("observe", tests);
}
