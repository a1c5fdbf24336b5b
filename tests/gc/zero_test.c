/* The collector that never frees. */
#include "tests/gc/support.h"

START_TEST(no_collection_frees_anything)
{
    open_named_heap("zero");
    for (size_t round = 1; round <= 2; round++) {
        put_list(0, 100);
        roots[0] = NIL;
        collect(round == 1 ? GC_ORDINARY : GC_FULL);
        ck_assert_uint_eq(used_bytes(), round * 100 * 16);
    }
}
END_TEST

OFF_STACK static size_t allocate_until_exhausted(void)
{
    size_t bytes = 0;
    for (gc_word *cell; (cell = gc_allocate(mutator, 16)); bytes += 16)
        cell[0] = cell[1] = NIL;
    return bytes;
}

START_TEST(it_grows_to_the_limit_and_another_collector_cleans_up)
{
    open_heap_with((struct gc_config){.collector = gc_find_collector("zero"),
                                      .max_bytes = 16 * MEGABYTE,
                                      .stress_interval = _i ? 50 : 0});
    put_list(0, 10);
    const size_t bytes = allocate_until_exhausted();
    ck_assert(bytes > 14 * MEGABYTE && bytes < 16 * MEGABYTE);
    switch_to(0);
    ck_assert_uint_eq(used_bytes(), 10 * 16);
    make_garbage(32 * MEGABYTE);
    ck_assert(is_list_of(roots[0], 10));
}
END_TEST

START_TEST(a_shuffle_never_picks_it)
{
    open_heap_with((struct gc_config){.shuffle = true});
    for (size_t i = 0; i < 200; i++) {
        collect(GC_ORDINARY);
        ck_assert_ptr_ne(gc_current_collector(mutator), gc_find_collector("zero"));
    }
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_test(tests, no_collection_frees_anything);
    tcase_add_loop_test(tests, it_grows_to_the_limit_and_another_collector_cleans_up, 0, 2);
    tcase_add_test(tests, a_shuffle_never_picks_it);
    return run_tests("zero", tests);
}
