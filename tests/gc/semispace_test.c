/* Cheney's collector: its order, its promoted blocks and its reserve. */
#include "tests/gc/support.h"

#define BLOCK (32 * KILOBYTE)

enum {
    TREE_NODES = (1 << 13) - 1 /* which fill four blocks */
};

static void open_fixed(const char *collector, size_t bytes)
{
    open_heap_with(
        (struct gc_config){.collector_name = collector, .fixed_bytes = bytes, .verify = true});
}

static void switch_to_semispace(void)
{
    scrub_stack();
    expect_success(gc_switch_collector(mutator, gc_find_collector("cheney")));
}

/* The children of node N are nodes 2N + 1 and 2N + 2. It is allocated depth first. */
static gc_word make_tree(size_t node)
{
    if (node >= TREE_NODES)
        return NIL;
    const gc_word left = make_tree(2 * node + 1);
    return cons(left, make_tree(2 * node + 2));
}

/* Root 0 holds the tree, or an ephemeron whose key is root 1 does. */
OFF_STACK static void put_tree(bool in_ephemeron)
{
    const gc_word tree = make_tree(0);
    roots[1] = cons(NIL, NIL);
    roots[0] = in_ephemeron ? make_ephemeron(roots[1], tree) : tree;
    roots[1] = in_ephemeron ? roots[1] : NIL;
}

static void expect_level_order(gc_word tree)
{
    static gc_word nodes[2 * TREE_NODES + 1];
    nodes[0] = tree;
    for (size_t i = 0; i < TREE_NODES; i++) {
        nodes[2 * i + 1] = *slot_of(nodes[i], 0);
        nodes[2 * i + 2] = *slot_of(nodes[i], 1);
        const bool starts_block = nodes[i] % BLOCK == GC_TAG_CELL;
        if (i > 0 && nodes[i] != nodes[i - 1] + 16 && !starts_block)
            ck_abort_msg("node %zu does not follow node %zu", i, i - 1);
    }
}

START_TEST(a_tree_is_laid_out_level_by_level)
{
    open_named_heap("semispace");
    put_tree(_i);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("copied-bytes"), used_bytes());
    expect_level_order(_i ? *slot_of(roots[0], 1) : roots[0]);
}
END_TEST

START_TEST(the_scan_needs_no_work_list)
{
    open_named_heap("semispace");
    put_tree(false);
    set_option("work-list-limit", 1);
    collect(GC_ORDINARY);
    expect_level_order(roots[0]);
}
END_TEST

START_TEST(allocation_goes_on_after_the_last_copy)
{
    open_named_heap("semispace");
    put_list(0, 10);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(cons(NIL, NIL), roots[0] + 10 * 16);
}
END_TEST

static gc_word before[3], dead;

/* Roots 0 and 1 are in the block of the cell that is returned, and root 2 is in the next. */
OFF_STACK static gc_word put_neighbours(void)
{
    roots[0] = cons(NIL, NIL);
    dead = cons(NIL, NIL);
    const gc_word cell = cons(NIL, NIL);
    roots[1] = make_object(GC_LAYOUT_WEAK, 1);
    store(roots[1], 0, dead);
    make_garbage(BLOCK);
    roots[2] = cons(NIL, NIL);
    store(roots[0], 0, roots[2]);
    for (size_t i = 0; i < 3; i++)
        before[i] = roots[i];
    return cell;
}

START_TEST(a_pin_keeps_its_whole_block_in_place_but_no_dead_object_alive)
{
    open_named_heap("semispace");
    const volatile gc_word pinned = put_neighbours();
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("pinned-blocks"), 1);
    ck_assert(roots[0] == before[0] && roots[1] == before[1] && roots[2] != before[2]);
    ck_assert_uint_eq(*slot_of(roots[0], 0), roots[2]);
    ck_assert_uint_eq(*slot_of(roots[1], 0), GC_BROKEN);
    for (size_t i = 0; i < 2 * BLOCK / 16; i++)
        if (cons(NIL, NIL) / BLOCK == pinned / BLOCK)
            ck_abort_msg("a promoted block was allocated in");
    ck_assert(!gc_is_object(mutator, gc_address_of(dead)));
}
END_TEST

