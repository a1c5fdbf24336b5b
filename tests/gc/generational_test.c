/* What makes `generational` Swiper: ages, cards, pinning, resizing and failed promotion. */
#include "tests/gc/support.h"

enum {
    LENGTH = 1000,
    LIST_BYTES = LENGTH * 16,
    WIDTH = 3000, /* words of a large object */
};

static const int64_t thread_counts[] = {1, 2, 8};

static void open_generational(size_t fixed_bytes, int64_t threads)
{
    open_heap_with((struct gc_config){.collector = gc_find_collector("generational"),
                                      .fixed_bytes = fixed_bytes,
                                      .verify = true});
    set_option("threads", threads);
}

OFF_STACK static bool holds_list(size_t root, size_t length)
{
    return is_list_of(roots[root], length);
}

OFF_STACK static void store_list(size_t root, size_t index, size_t length)
{
    const gc_word list = make_list(length);
    store(roots[root], index, list);
}

OFF_STACK static bool slot_holds_list(size_t root, size_t index, size_t length)
{
    return is_list_of(*slot_of(roots[root], index), length);
}

START_TEST(an_object_is_promoted_at_the_promotion_age)
{
    open_generational(0, 1);
    set_option("promotion-age", _i);
    put_list(0, LENGTH);
    for (int age = 1; age <= _i; age++) {
        collect(GC_ORDINARY);
        ck_assert_uint_eq(figure("old-bytes"), age == _i ? LIST_BYTES : 0);
        ck_assert_uint_eq(used_bytes(), LIST_BYTES);
    }
    collect(GC_ORDINARY);
    ck_assert_uint_eq(moved_objects(), (size_t)_i * LENGTH);
    ck_assert(holds_list(0, LENGTH));
}
END_TEST

START_TEST(a_full_survivor_space_overflows_into_the_old_generation)
{
    open_generational(0, 1);
    put_list(0, 3 * MEGABYTE / 16);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("survivor-bytes"), MEGABYTE);
    ck_assert_uint_eq(figure("old-bytes"), 2 * MEGABYTE);
}
END_TEST

START_TEST(a_card_is_dirtied_once_and_scanned_until_its_referents_are_old)
{
    open_generational(0, 1);
    put_list(1, 100 * (size_t)LENGTH);
    put_object(0, GC_LAYOUT_WORDS, WIDTH);
    collect(GC_FULL);
    for (size_t index = 130; index < 180; index++)
        store_list(0, index, 3);
    collect(GC_ORDINARY);
    store_list(0, 130, 0);
    ck_assert_uint_eq(figure("dirtied-cards"), 1);
    for (int i = 0; i < 5; i++)
        collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("scanned-cards"), 2);
    ck_assert(slot_holds_list(0, 179, 3));
}
END_TEST

START_TEST(a_pinned_object_stays_young_and_its_neighbours_go)
{
    open_generational(0, 1);
    put_list(0, LENGTH);
    volatile gc_word pinned = cons(number(7), NIL);
    make_garbage(100 * KILOBYTE);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("old-bytes"), 0);
    ck_assert_uint_eq(figure("pinned-young-blocks"), 1);
    ck_assert_uint_eq(used_bytes(), LIST_BYTES + 16);
    for (int age = 2; age <= 7; age++) {
        collect(GC_ORDINARY);
        ck_assert_uint_eq(figure("old-bytes"), LIST_BYTES + (age == 7 ? 16 : 0));
    }
    ck_assert_uint_eq(figure("pinned-young-blocks"), 0);
    ck_assert_uint_eq(*slot_of(pinned, 0), number(7));
}
END_TEST

START_TEST(eden_grows_while_much_survives_and_shrinks_afterwards)
{
    open_generational(0, 1);
    set_option("young-size", 64 * KILOBYTE);
    put_list(0, MEGABYTE / 16);
    ck_assert_uint_eq(figure("eden-bytes"), 512 * KILOBYTE);
    make_garbage(4 * MEGABYTE);
    ck_assert_uint_eq(figure("eden-bytes"), 64 * KILOBYTE);
}
END_TEST

