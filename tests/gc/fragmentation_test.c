/* Scattered survivors: the room between them, and the memory that goes back to the system. */
#include "tests/gc/behaviour.h"

OFF_STACK static bool has_room_for(size_t length)
{
    return gc_allocate(mutator, gc_make_header(GC_LAYOUT_BYTES, 0, length)) != NULL;
}

/* Fills the heap with objects that are all alive at once, and then drops all but every Nth. */
OFF_STACK static void fill_and_thin(size_t root, size_t length, size_t count, size_t every)
{
    put_object(root, GC_LAYOUT_WORDS, count);
    for (size_t i = 0; i < count; i++) {
        const gc_word object = make_object(GC_LAYOUT_BYTES, length);
        store(roots[root], i, object);
    }
    collect(GC_FULL);
    for (size_t i = 0; i < count; i++)
        if ((count - 1 - i) % every != 0)
            store(roots[root], i, NIL);
}

/* ---- Room ------------------------------------------------------------------------------------ */

/* The objects of each round are too long for the gaps that the round before has left. */
START_TEST(scattered_large_survivors_leave_room_for_a_larger_object)
{
    const bool fills_half = gc_collector_at(_i) == gc_find_collector("semispace");
    const size_t bytes = (fills_half ? 32 : 16) * MEGABYTE;
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i),
                                      .fixed_bytes = _i % 2 ? bytes : 0,
                                      .max_bytes = _i % 2 ? 0 : bytes});
    if (is_exhausted_by_garbage())
        return;
    fill_and_thin(0, 30000, 440, 16);
    fill_and_thin(1, 530000, 24, 8);
    scrub_stack();
    ck_assert(has_room_for(10 * MEGABYTE));
}
END_TEST

static bool can_move(void)
{
    return behaviour()->moves_young_survivors != NEVER ||
           gc_current_collector(mutator) == gc_find_collector("auto");
}

/* The survivors take a twentieth of the heap, and some lie in every block. */
OFF_STACK static void take_over_sparse_heap(int collector)
{
    open_heap_with((struct gc_config){.collector_name = "mark-sweep", .fixed_bytes = 4 * MEGABYTE});
    fill_and_thin(0, 1000, 3600, 20);
    switch_to(collector);
}

START_TEST(small_survivors_make_way_for_a_large_object_or_are_blamed)
{
    take_over_sparse_heap(_i);
    scrub_stack();
    ck_assert(has_room_for(1500 * KILOBYTE) == can_move());
    ck_assert(gc_is_fragmented(mutator) == !can_move());
    if (can_move())
        return;
    ck_assert(!has_room_for(4 * MEGABYTE - 100 * KILOBYTE));
    ck_assert_msg(!gc_is_fragmented(mutator), "no collector would have found room for that");
    expect_success(gc_switch_collector(mutator, gc_find_collector("mark-compact")));
    ck_assert(has_room_for(1500 * KILOBYTE));
}
END_TEST

START_TEST(a_heap_that_is_full_of_live_objects_is_not_called_fragmented)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i), .fixed_bytes = MEGABYTE});
    for (gc_word cell; (cell = gc_allocate_cell(mutator, NIL, roots[0]));)
        roots[0] = cell;
    ck_assert(!gc_is_fragmented(mutator));
}
END_TEST

/* ---- Returned memory ------------------------------------------------------------------------- */

/* While all new objects survive, `auto` tends to choose a collector that does not move them. */
START_TEST(a_full_collection_under_auto_compacts_a_sparse_heap_and_returns_the_memory)
{
    open_heap_with((struct gc_config){.collector_name = "auto"});
    set_option("goal", _i);
    fill_and_thin(0, 1000, 50000, 25);
    const size_t peak = resident_bytes();
    collect(GC_FULL);
    ck_assert_uint_lt(gc_read_stats(mutator).resident_bytes, 16 * MEGABYTE);
    ck_assert_uint_lt(resident_bytes(), peak - 30 * MEGABYTE);
    ck_assert_ptr_eq(gc_current_collector(mutator), gc_find_collector("auto"));
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(tests, scattered_large_survivors_leave_room_for_a_larger_object);
    add_for_each_collector(tests, small_survivors_make_way_for_a_large_object_or_are_blamed);
    add_for_each_collector(tests, a_heap_that_is_full_of_live_objects_is_not_called_fragmented);
    tcase_add_loop_test(
        tests, a_full_collection_under_auto_compacts_a_sparse_heap_and_returns_the_memory, 0, 3);
    return run_tests("fragmentation", tests);
}
