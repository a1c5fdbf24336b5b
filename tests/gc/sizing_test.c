/* Growth, shrinking, large objects and exhausted memory. */
#include <stdlib.h>

#include "tests/gc/behaviour.h"

static uint64_t heap_bytes(void)
{
    return gc_read_stats(mutator).heap_bytes;
}

START_TEST(the_heap_grows_with_live_data_and_gives_its_memory_back)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i)});
    const size_t cells = 64 * MEGABYTE / 16;
    put_list(0, cells);
    ck_assert(is_list_of(roots[0], cells));
    ck_assert_uint_ge(heap_bytes(), 64 * MEGABYTE);
    ck_assert_uint_le(gc_read_stats(mutator).full_collections, 8);
    const size_t peak = resident_bytes();
    roots[0] = NIL;
    collect(GC_FULL);
    if (never_frees()) {
        ck_assert_uint_ge(heap_bytes(), 64 * MEGABYTE);
        return;
    }
    ck_assert_uint_le(heap_bytes(), 5 * MEGABYTE);
    ck_assert_uint_lt(resident_bytes(), peak - 48 * MEGABYTE);
}
END_TEST

START_TEST(garbage_does_not_grow_the_heap)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i)});
    make_garbage(40 * MEGABYTE);
    for (size_t i = 0; i < 1000; i++)
        put_object(0, GC_LAYOUT_BYTES, i * 97);
    if (never_frees())
        ck_assert_uint_ge(heap_bytes(), gc_read_stats(mutator).allocated_bytes);
    else
        ck_assert_uint_le(heap_bytes(), 10 * MEGABYTE);
}
END_TEST

/* The nursery doubles whenever much survives, and is halved again when little does. */
START_TEST(bursts_of_survivors_do_not_grow_the_heap)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i)});
    if (never_frees())
        return;
    set_option("young-size", 256 * KILOBYTE);
    for (int burst = 0; burst < 60; burst++) {
        put_list(0, 100 * KILOBYTE / 16);
        make_garbage(256 * KILOBYTE);
        roots[0] = NIL;
        make_garbage(1500 * KILOBYTE);
        ck_assert_uint_lt(heap_bytes(), 8 * MEGABYTE);
    }
}
END_TEST

START_TEST(an_object_larger_than_the_heap_makes_it_grow)
{
    open_heap(_i);
    put_object(0, GC_LAYOUT_BYTES, 20 * MEGABYTE - 8);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(used_bytes(), 20 * MEGABYTE);
    ck_assert_uint_eq(moved_objects(), 0);
    roots[0] = NIL;
    collect(GC_ORDINARY);
    if (behaviour()->frees_of_an_old_list == NONE)
        free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 0);
}
END_TEST

START_TEST(an_absurd_size_is_refused_without_a_collection)
{
    open_heap(_i);
    ck_assert_ptr_null(gc_allocate(mutator, gc_make_header(GC_LAYOUT_WORDS, 0, GC_MAX_LENGTH)));
    ck_assert_ptr_null(gc_allocate_bytes(mutator, SIZE_MAX - 15));
    ck_assert_uint_eq(gc_read_stats(mutator).collections, 0);
}
END_TEST

START_TEST(an_object_that_is_refused_does_not_make_the_heap_grow)
{
    open_heap_with(
        (struct gc_config){.collector = gc_collector_at(_i), .max_bytes = 64 * MEGABYTE});
    put_object(0, GC_LAYOUT_BYTES, MEGABYTE);
    ck_assert_ptr_null(gc_allocate_bytes(mutator, 63 * MEGABYTE));
    ck_assert_uint_le(heap_bytes(), 10 * MEGABYTE);
}
END_TEST

/* Chains objects of `length` slots to root 0, with garbage between them, until one is refused.
 * Returns the bytes that it chained. */
OFF_STACK static size_t fill_heap(size_t length, size_t garbage_cells)
{
    const gc_word header = gc_make_header(GC_LAYOUT_WORDS, 0, length);
    for (size_t bytes = 0;; bytes += gc_header_object_bytes(header)) {
        for (size_t i = 0; i < garbage_cells; i++)
            if (!gc_allocate_cell(mutator, NIL, NIL))
                return bytes;
        gc_word *object = gc_allocate(mutator, header);
        if (!object)
            return bytes;
        for (size_t i = 1; i <= length; i++)
            object[i] = NIL;
        gc_store(mutator, &object[1], roots[0]);
        roots[0] = (gc_word)object | GC_TAG_OBJECT;
    }
}

