/* Lazy and parallel sweeping, parallel linear passes, and mark-split's falling back to a sweep. */
#include "gc/base/address_map.h"
#include "tests/gc/support.h"

static const char *const sweepers[] = {"mark-sweep", "linear-mark", "mark-split"};

enum {
    SWEEPERS = sizeof sweepers / sizeof *sweepers,
    PAIR_BYTES = 16,
};

static void open_fixed_heap(const char *collector, size_t bytes)
{
    open_heap_with((struct gc_config){
        .collector = gc_find_collector(collector), .fixed_bytes = bytes, .verify = true});
}

/* One object makes the gap, so that a linear pass frees it too. */
OFF_STACK static void put_spaced_list(size_t root, size_t length, size_t gap_bytes)
{
    roots[root] = NIL;
    while (length > 0) {
        roots[root] = cons(number(--length), roots[root]);
        make_object(GC_LAYOUT_BYTES, gap_bytes - sizeof(gc_word));
    }
}

OFF_STACK static bool holds_list(size_t root, size_t length)
{
    return is_list_of(roots[root], length);
}

/* So many intervals that mark-split sweeps as well. */
static void open_fragmented_heap(const char *collector)
{
    open_fixed_heap(collector, 8 * MEGABYTE);
    set_option("split-threshold", 64);
    put_spaced_list(0, 8192, 256 - PAIR_BYTES);
}

START_TEST(a_lazy_sweep_finds_holes_only_as_they_are_needed)
{
    open_fragmented_heap(sweepers[_i]);
    set_option("lazy-sweep", 1);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("free-list-holes"), 0);
    make_garbage(PAIR_BYTES);
    ck_assert_uint_eq(figure("lazily-swept-blocks"), 1);
    put_list(1, 3 * MEGABYTE / PAIR_BYTES);
    ck_assert_uint_eq(figure("lazily-swept-blocks"), 64);
    ck_assert(holds_list(0, 8192));
    ck_assert(holds_list(1, 3 * MEGABYTE / PAIR_BYTES));
}
END_TEST

START_TEST(a_lazy_sweep_frees_unmarked_blocks_at_once)
{
    open_fixed_heap("mark-sweep", 8 * MEGABYTE);
    set_option("lazy-sweep", 1);
    make_garbage(6 * MEGABYTE);
    collect(GC_ORDINARY);
    put_object(0, GC_LAYOUT_BYTES, 6 * MEGABYTE);
    ck_assert_uint_eq(gc_read_stats(mutator).collections, 1);
}
END_TEST

static gc_word *doomed;

OFF_STACK static void put_doomed_pair(void)
{
    doomed = gc_address_of(cons(make_list(10), NIL));
    put_list(1, 1);
}

START_TEST(a_stale_stack_word_revives_nothing_in_an_unswept_block)
{
    open_fragmented_heap("mark-sweep");
    set_option("lazy-sweep", 1);
    put_doomed_pair();
    collect(GC_ORDINARY);
    const uint64_t before = used_bytes();
    gc_word *volatile stale = doomed;
    ck_assert(!gc_is_object(mutator, stale));
    collect(GC_ORDINARY);
    ck_assert_uint_eq(used_bytes(), before);
    ck_assert_ptr_eq(stale, doomed);
}
END_TEST

START_TEST(any_collector_takes_over_a_half_swept_heap)
{
    open_fragmented_heap("mark-sweep");
    set_option("lazy-sweep", 1);
    collect(GC_ORDINARY);
    put_list(1, 30000);
    switch_to(_i);
    put_list(2, 30000);
    ck_assert(holds_list(0, 8192) && holds_list(1, 30000) && holds_list(2, 30000));
}
END_TEST