/* Returns the bytes that it added to the list in root 0. */
OFF_STACK static size_t grow_list(size_t most_bytes, size_t garbage_cells)
{
    size_t bytes = 0;
    for (gc_word cell; bytes < most_bytes && (cell = gc_allocate_cell(mutator, NIL, NIL));) {
        store(cell, 1, roots[0]);
        roots[0] = cell;
        bytes += 16;
        for (size_t i = 0; i < garbage_cells; i++)
            if (!gc_allocate_cell(mutator, NIL, NIL))
                return bytes;
    }
    return bytes;
}

START_TEST(memory_is_exhausted_at_half_and_everything_is_still_copied)
{
    open_fixed("semispace", 2 * MEGABYTE);
    size_t bytes = 0;
    for (size_t refusals = 0; refusals < 5; refusals++) {
        bytes += grow_list(SIZE_MAX, 1);
        collect(GC_FULL);
        ck_assert_uint_eq(figure("copied-bytes"), bytes);
        ck_assert_uint_eq(figure("copy-reserve-bytes"), MEGABYTE);
    }
    ck_assert_uint_gt(bytes, MEGABYTE * 7 / 8);
    ck_assert_uint_le(bytes, MEGABYTE);
    ck_assert_uint_eq(figure("overdrawn-blocks") + figure("switch-slides"), 0);
}
END_TEST

/* Returns the bytes that it chained to root 0. */
OFF_STACK static size_t add_odd_sizes(void)
{
    size_t bytes = 0;
    for (size_t length = 1;; length = length * 7 % 601) {
        const gc_word header = gc_make_header(GC_LAYOUT_WORDS, 0, length);
        gc_word *object = gc_allocate(mutator, header);
        if (!object)
            return bytes;
        for (size_t i = 1; i <= length; i++)
            object[i] = roots[0];
        roots[0] = (gc_word)object | GC_TAG_OBJECT;
        bytes += gc_header_object_bytes(header);
    }
}

START_TEST(a_client_that_ignores_refusals_never_gets_more_than_half)
{
    open_fixed("semispace", 512 * KILOBYTE);
    size_t bytes = 0;
    for (size_t refusals = 0; refusals < 100; refusals++)
        bytes += add_odd_sizes();
    ck_assert_uint_gt(bytes, 240 * KILOBYTE);
    ck_assert_uint_le(bytes, 256 * KILOBYTE);
}
END_TEST

START_TEST(large_objects_cannot_take_the_reserve)
{
    open_fixed("semispace", 2 * MEGABYTE);
    ck_assert_ptr_null(gc_allocate_bytes(mutator, MEGABYTE + BLOCK));
    put_object(0, GC_LAYOUT_BYTES, MEGABYTE / 2);
    ck_assert_ptr_null(gc_allocate_bytes(mutator, MEGABYTE / 2));
}
END_TEST

enum {
    BIG_COUNT = 112
};

/* Two big objects share a block now, but not once a small one is copied between each two. */
OFF_STACK static void put_objects_that_copy_badly(void)
{
    put_object(0, GC_LAYOUT_WORDS, 2 * BIG_COUNT);
    for (size_t i = 0; i < 2 * BIG_COUNT; i++) {
        const gc_word object = make_object(GC_LAYOUT_BYTES, i < BIG_COUNT ? 40 : BLOCK / 2 - 24);
        store(roots[0], i % BIG_COUNT * 2 + i / BIG_COUNT, object);
    }
}

START_TEST(copies_that_waste_the_ends_of_blocks_are_all_made_and_the_client_recovers)
{
    open_fixed("semispace", 4 * MEGABYTE);
    put_objects_that_copy_badly();
    collect(GC_FULL);
    ck_assert_uint_eq(figure("copied-bytes"), used_bytes());
    ck_assert_uint_gt(figure("overdrawn-blocks"), 0);
    scrub_stack();
    ck_assert_ptr_null(gc_allocate_bytes(mutator, BLOCK));
    put_list(1, 3000);
    roots[0] = NIL;
    collect(GC_FULL);
    ck_assert_uint_eq(figure("copy-reserve-bytes"), 2 * MEGABYTE);
    ck_assert_uint_eq(figure("switch-slides"), 0);
    ck_assert(is_list_of(roots[1], 3000));
}
END_TEST

START_TEST(a_switch_on_a_heap_without_free_blocks_is_finished_by_one_collection)
{
    open_fixed("zero", 4 * MEGABYTE);
    const size_t bytes = grow_list(3800 * KILOBYTE / 4, 3);
    switch_to_semispace();
    make_garbage(4 * MEGABYTE);
    collect(GC_FULL);
    ck_assert_uint_eq(figure("switch-slides"), 1);
    ck_assert_uint_eq(figure("copied-bytes"), bytes);
    ck_assert_uint_eq(figure("overdrawn-blocks"), 0);
}
END_TEST

