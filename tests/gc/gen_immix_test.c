/* What sets gen-immix apart from sticky-immix. */
#include "tests/gc/support.h"

enum {
    OLD_CELLS = 2048,
    NEW_CELLS = 1000,
};

static uintptr_t highest_old;

/* One line in four has an old cell. */
OFF_STACK static void take_over_sparse_heap(void)
{
    open_named_heap("mark-sweep");
    for (size_t i = OLD_CELLS; i-- > 0;) {
        roots[0] = cons(number(i), roots[0]);
        make_garbage(1008);
    }
    highest_old = roots[0];
    scrub_stack();
    expect_success(gc_switch_collector(mutator, gc_find_collector("gen-immix")));
}

OFF_STACK static size_t new_cells_among_the_old(void)
{
    size_t count = 0;
    for (gc_word cell = roots[1]; cell != NIL; cell = *slot_of(cell, 1))
        count += cell < highest_old;
    return count;
}

START_TEST(new_objects_get_blocks_of_their_own_and_survivors_fill_free_lines)
{
    take_over_sparse_heap();
    const uint64_t free_lines = figure("recyclable-lines");
    put_list(1, NEW_CELLS);
    ck_assert_uint_eq(new_cells_among_the_old(), 0);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(new_cells_among_the_old(), NEW_CELLS);
    ck_assert_uint_eq(free_lines - figure("recyclable-lines"), (NEW_CELLS + 15) / 16);
    ck_assert(is_list_of(roots[0], OLD_CELLS) && is_list_of(roots[1], NEW_CELLS));
}
END_TEST

START_TEST(the_reserve_has_room_for_a_nursery_that_survives_whole)
{
    open_heap_with((struct gc_config){.collector_name = "gen-immix", .fixed_bytes = 4 * MEGABYTE});
    size_t cells = 0;
    for (; gc_read_stats(mutator).collections == 0; cells++)
        roots[0] = cons(NIL, roots[0]);
    ck_assert_uint_gt(cells * GC_GRANULE_SIZE, 3 * MEGABYTE / 2);
    ck_assert_uint_ge(moved_objects() + gc_read_stats(mutator).pinned_objects + 1, cells);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_test(tests, new_objects_get_blocks_of_their_own_and_survivors_fill_free_lines);
    tcase_add_test(tests, the_reserve_has_room_for_a_nursery_that_survives_whole);
    return run_tests("gen-immix", tests);
}