START_TEST(exhaustion_comes_late_and_promptly_and_can_be_survived_again_and_again)
{
    const size_t limit = 4 * MEGABYTE;
    struct gc_config config = {.collector = gc_collector_at(_i / 2)};
    *(_i % 2 ? &config.fixed_bytes : &config.max_bytes) = limit;
    open_heap_with(config);
    const size_t shapes[][2] = {{1, 0}, {1, 1}, {5, 9}, {1, 7}, {201, 3}, {4095, 0}};
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        const uint64_t before = gc_read_stats(mutator).full_collections;
        scrub_stack();
        const size_t chained = fill_heap(shapes[i][0], shapes[i][1]);
        const size_t each =
            gc_header_object_bytes(gc_make_header(GC_LAYOUT_WORDS, 0, shapes[i][0]));
        const size_t kept_garbage = never_frees() ? chained / each * shapes[i][1] * 16 : 0;
        ck_assert_uint_gt(chained + kept_garbage, usable_bytes(limit) * 3 / 4);
        ck_assert_uint_le(chained, usable_bytes(limit));
        ck_assert_uint_lt(gc_read_stats(mutator).full_collections - before, 40);
        ck_assert_uint_le(heap_bytes(), limit);
        put_list(1, 1000); /* from the reserve */
        roots[0] = roots[1] = NIL;
        free_all_garbage();
    }
}
END_TEST

START_TEST(a_full_heap_still_serves_a_client_that_only_makes_garbage)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i), .max_bytes = 2 * MEGABYTE});
    if (is_exhausted_by_garbage())
        return;
    fill_heap(1, 0);
    make_garbage(MEGABYTE);
    ck_assert_uint_gt(used_bytes(), usable_bytes(2 * MEGABYTE) * 3 / 4);
}
END_TEST

START_TEST(a_full_heap_can_be_switched)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i), .max_bytes = MEGABYTE});
    const size_t bytes = fill_heap(3, 0);
    for (int collector = 0; collector < (int)gc_collector_count(); collector++) {
        switch_to(collector);
        ck_assert_uint_eq(used_bytes(), bytes);
    }
}
END_TEST

OFF_STACK static void put_many_lists(size_t count)
{
    roots[0] = make_object(GC_LAYOUT_WORDS, count);
    for (size_t i = 0; i < count; i++) {
        const gc_word list = make_list(3);
        store(roots[0], i, list);
        make_garbage(i % 5 ? 0 : 4 * KILOBYTE);
    }
}

START_TEST(nothing_is_lost_when_a_work_list_cannot_grow)
{
    open_heap(_i / 2);
    set_option("work-list-limit", _i % 2 ? 1 : 2048);
    put_many_lists(4999);
    collect(GC_ORDINARY);
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 5000 * 8 + 4999 * 3 * 16);
    for (size_t i = 0; i < 4999; i++)
        ck_assert(is_list_of(*slot_of(roots[0], i), 3));
}
END_TEST

START_TEST(an_impossible_heap_is_refused)
{
    ck_assert_int_eq(gc_create(&(struct gc_config){.fixed_bytes = 1000}, &mutator), GC_BAD_VALUE);
    ck_assert_int_eq(gc_create(&(struct gc_config){.fixed_bytes = SIZE_MAX}, &mutator),
                     GC_OUT_OF_MEMORY);
    ck_assert_ptr_null(mutator);
}
END_TEST

START_TEST(a_limit_beyond_the_address_space_is_lowered)
{
    const char *emulator = getenv("EMULATOR");
    if (emulator && *emulator)
        return; /* qemu keeps a record of every page that is reserved, and would run out of memory
                 */
    open_heap_with((struct gc_config){.max_bytes = SIZE_MAX});
    ck_assert_uint_lt(gc_read_stats(mutator).max_heap_bytes, SIZE_MAX / 1024);
    put_list(0, 10);
    ck_assert(is_list_of(roots[0], 10));
}
END_TEST

int main(void)
{
    const int twice = 2 * (int)gc_collector_count();
    TCase *tests = make_tests();
    add_for_each_collector(tests, the_heap_grows_with_live_data_and_gives_its_memory_back);
    add_for_each_collector(tests, garbage_does_not_grow_the_heap);
    add_for_each_collector(tests, bursts_of_survivors_do_not_grow_the_heap);
    add_for_each_collector(tests, an_object_larger_than_the_heap_makes_it_grow);
    add_for_each_collector(tests, an_object_that_is_refused_does_not_make_the_heap_grow);
    add_for_each_collector(tests, an_absurd_size_is_refused_without_a_collection);
    tcase_add_loop_test(
        tests, exhaustion_comes_late_and_promptly_and_can_be_survived_again_and_again, 0, twice);
    add_for_each_collector(tests, a_full_heap_still_serves_a_client_that_only_makes_garbage);
    add_for_each_collector(tests, a_full_heap_can_be_switched);
    tcase_add_loop_test(tests, nothing_is_lost_when_a_work_list_cannot_grow, 0, twice);
    tcase_add_test(tests, an_impossible_heap_is_refused);
    tcase_add_test(tests, a_limit_beyond_the_address_space_is_lowered);
    return run_tests("sizing", tests);
}