START_TEST(a_switch_with_over_half_alive_exhausts_memory_until_data_is_dropped)
{
    open_fixed("mark-sweep", 4 * MEGABYTE);
    put_list(1, 3 * MEGABYTE / 16);
    switch_to_semispace();
    ck_assert_uint_eq(grow_list(SIZE_MAX, 0), 0);
    size_t bytes = 0;
    for (size_t refusals = 0; refusals < 10; refusals++)
        bytes += grow_list(SIZE_MAX, 0);
    ck_assert_uint_eq(bytes, 4 * MEGABYTE / 32); /* the reserve for recovery, and no more */
    ck_assert(is_list_of(roots[1], 3 * MEGABYTE / 16));
    roots[1] = NIL;
    scrub_stack();
    make_garbage(4 * MEGABYTE);
    ck_assert_uint_eq(figure("copy-reserve-bytes"), 2 * MEGABYTE);
    ck_assert_uint_eq(figure("copied-bytes"), bytes);
}
END_TEST

START_TEST(a_shuffle_does_not_exhaust_a_heap_that_is_over_half_full)
{
    open_heap_with((struct gc_config){.collector_name = "mark-sweep",
                                      .fixed_bytes = MEGABYTE,
                                      .shuffle = true,
                                      .shuffle_seed = (uint64_t)_i});
    put_list(0, 700 * KILOBYTE / 16);
    make_garbage(10 * MEGABYTE);
    ck_assert(is_list_of(roots[0], 700 * KILOBYTE / 16));
}
END_TEST

OFF_STACK static uint64_t sum_of_hashes(void)
{
    uint64_t sum = 0;
    for (gc_word list = roots[0]; list != NIL; list = *slot_of(list, 1))
        sum = 3 * sum + gc_identity_hash(mutator, list);
    return sum;
}

START_TEST(a_hash_that_no_table_can_hold_pins_its_block)
{
    open_named_heap("mark-sweep");
    put_list(0, 5000);
    const uint64_t sum = sum_of_hashes();
    switch_to_semispace();
    set_option("work-list-limit", _i);
    collect(GC_FULL);
    ck_assert_uint_eq(figure("copied-bytes"), _i ? 0 : 5000 * 16);
    ck_assert_uint_eq(figure("pinned-blocks"), _i ? 3 : 0);
    ck_assert_uint_eq(sum_of_hashes(), sum);
}
END_TEST

START_TEST(a_hash_that_is_in_the_table_moves_without_more_memory)
{
    open_named_heap("semispace");
    put_list(0, 48 + _i); /* the first size of the table holds 48 */
    const uint64_t sum = sum_of_hashes();
    set_option("work-list-limit", 1);
    collect(GC_ORDINARY);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("copied-bytes"), used_bytes());
    ck_assert_uint_eq(sum_of_hashes(), sum);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_loop_test(tests, a_tree_is_laid_out_level_by_level, 0, 2);
    tcase_add_test(tests, the_scan_needs_no_work_list);
    tcase_add_test(tests, allocation_goes_on_after_the_last_copy);
    tcase_add_test(tests, a_pin_keeps_its_whole_block_in_place_but_no_dead_object_alive);
    tcase_add_test(tests, memory_is_exhausted_at_half_and_everything_is_still_copied);
    tcase_add_test(tests, a_client_that_ignores_refusals_never_gets_more_than_half);
    tcase_add_test(tests, large_objects_cannot_take_the_reserve);
    tcase_add_test(tests,
                   copies_that_waste_the_ends_of_blocks_are_all_made_and_the_client_recovers);
    tcase_add_test(tests, a_switch_on_a_heap_without_free_blocks_is_finished_by_one_collection);
    tcase_add_test(tests, a_switch_with_over_half_alive_exhausts_memory_until_data_is_dropped);
    tcase_add_loop_test(tests, a_shuffle_does_not_exhaust_a_heap_that_is_over_half_full, 0, 4);
    tcase_add_loop_test(tests, a_hash_that_no_table_can_hold_pins_its_block, 0, 2);
    tcase_add_loop_test(tests, a_hash_that_is_in_the_table_moves_without_more_memory, 0, 2);
    return run_tests("semispace", tests);
}