START_TEST(the_way_of_sweeping_may_change_at_any_time)
{
    open_fixed_heap(sweepers[_i], 2 * MEGABYTE);
    size_t lengths[8] = {0};
    for (size_t i = 0; i < 8; i++)
        put_list(i, 0);
    for (uint64_t step = 1; step <= 300; step++) {
        const uint64_t random = gc_mix_bits(step);
        const size_t root = random % 8;
        set_option("lazy-sweep", (int64_t)(random >> 8 & 1));
        set_option("adaptive-split", (int64_t)(random >> 9 & 1));
        set_option("threads", 1 << (random >> 10 & 3));
        set_option("block-marks", (int64_t)(random >> 12 & 1));
        set_option("split-threshold", PAIR_BYTES);
        lengths[root] = (random >> 16) % 600;
        put_spaced_list(root, lengths[root], PAIR_BYTES * (1 + (random >> 32) % 40));
        put_object(8 + root % 2, GC_LAYOUT_WORDS, (random >> 48) % 9000);
        for (size_t i = 0; i < 8; i++)
            ck_assert(holds_list(i, lengths[i]));
    }
    ck_assert_uint_gt(gc_read_stats(mutator).collections, 10);
}
END_TEST

START_TEST(gaps_too_small_to_use_do_not_make_a_lazy_heap_collect_more)
{
    uint64_t collections[2];
    for (int lazy = 0; lazy < 2; lazy++) {
        close_heap();
        open_heap_with((struct gc_config){.collector = gc_find_collector("mark-sweep")});
        set_option("lazy-sweep", lazy);
        put_spaced_list(0, 200000, 48);
        make_garbage(100 * MEGABYTE);
        collections[lazy] = gc_read_stats(mutator).collections;
    }
    ck_assert_uint_le(collections[1], collections[0] + collections[0] / 4);
}
END_TEST

START_TEST(threads_find_the_same_holes_and_survivors)
{
    open_fragmented_heap(sweepers[_i]);
    put_object(1, GC_LAYOUT_WORDS, 100000);
    set_option("threads", 1);
    collect(GC_ORDINARY);
    const uint64_t used = used_bytes();
    const uint64_t holes = figure("free-list-holes");
    const uint64_t bytes = figure("free-list-bytes");
    ck_assert_uint_gt(holes, 8000);
    for (int threads = 2; threads <= 8; threads++) {
        set_option("threads", threads);
        collect(GC_ORDINARY);
        ck_assert_uint_eq(used_bytes(), used);
        ck_assert_uint_eq(figure("free-list-holes"), holes);
        ck_assert_uint_eq(figure("free-list-bytes"), bytes);
    }
    put_list(2, bytes / PAIR_BYTES);
    ck_assert_uint_eq(figure("free-list-holes"), 0);
}
END_TEST

OFF_STACK static void put_vector_of_pairs(size_t length)
{
    put_object(0, GC_LAYOUT_WORDS, length);
    for (size_t i = 0; i < length; i++)
        store(roots[0], i, cons(number(i), NIL));
}

/* Objects of many sizes, of which some are kept. Returns their bytes. */
OFF_STACK static size_t put_vector_of_assorted(size_t length)
{
    put_object(0, GC_LAYOUT_WORDS, length);
    size_t bytes = gc_header_object_bytes(*gc_address_of(roots[0]));
    for (size_t i = 0; i < 3 * length; i++) {
        const uint64_t random = gc_mix_bits(i);
        const size_t slots = random % 499 ? random % 40 : random % 9000;
        const gc_word object =
            make_object((enum gc_layout)(random >> 32 & 1 ? i % 2 : GC_LAYOUT_WEAK), slots);
        if (random >> 40 & 1 || i % 3)
            continue;
        bytes += gc_header_object_bytes(*gc_address_of(object));
        store(roots[0], i / 3, object);
    }
    return bytes;
}

START_TEST(a_linear_pass_counts_survivors_of_any_size_exactly)
{
    open_fixed_heap("linear-mark", 16 * MEGABYTE);
    set_option("threads", 1 + _i);
    set_option("backup-every", 0);
    const size_t bytes = put_vector_of_assorted(5000);
    for (int pass = 0; pass < 2; pass++) {
        collect(GC_ORDINARY);
        ck_assert_uint_eq(used_bytes(), bytes);
        make_garbage(MEGABYTE);
    }
    ck_assert_uint_eq(figure("backup-traces"), 0);
}
END_TEST