START_TEST(a_failed_promotion_loses_nothing_and_brings_a_full_collection)
{
    const size_t length = 800 * KILOBYTE / 16;
    open_generational(2 * MEGABYTE, thread_counts[_i]);
    put_list(0, length);
    put_object(1, GC_LAYOUT_BYTES, 900 * KILOBYTE);
    ck_assert_uint_eq(gc_read_stats(mutator).collections, 0);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("promotion-failures"), 1);
    ck_assert_uint_eq(gc_read_stats(mutator).full_collections, 1);
    ck_assert(holds_list(0, length));
}
END_TEST

/* Each list is referred to from two cards far apart, so that threads race to copy it. */
OFF_STACK static void share_lists(uint64_t *hashes)
{
    for (size_t i = 0; i < WIDTH / 2; i++) {
        const gc_word holder = make_object(GC_LAYOUT_WORDS, i % 50 ? 1 + i % 9 : 300);
        const gc_word list = make_list(20);
        store(holder, 0, list);
        store(roots[0], i, holder);
        store(roots[0], WIDTH - 1 - i, holder);
        hashes[i] = i % 7 ? 0 : gc_identity_hash(mutator, holder);
    }
}

OFF_STACK static bool lists_are_shared(const uint64_t *hashes)
{
    for (size_t i = 0; i < WIDTH / 2; i++) {
        const gc_word holder = *slot_of(roots[0], i);
        if (holder != *slot_of(roots[0], WIDTH - 1 - i) || !is_list_of(*slot_of(holder, 0), 20) ||
            (hashes[i] && hashes[i] != gc_identity_hash(mutator, holder)))
            return false;
    }
    return true;
}

START_TEST(each_survivor_gets_one_copy_however_many_threads_race)
{
    static uint64_t hashes[WIDTH / 2];
    const int64_t threads = thread_counts[_i];
    open_generational(0, threads);
    put_object(0, GC_LAYOUT_WORDS, WIDTH);
    for (int round = 0; round < 12; round++) {
        if (round % 2 == 0)
            share_lists(hashes);
        collect(GC_ORDINARY);
        ck_assert(lists_are_shared(hashes));
    }
    ck_assert_int_eq(figure("parallel-minor-collections") > 0, threads > 1);
}
END_TEST

START_TEST(a_minor_collection_needs_no_work_list)
{
    open_generational(0, thread_counts[_i]);
    set_option("work-list-limit", 1);
    put_object(0, GC_LAYOUT_WORDS, WIDTH);
    for (size_t index = 0; index < WIDTH; index += 10)
        store_list(0, index, 5);
    collect(GC_ORDINARY);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(gc_read_stats(mutator).full_collections, 0);
    for (size_t index = 0; index < WIDTH; index += 10)
        ck_assert(slot_holds_list(0, index, 5));
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_loop_test(tests, an_object_is_promoted_at_the_promotion_age, 1, 8);
    tcase_add_test(tests, a_full_survivor_space_overflows_into_the_old_generation);
    tcase_add_test(tests, a_card_is_dirtied_once_and_scanned_until_its_referents_are_old);
    tcase_add_test(tests, a_pinned_object_stays_young_and_its_neighbours_go);
    tcase_add_test(tests, eden_grows_while_much_survives_and_shrinks_afterwards);
    tcase_add_loop_test(tests, a_failed_promotion_loses_nothing_and_brings_a_full_collection, 0, 3);
    tcase_add_loop_test(tests, each_survivor_gets_one_copy_however_many_threads_race, 0, 3);
    tcase_add_loop_test(tests, a_minor_collection_needs_no_work_list, 0, 3);
    return run_tests("generational", tests);
}
