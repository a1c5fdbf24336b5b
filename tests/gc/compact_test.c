/* Sliding compaction, and the two collectors that move every survivor. */
#include "gc/heap/heap.h"
#include "gc/trace/compact.h"
#include "tests/gc/support.h"

enum {
    ITEMS = 6000,
    PINS = 5
};

static gc_word addresses[ITEMS];
static uint64_t hashes[ITEMS];

static size_t used_blocks(void)
{
    return mutator->heap->space.used_blocks;
}

static gc_word item(size_t index)
{
    return *slot_of(roots[0], index);
}

/* Items of mixed sizes between garbage. Each holds its number and the item before it. */
OFF_STACK static void put_items(void)
{
    roots[0] = make_object(GC_LAYOUT_WORDS, ITEMS);
    for (size_t i = 0; i < ITEMS; i++) {
        make_garbage(i % 5 * GC_GRANULE_SIZE);
        const size_t length = i % 499 == 0 ? 1900 : 2 + i % 23;
        const gc_word object = i % 3 ? make_object(GC_LAYOUT_WORDS, length) : cons(NIL, NIL);
        store(object, 0, number(i));
        store(object, 1, i ? item(i - 1) : NIL);
        store(roots[0], i, object);
        addresses[i] = object;
        hashes[i] = i % 2 ? gc_identity_hash(mutator, object) : 0;
    }
}

OFF_STACK static bool items_are_whole(void)
{
    for (size_t i = 0; i < ITEMS; i++)
        if (*slot_of(item(i), 0) != number(i) || *slot_of(item(i), 1) != (i ? item(i - 1) : NIL) ||
            (i % 2 && gc_identity_hash(mutator, item(i)) != hashes[i]))
            return false;
    return true;
}

OFF_STACK static size_t count_moved_items(void)
{
    size_t count = 0;
    for (size_t i = 0; i < ITEMS; i++)
        count += item(i) != addresses[i];
    return count;
}

OFF_STACK static bool items_slid_down_in_order(void)
{
    for (size_t i = 0; i < ITEMS; i++) {
        if (item(i) > addresses[i])
            return false;
        for (size_t j = i < 50 ? 0 : i - 50; j < i; j++)
            if ((item(j) < item(i)) != (addresses[j] < addresses[i]))
                return false;
    }
    return true;
}

START_TEST(sliding_keeps_order_contents_and_hashes_around_pinned_objects)
{
    open_named_heap("mark-compact");
    set_option("threads", 1 << _i);
    put_items();
    volatile gc_word pins[PINS];
    for (size_t i = 0; i < PINS; i++)
        pins[i] = item(1000 * i + 7);
    const size_t before = used_blocks();
    collect(GC_ORDINARY);
    for (size_t i = 0; i < PINS; i++)
        ck_assert_uint_eq(pins[i], item(1000 * i + 7));
    ck_assert(items_are_whole());
    ck_assert(items_slid_down_in_order());
    ck_assert_uint_gt(count_moved_items(), ITEMS - 100);
    ck_assert_uint_eq(moved_objects(), count_moved_items());
    ck_assert_uint_lt(used_blocks(), before);
    ck_assert_uint_eq(figure("compaction-threads"), 1 << _i);
}
END_TEST

START_TEST(a_compact_heap_does_not_move_again)
{
    open_named_heap("mark-compact");
    put_items();
    collect(GC_ORDINARY);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("moved-bytes"), 0);
    ck_assert(items_are_whole());
}
END_TEST

START_TEST(one_dead_pair_slides_all_later_blocks_by_a_granule)
{
    open_named_heap("mark-compact");
    set_option("threads", 1 << _i);
    make_garbage(GC_GRANULE_SIZE);
    put_list(0, 100 * GC_BLOCK_GRANULES);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(moved_objects(), 100 * GC_BLOCK_GRANULES);
    ck_assert_uint_eq(used_blocks(), 100);
    ck_assert(is_list_of(roots[0], 100 * GC_BLOCK_GRANULES));
}
END_TEST

static size_t compact_quickly(struct gc_heap *heap)
{
    gc_retire_window(heap);
    return gc_compact(heap, GC_PACK_QUICKLY).unmoved_blocks;
}

START_TEST(quick_packing_spares_a_nearly_dense_prefix_but_updates_it)
{
    open_named_heap("mark-compact");
    make_garbage(GC_GRANULE_SIZE);
    put_object(1, GC_LAYOUT_WORDS, 1000);
    put_list(0, 20 * GC_BLOCK_GRANULES - 502);
    make_garbage(64 * KILOBYTE);
    put_list(2, 10);
    store(roots[1], 999, roots[2]);
    ck_assert_uint_eq(compact_quickly(mutator->heap), 20);
    ck_assert_uint_eq(moved_objects(), 10);
    ck_assert(is_list_of(*slot_of(roots[1], 999), 10));
}
END_TEST

