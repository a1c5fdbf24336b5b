/* Weak vectors, ephemerons, finalizers and identity hashes. */
#include <stdlib.h>

#include "tests/gc/behaviour.h"

OFF_STACK static gc_word *slot_of_root(size_t root, size_t index)
{
    return slot_of(roots[root], index);
}

OFF_STACK static bool is_broken(size_t root, size_t index)
{
    return *slot_of_root(root, index) == GC_BROKEN;
}

OFF_STACK static bool slot_holds_root(size_t holder, size_t index, size_t root)
{
    return *slot_of_root(holder, index) == roots[root];
}

OFF_STACK static void store_root(size_t holder, size_t index, size_t root)
{
    store(roots[holder], index, roots[root]);
}

START_TEST(a_weak_slot_follows_a_live_object_and_breaks_for_a_dead_one)
{
    open_heap(_i);
    for (size_t length = 3; length <= 30000; length *= 100) {
        put_object(0, GC_LAYOUT_WEAK, length);
        put_list(1, 2);
        put_list(2, 2);
        store_root(0, 0, 1);
        store_root(0, length - 1, 2);
        roots[2] = NIL;
        free_all_garbage();
        ck_assert(slot_holds_root(0, 0, 1));
        ck_assert(!is_broken(0, 1));
        ck_assert(is_broken(0, length - 1));
    }
}
END_TEST

START_TEST(an_ephemeron_s_value_does_not_keep_its_key)
{
    open_heap(_i);
    put_object(0, GC_LAYOUT_EPHEMERON, 2);
    put_list(1, 1);
    put_list(2, 1);
    store_root(2, 0, 1);
    store_root(0, 0, 1);
    store_root(0, 1, 2);
    roots[2] = NIL;
    free_all_garbage();
    ck_assert(slot_holds_root(0, 0, 1));
    ck_assert_uint_eq(used_bytes(), 32 + 16 + 16);
    roots[1] = NIL;
    free_all_garbage();
    ck_assert(is_broken(0, 0) && is_broken(0, 1));
    ck_assert_uint_eq(used_bytes(), 32);
}
END_TEST

/* Each value leads to the next key. The stride puts the links in no helpful order. */
OFF_STACK static void put_ephemeron_chain(size_t length)
{
    roots[0] = make_object(GC_LAYOUT_WORDS, length);
    roots[1] = cons(NIL, NIL);
    for (size_t i = 0; i < length; i++) {
        const gc_word value = cons(roots[1], NIL);
        roots[1] = cons(NIL, NIL);
        const gc_word ephemeron = make_ephemeron(roots[1], value);
        store(roots[0], i * 7919 % length, ephemeron);
    }
}

static void check_ephemeron_chain(size_t length)
{
    put_ephemeron_chain(length);
    const size_t frame = gc_header_object_bytes(gc_make_header(GC_LAYOUT_WORDS, 0, length));
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), frame + length * (32 + 16 + 16) + 16);
    roots[1] = NIL;
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), frame + length * 32);
}

/* At this length, a quadratic algorithm would not finish. */
START_TEST(a_long_chain_of_ephemerons_lives_and_dies_with_its_first_key)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i)});
    check_ephemeron_chain(200000);
}
END_TEST

START_TEST(ephemerons_are_settled_when_no_work_list_can_grow)
{
    open_heap(_i);
    set_option("work-list-limit", 1);
    check_ephemeron_chain(200);
}
END_TEST

OFF_STACK static void finalize_root(size_t root, size_t token_length)
{
    const gc_word token = make_list(token_length);
    expect_success(gc_add_finalizer(mutator, roots[root], token));
}

/* Tests give each object a token as long as itself. Returns that length, or 0. */
OFF_STACK static size_t take_finalized(void)
{
    gc_word object = NIL;
    gc_word token = NIL;
    if (!gc_next_finalized(mutator, &object, &token))
        return 0;
    size_t length = 1;
    while (length < 10 && !is_list_of(object, length))
        length++;
    ck_assert(is_list_of(object, length) && is_list_of(token, length));
    return length;
}

START_TEST(a_dead_object_is_queued_once_and_whole)
{
    open_heap(_i);
    for (size_t root = 1; root <= 3; root++) {
        put_list(root, root);
        finalize_root(root, root);
    }
    roots[2] = NIL;
    collect(GC_ORDINARY);
    free_all_garbage();
    free_all_garbage();
    ck_assert_uint_eq(take_finalized(), 2);
    ck_assert_uint_eq(take_finalized(), 0);
    roots[1] = roots[3] = NIL;
    free_all_garbage();
    ck_assert_uint_eq(take_finalized() * take_finalized(), 1 * 3);
    free_all_garbage();
    ck_assert_uint_eq(take_finalized(), 0);
    ck_assert_uint_eq(used_bytes(), 0);
}
END_TEST

