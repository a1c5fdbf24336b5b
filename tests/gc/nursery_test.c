/* What the collectors with a nursery share: its size, when a minor collection is left out, and
 * threads that race for its survivors. */
#include <string.h>

#include "tests/gc/support.h"

static const char *const with_nursery[] = {"rc", "rc-immix", "sticky-immix", "gen-immix",
                                           "generational"};

static uint64_t collections(void)
{
    return gc_read_stats(mutator).collections;
}

static uint64_t collections_during_garbage(size_t bytes)
{
    const uint64_t before = collections();
    make_garbage(bytes);
    return collections() - before;
}

START_TEST(it_grows_while_much_survives_and_shrinks_afterwards)
{
    open_heap_with(
        (struct gc_config){.collector_name = with_nursery[_i], .fixed_bytes = 32 * MEGABYTE});
    set_option("young-size", 128 * KILOBYTE);
    put_list(0, 8 * MEGABYTE / GC_GRANULE_SIZE);
    ck_assert_uint_le(collections(), 3 + 8);
    make_garbage(20 * MEGABYTE);
    const uint64_t later = collections_during_garbage(4 * MEGABYTE);
    ck_assert_uint_ge(later, 4 * MEGABYTE / (320 * KILOBYTE));
    ck_assert_uint_le(later, 4 * MEGABYTE / (256 * KILOBYTE));
}
END_TEST

/* Each list outlives several collections. */
static void replace_lists(size_t count)
{
    for (size_t i = 0; i < count; i++)
        put_list(i % 16, 8000);
}

START_TEST(a_minor_collection_that_cannot_help_is_left_out)
{
    open_heap_with(
        (struct gc_config){.collector_name = with_nursery[3 + _i], .fixed_bytes = 4 * MEGABYTE});
    replace_lists(32);
    size_t fulls = 0, fulls_after_minor = 0;
    for (size_t i = 0; i < 2000000; i++) {
        const struct gc_stats before = gc_read_stats(mutator);
        roots[i / 8000 % 16] = cons(NIL, i % 8000 ? roots[i / 8000 % 16] : NIL);
        const struct gc_stats after = gc_read_stats(mutator);
        fulls += after.full_collections > before.full_collections;
        fulls_after_minor += after.collections > before.collections + 1;
    }
    ck_assert_uint_ge(fulls, 8);
    ck_assert_uint_le(fulls_after_minor, fulls / 4);
}
END_TEST

START_TEST(promotion_does_not_fail_when_all_survives)
{
    open_heap_with((struct gc_config){.collector_name = "generational",
                                      .fixed_bytes = (size_t)(4 + 2 * _i) * MEGABYTE});
    replace_lists(500);
    ck_assert_uint_ge(gc_read_stats(mutator).full_collections, 5);
    ck_assert_uint_eq(figure("promotion-failures"), 0);
}
END_TEST

/* ---- Threads --------------------------------------------------------------------------------- */

enum {
    SHARED = 5000,
    HOLDERS = 4,
};

static uint64_t hashes[SHARED];

/* Each holder refers to every object of several sizes, so that threads meet at them. */
OFF_STACK static void put_shared_objects(void)
{
    for (size_t holder = 0; holder < HOLDERS; holder++)
        put_object(holder, GC_LAYOUT_WORDS, SHARED);
    for (size_t i = 0; i < SHARED; i++) {
        const gc_word object = i % 3 ? cons(NIL, NIL) : make_object(GC_LAYOUT_WORDS, 1 + i % 50);
        store(object, 0, number(i));
        hashes[i] = i % 7 ? 0 : gc_identity_hash(mutator, object);
        for (size_t holder = 0; holder < HOLDERS; holder++)
            store(roots[holder], i, object);
        make_garbage(256);
    }
}

OFF_STACK static void check_shared_objects(void)
{
    size_t faults = 0;
    for (size_t i = 0; i < SHARED; i++) {
        const gc_word object = *slot_of(roots[0], i);
        faults += *slot_of(object, 0) != number(i);
        faults += hashes[i] && gc_identity_hash(mutator, object) != hashes[i];
        for (size_t holder = 1; holder < HOLDERS; holder++)
            faults += *slot_of(roots[holder], i) != object;
    }
    ck_assert_uint_eq(faults, 0);
}

static void open_with_threads(const char *collector)
{
    open_heap_with((struct gc_config){
        .collector_name = collector, .fixed_bytes = 16 * MEGABYTE, .verify = true});
    set_option("threads", 4);
}

/* The verifier checks each count, and each line's. */
START_TEST(threads_promote_each_survivor_once)
{
    open_with_threads(with_nursery[_i]);
    for (size_t round = 1; round <= 5; round++) {
        put_shared_objects();
        collect(GC_ORDINARY);
        check_shared_objects();
        ck_assert_uint_eq(figure("promoted-objects"), round * (SHARED + HOLDERS));
        ck_assert_uint_eq(figure("parallel-collections"), round);
        if (strncmp(with_nursery[_i], "rc", 2) == 0)
            ck_assert_uint_eq(figure("freed-by-counts"), (round - 1) * (SHARED + HOLDERS));
    }
}
END_TEST

START_TEST(threads_evacuate_each_object_once)
{
    static const char *const on_lines[] = {"immix", "rc-immix", "sticky-immix", "gen-immix"};
    open_with_threads("mark-sweep");
    put_shared_objects();
    scrub_stack();
    expect_success(gc_switch_collector(mutator, gc_find_collector(on_lines[_i])));
    const uint64_t live_bytes = used_bytes();
    collect(GC_FULL);
    check_shared_objects();
    ck_assert_uint_eq(used_bytes(), live_bytes);
    ck_assert_uint_eq(figure("evacuating-traces"), 1);
    ck_assert_uint_gt(moved_objects(), SHARED / 2);
    ck_assert_uint_le(moved_objects(), SHARED);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_loop_test(tests, it_grows_while_much_survives_and_shrinks_afterwards, 0, 5);
    tcase_add_loop_test(tests, a_minor_collection_that_cannot_help_is_left_out, 0, 2);
    tcase_add_loop_test(tests, promotion_does_not_fail_when_all_survives, 0, 3);
    tcase_add_loop_test(tests, threads_promote_each_survivor_once, 0, 4);
    tcase_add_loop_test(tests, threads_evacuate_each_object_once, 0, 4);
    return run_tests("nursery", tests);
}