/* A weak object, an ephemeron's value and a finalized object each have a block to themselves. */
OFF_STACK static void put_lonely_survivors(void)
{
    put_object(1, GC_LAYOUT_WEAK, 1);
    make_garbage(100 * KILOBYTE);
    const gc_word value = make_list(3);
    make_garbage(100 * KILOBYTE);
    roots[2] = make_ephemeron(roots[1], value);
    make_garbage(100 * KILOBYTE);
    expect_success(gc_add_finalizer(mutator, make_list(2), NIL));
    make_garbage(100 * KILOBYTE);
}

START_TEST(block_marks_change_nothing_that_a_sweep_finds)
{
    uint64_t found[2][3];
    for (int marks = 0; marks < 2; marks++) {
        close_heap();
        open_fixed_heap("mark-sweep", 16 * MEGABYTE);
        set_option("block-marks", marks);
        set_option("threads", 1 + _i);
        put_lonely_survivors();
        put_vector_of_assorted(2000);
        collect(GC_FULL);
        roots[0] = NIL; /* so a mark that was left on a block would be wrong */
        collect(GC_FULL);
        found[marks][0] = used_bytes();
        found[marks][1] = figure("free-list-holes");
        found[marks][2] = figure("free-list-bytes");
    }
    ck_assert_uint_eq(found[0][0], 16 + 3 * 16 + 32 + 2 * 16);
    for (size_t i = 0; i < 3; i++)
        ck_assert_uint_eq(found[1][i], found[0][i]);
}
END_TEST

OFF_STACK static bool allocation_ascends(size_t pairs)
{
    for (gc_word previous = 0; pairs > 0; pairs--) {
        const gc_word pair = cons(NIL, NIL);
        if (pair < previous)
            return false;
        previous = pair;
    }
    return true;
}

START_TEST(holes_are_filled_in_address_order)
{
    open_fixed_heap("mark-sweep", 16 * MEGABYTE);
    set_option("threads", 1);
    set_option("lazy-sweep", _i);
    put_vector_of_assorted(2000);
    collect(GC_FULL);
    ck_assert(allocation_ascends(20000));
}
END_TEST

START_TEST(a_linear_pass_reads_every_chunk_of_a_large_object)
{
    open_fixed_heap("linear-mark", 8 * MEGABYTE);
    set_option("threads", 1 << _i);
    put_vector_of_pairs(100001);
    make_garbage(MEGABYTE);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("linear-passes"), 1);
    ck_assert_uint_eq(used_bytes(), 100002 * sizeof(gc_word) + (size_t)100001 * PAIR_BYTES);
}
END_TEST

START_TEST(mark_split_backs_off_for_longer_each_time_its_tree_overflows)
{
    open_fragmented_heap("mark-split");
    for (uint64_t collection = 0; collection < 90; collection++) {
        collect(GC_ORDINARY);
        ck_assert_uint_eq(figure("fallbacks"),
                          1 + (collection >= 5) + (collection >= 22) + (collection >= 87));
    }
    ck_assert_uint_eq(figure("tree-size"), 1024);
    ck_assert_uint_eq(figure("backed-off-collections"), 86);

    put_list(0, 10);
    collect(GC_ORDINARY);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("split-collections"), 1);
}
END_TEST

START_TEST(mark_split_splits_at_any_cost_unless_it_is_adaptive)
{
    open_fragmented_heap("mark-split");
    collect(GC_ORDINARY);
    set_option("adaptive-split", 0);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("split-collections"), 1);
    ck_assert_uint_ge(figure("tree-size"), 8192);
}
END_TEST

START_TEST(mark_split_lowers_a_wasteful_threshold_only_if_it_is_adaptive)
{
    open_fixed_heap("mark-split", 8 * MEGABYTE);
    set_option("adaptive-split", _i);
    put_spaced_list(0, 4096, 1024);
    collect(GC_ORDINARY);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("threshold-in-force"), _i ? 64 : 2048);
}
END_TEST

OFF_STACK static void shuffle_vector(size_t length)
{
    for (size_t i = 1; i < length; i++) {
        const size_t other = gc_mix_bits(i) % (i + 1);
        const gc_word displaced = *slot_of(roots[0], other);
        store(roots[0], other, *slot_of(roots[0], i));
        store(roots[0], i, displaced);
    }
}