START_TEST(survivors_slide_into_free_blocks_only_when_memory_is_tight)
{
    open_named_heap("mark-compact");
    put_object(1, GC_LAYOUT_BYTES, MEGABYTE);
    put_list(0, 5000);
    roots[1] = NIL;
    collect(GC_ORDINARY);
    ck_assert_uint_eq(moved_objects(), 0);
    gc_tighten_heap(mutator->heap);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(moved_objects(), 5000);
    ck_assert_uint_eq(gc_block_index(&mutator->heap->space, roots[0]), 2);
    ck_assert_uint_eq(used_blocks(), 3);
    ck_assert(is_list_of(roots[0], 5000));
}
END_TEST

/* The first limit refuses the forwarding tables, and the second only the new table of hashes. */
START_TEST(without_memory_for_its_tables_compaction_frees_in_place)
{
    open_named_heap("mark-compact");
    put_items();
    make_garbage(MEGABYTE);
    const size_t before = used_blocks();
    set_option("work-list-limit", _i ? 48 * KILOBYTE : KILOBYTE);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(figure("abandoned-slides"), 1);
    ck_assert_uint_eq(count_moved_items(), 0);
    ck_assert_uint_lt(used_blocks(), before - 30);
    ck_assert(items_are_whole());
}
END_TEST

OFF_STACK static size_t count_items_in_block_of(gc_word reference)
{
    size_t count = 0;
    for (size_t i = 0; i < ITEMS; i++)
        count += addresses[i] / GC_BLOCK_BYTES == reference / GC_BLOCK_BYTES;
    return count;
}

START_TEST(copy_leaves_the_whole_block_of_a_pinned_object_and_copies_the_rest)
{
    open_named_heap("copy");
    put_items();
    const volatile gc_word pin = item(3000);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(pin, item(3000));
    ck_assert_uint_eq(figure("pinned-blocks"), 1);
    ck_assert_uint_eq(count_moved_items(), ITEMS - count_items_in_block_of(pin));
    ck_assert(items_are_whole());
}
END_TEST

START_TEST(copy_keeps_half_of_a_fixed_heap_for_its_copies)
{
    open_heap_with(
        (struct gc_config){.collector = gc_find_collector("copy"), .fixed_bytes = 4 * MEGABYTE});
    put_list(0, MEGABYTE / GC_GRANULE_SIZE);
    for (size_t i = 0; i < 1000; i++) {
        make_garbage(16 * KILOBYTE);
        ck_assert_uint_le(used_blocks() * GC_BLOCK_BYTES, 2 * MEGABYTE + GC_BLOCK_BYTES);
    }
    ck_assert_uint_eq(figure("stranded-blocks"), 0);
    ck_assert_uint_ge(figure("copied-bytes") + figure("pinned-blocks") * GC_BLOCK_BYTES, MEGABYTE);
}
END_TEST

START_TEST(copy_leaves_blocks_in_place_when_it_runs_out_of_room)
{
    open_heap_with((struct gc_config){.fixed_bytes = 4 * MEGABYTE, .verify = true});
    put_list(0, 3 * MEGABYTE / GC_GRANULE_SIZE);
    expect_success(gc_switch_collector(mutator, gc_find_collector("copy")));
    make_garbage(2 * MEGABYTE);
    ck_assert_uint_gt(figure("stranded-blocks"), 0);
    ck_assert_uint_gt(figure("copied-bytes"), 0);
    ck_assert_uint_eq(gc_read_stats(mutator).heap_bytes, 4 * MEGABYTE);
    ck_assert(is_list_of(roots[0], 3 * MEGABYTE / GC_GRANULE_SIZE));
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_loop_test(tests, sliding_keeps_order_contents_and_hashes_around_pinned_objects, 0, 4);
    tcase_add_test(tests, a_compact_heap_does_not_move_again);
    tcase_add_loop_test(tests, one_dead_pair_slides_all_later_blocks_by_a_granule, 0, 4);
    tcase_add_test(tests, quick_packing_spares_a_nearly_dense_prefix_but_updates_it);
    tcase_add_test(tests, survivors_slide_into_free_blocks_only_when_memory_is_tight);
    tcase_add_loop_test(tests, without_memory_for_its_tables_compaction_frees_in_place, 0, 2);
    tcase_add_test(tests, copy_leaves_the_whole_block_of_a_pinned_object_and_copies_the_rest);
    tcase_add_test(tests, copy_keeps_half_of_a_fixed_heap_for_its_copies);
    tcase_add_test(tests, copy_leaves_blocks_in_place_when_it_runs_out_of_room);
    return run_tests("compact", tests);
}