START_TEST(a_weak_slot_outlasts_finalization)
{
    open_heap(_i);
    put_object(0, GC_LAYOUT_WEAK, 1);
    put_list(1, 4);
    store_root(0, 0, 1);
    finalize_root(1, 4);
    roots[1] = NIL;
    free_all_garbage();
    ck_assert(!is_broken(0, 0));
    ck_assert_uint_eq(take_finalized(), 4);
    free_all_garbage();
    ck_assert(is_broken(0, 0));
}
END_TEST

enum {
    KEY_COUNT = 100000
};
static uint64_t hashes[KEY_COUNT];

OFF_STACK static void put_hashed_keys(void)
{
    roots[0] = make_object(GC_LAYOUT_WORDS, KEY_COUNT);
    for (size_t i = 0; i < KEY_COUNT; i++) {
        const gc_word key = cons(NIL, NIL);
        store(roots[0], i, key);
        hashes[i] = gc_identity_hash(mutator, key);
        make_garbage(48);
    }
}

OFF_STACK static size_t count_changed_hashes(void)
{
    size_t changed = 0;
    for (size_t i = 0; i < KEY_COUNT; i++)
        changed += gc_identity_hash(mutator, *slot_of_root(0, i)) != hashes[i];
    return changed;
}

static int compare_hashes(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

START_TEST(an_object_does_not_inherit_the_hash_of_one_that_moved_away)
{
    open_heap_with((struct gc_config){.collector_name = "copy"});
    put_hashed_keys();
    collect(GC_ORDINARY);
    roots[1] = roots[0];
    static uint64_t earlier[KEY_COUNT];
    memcpy(earlier, hashes, sizeof earlier);
    qsort(earlier, KEY_COUNT, sizeof *earlier, compare_hashes);
    expect_success(gc_switch_collector(mutator, gc_find_collector("mark-sweep")));
    put_hashed_keys();
    for (size_t i = 0; i < KEY_COUNT; i++)
        ck_assert_ptr_null(
            bsearch(&hashes[i], earlier, KEY_COUNT, sizeof *earlier, compare_hashes));
}
END_TEST

START_TEST(identity_hashes_are_distinct_and_outlast_moves)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i)});
    set_option("young-size", 64 * KILOBYTE);
    put_hashed_keys();
    for (int collector = 0; collector < (int)gc_collector_count(); collector++) {
        switch_to(collector);
        collect(GC_FULL);
        ck_assert_uint_eq(count_changed_hashes(), 0);
    }
    ck_assert_uint_gt(moved_objects(), 1000);

    qsort(hashes, KEY_COUNT, sizeof *hashes, compare_hashes);
    size_t collisions = 0;
    for (size_t i = 1; i < KEY_COUNT; i++)
        collisions += hashes[i] == hashes[i - 1];
    ck_assert_uint_eq(collisions, 0);
}
END_TEST

START_TEST(the_hashes_of_dead_objects_do_not_pile_up)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i), .fixed_bytes = MEGABYTE});
    if (is_exhausted_by_garbage())
        return;
    for (size_t i = 0; i < 1000000; i++)
        gc_identity_hash(mutator, cons(NIL, NIL));
    ck_assert_uint_lt(gc_read_stats(mutator).metadata_bytes, 5 * MEGABYTE);
    free_all_garbage();
    ck_assert_uint_lt(gc_read_stats(mutator).metadata_bytes, MEGABYTE / 8);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(tests, a_weak_slot_follows_a_live_object_and_breaks_for_a_dead_one);
    add_for_each_collector(tests, an_ephemeron_s_value_does_not_keep_its_key);
    add_for_each_collector(tests, a_long_chain_of_ephemerons_lives_and_dies_with_its_first_key);
    add_for_each_collector(tests, ephemerons_are_settled_when_no_work_list_can_grow);
    add_for_each_collector(tests, a_dead_object_is_queued_once_and_whole);
    add_for_each_collector(tests, a_weak_slot_outlasts_finalization);
    tcase_add_test(tests, an_object_does_not_inherit_the_hash_of_one_that_moved_away);
    add_for_each_collector(tests, identity_hashes_are_distinct_and_outlast_moves);
    add_for_each_collector(tests, the_hashes_of_dead_objects_do_not_pile_up);
    return run_tests("weak", tests);
}