/* Runs form in any order, and reach across earlier survivors. */
START_TEST(mark_split_finds_the_holes_that_a_sweep_finds)
{
    open_fixed_heap("mark-sweep", 16 * MEGABYTE);
    put_vector_of_assorted(5000);
    if (_i)
        shuffle_vector(5000);
    collect(GC_FULL);
    const uint64_t holes = figure("free-list-holes"), bytes = figure("free-list-bytes");
    expect_success(gc_switch_collector(mutator, gc_find_collector("mark-split")));
    set_option("adaptive-split", 0);
    set_option("split-threshold", 64);
    collect(GC_FULL);
    ck_assert_uint_eq(figure("split-collections"), 1);
    ck_assert_uint_eq(figure("free-list-holes"), holes);
    ck_assert_uint_eq(figure("free-list-bytes"), bytes);
}
END_TEST

START_TEST(mark_split_falls_back_when_searches_go_deep)
{
    open_fixed_heap("mark-split", 8 * MEGABYTE);
    put_vector_of_pairs(200000);
    shuffle_vector(200000);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("fallbacks"), 1);
    ck_assert_uint_lt(figure("tree-size"), 1024);
    ck_assert_uint_lt(figure("tree-comparisons"), 30000);
}
END_TEST

START_TEST(mark_split_falls_back_when_much_of_the_heap_is_alive)
{
    open_fixed_heap("mark-split", 32 * MEGABYTE);
    put_list(0, 16 * MEGABYTE / PAIR_BYTES);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("fallbacks"), 1);
    ck_assert_uint_lt(figure("tree-size"), 10);
}
END_TEST

START_TEST(mark_split_splits_little_data_in_a_large_heap_in_any_order)
{
    open_fixed_heap("mark-split", 2048 * MEGABYTE);
    put_vector_of_pairs(4 * MEGABYTE / PAIR_BYTES);
    collect(GC_ORDINARY);
    shuffle_vector(4 * MEGABYTE / PAIR_BYTES);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("split-collections"), 2);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_loop_test(tests, a_lazy_sweep_finds_holes_only_as_they_are_needed, 0, SWEEPERS);
    tcase_add_test(tests, a_lazy_sweep_frees_unmarked_blocks_at_once);
    tcase_add_test(tests, a_stale_stack_word_revives_nothing_in_an_unswept_block);
    add_for_each_collector(tests, any_collector_takes_over_a_half_swept_heap);
    tcase_add_loop_test(tests, the_way_of_sweeping_may_change_at_any_time, 0, SWEEPERS);
    tcase_add_test(tests, gaps_too_small_to_use_do_not_make_a_lazy_heap_collect_more);
    tcase_add_loop_test(tests, threads_find_the_same_holes_and_survivors, 0, SWEEPERS);
    tcase_add_loop_test(tests, a_linear_pass_counts_survivors_of_any_size_exactly, 0, 2);
    tcase_add_loop_test(tests, block_marks_change_nothing_that_a_sweep_finds, 0, 2);
    tcase_add_loop_test(tests, holes_are_filled_in_address_order, 0, 2);
    tcase_add_loop_test(tests, mark_split_finds_the_holes_that_a_sweep_finds, 0, 2);
    tcase_add_loop_test(tests, a_linear_pass_reads_every_chunk_of_a_large_object, 0, 4);
    tcase_add_test(tests, mark_split_backs_off_for_longer_each_time_its_tree_overflows);
    tcase_add_test(tests, mark_split_splits_at_any_cost_unless_it_is_adaptive);
    tcase_add_loop_test(tests, mark_split_lowers_a_wasteful_threshold_only_if_it_is_adaptive, 0, 2);
    tcase_add_test(tests, mark_split_falls_back_when_searches_go_deep);
    tcase_add_test(tests, mark_split_falls_back_when_much_of_the_heap_is_alive);
    tcase_add_test(tests, mark_split_splits_little_data_in_a_large_heap_in_any_order);
    return run_tests("sweep", tests);
}
