/* Size classes, their free lists and the lazy sweep. */
#include "tests/gc/support.h"

#define BLOCK (32 * KILOBYTE)

enum {
    BLOCK_PAIRS = BLOCK / 16,
    PAIRS = 4 * BLOCK_PAIRS
};

static gc_word addresses[PAIRS];

static void switch_to_named(const char *name)
{
    scrub_stack();
    expect_success(gc_switch_collector(mutator, gc_find_collector(name)));
}

static gc_word make_bytes(size_t object_bytes)
{
    return make_object(GC_LAYOUT_BYTES, object_bytes - sizeof(gc_word));
}

START_TEST(objects_of_different_sizes_lie_in_different_blocks)
{
    open_heap_with((struct gc_config){
        .collector_name = "size-classes", .stress_interval = _i ? 1000 : 0, .verify = true});
    const gc_word pair = cons(NIL, NIL), small = make_bytes(32), odd = make_bytes(48);
    ck_assert(pair / BLOCK != small / BLOCK && small / BLOCK != odd / BLOCK);
    for (size_t i = 1; i < 100; i++) {
        ck_assert_uint_eq(cons(NIL, NIL), pair + i * 16);
        ck_assert_uint_eq(make_bytes(32), small + i * 32);
        ck_assert_uint_eq(make_bytes(48), odd + i * 48);
    }
    ck_assert_uint_eq(figure("allocated-cells"), 300);
    ck_assert_uint_eq(gc_read_stats(mutator).allocated_bytes, 100 * (16 + 32 + 48));
}
END_TEST

/* Returns the distance between two objects of the size, which root 0 and root 1 hold. */
OFF_STACK static size_t put_two(size_t bytes)
{
    roots[0] = make_bytes(bytes);
    roots[1] = make_bytes(bytes);
    return roots[1] - roots[0];
}

START_TEST(every_size_has_a_class_and_the_figures_say_what_that_wastes)
{
    open_heap_with((struct gc_config){.collector_name = "bdw"});
    size_t classes = 0;
    for (size_t bytes = 16, previous = 0; bytes < GC_LARGE_OBJECT_BYTES; bytes += 16) {
        scrub_stack();
        const size_t cell = put_two(bytes);
        collect(GC_FULL);
        const size_t cells = BLOCK / cell;
        if (cell < bytes || cell > (bytes <= 128    ? bytes
                                    : bytes <= 4096 ? bytes * 4 / 3
                                                    : bytes * 3 / 2))
            ck_abort_msg("%zu bytes get a cell of %zu", bytes, cell);
        if (figure("padding-bytes") != 2 * (cell - bytes) ||
            figure("free-cell-bytes") != (cells - 2) * cell ||
            figure("block-end-bytes") != BLOCK - cells * cell)
            ck_abort_msg("the figures are wrong for %zu bytes", bytes);
        classes += cell != previous;
        previous = cell;
        roots[0] = roots[1] = NIL;
        collect(GC_FULL);
    }
    ck_assert_uint_eq(classes, 28);
}
END_TEST

/* Every third pair is in a list in root 0. Each of the others refers to a dead vector. */
OFF_STACK static void put_every_third_pair(void)
{
    const gc_word vector = make_object(GC_LAYOUT_WORDS, 3);
    for (size_t i = 0; i < PAIRS; i++) {
        addresses[i] = cons(NIL, i % 3 ? vector : roots[0]);
        roots[0] = i % 3 ? roots[0] : addresses[i];
    }
}

START_TEST(the_allocator_sweeps_one_block_at_a_time_and_takes_its_cells_in_order)
{
    open_named_heap("bdw");
    put_every_third_pair();
    collect(GC_FULL);
    ck_assert_uint_eq(figure("unswept-blocks"), 4);
    make_bytes(64);
    ck_assert_uint_eq(figure("swept-blocks"), 0);
    const uint64_t fresh = figure("fresh-blocks");
    for (size_t i = 0; i < PAIRS; i++) {
        if (i % 3 && cons(NIL, NIL) != addresses[i])
            ck_abort_msg("cell %zu was not the next to be used", i);
        if (i % BLOCK_PAIRS == 3)
            ck_assert_uint_eq(figure("swept-blocks"), i / BLOCK_PAIRS + 1);
    }
    ck_assert_uint_eq(figure("fresh-blocks"), fresh);
    cons(NIL, NIL);
    ck_assert_uint_eq(figure("fresh-blocks"), fresh + 1);
}
END_TEST

START_TEST(a_stale_word_revives_nothing_in_an_unswept_block_or_on_a_free_list)
{
    open_named_heap("bdw");
    put_every_third_pair();
    collect(GC_FULL);
    const uint64_t live = used_bytes();
    make_garbage(16);
    const volatile gc_word listed = addresses[4], unswept = addresses[PAIRS - 1];
    ck_assert_uint_eq(figure("unswept-blocks"), 3);
    collect(GC_FULL);
    ck_assert_uint_eq(used_bytes(), live);
    ck_assert(!gc_is_object(mutator, gc_address_of(listed)));
    ck_assert(!gc_is_object(mutator, gc_address_of(unswept)));
}
END_TEST

OFF_STACK static void put_mixed_block(void)
{
    addresses[0] = roots[0] = cons(NIL, NIL);
    roots[1] = make_bytes(48);
}

OFF_STACK static bool allocates_in_first_block(void)
{
    bool found = false;
    for (size_t i = 0; i < 2 * BLOCK_PAIRS; i++)
        found |= cons(NIL, NIL) / BLOCK == addresses[0] / BLOCK;
    return found;
}

START_TEST(a_block_of_mixed_sizes_stays_as_it_is_until_it_empties)
{
    open_named_heap("mark-sweep");
    put_mixed_block();
    switch_to_named("bdw");
    for (size_t root = 0; root < 2; root++) {
        ck_assert_uint_eq(figure("mixed-blocks"), 1);
        ck_assert(!allocates_in_first_block());
        roots[root] = NIL;
        collect(GC_FULL);
    }
    ck_assert_uint_eq(figure("mixed-blocks"), 0);
    ck_assert(allocates_in_first_block());
}
END_TEST

START_TEST(a_block_that_happens_to_hold_one_size_gets_its_class_at_a_switch)
{
    open_named_heap(_i ? "bdw" : "mark-sweep");
    put_every_third_pair();
    switch_to_named("bdw");
    ck_assert_uint_eq(figure("mixed-blocks"), 0);
    ck_assert_uint_ge(figure("unswept-blocks"), 4);
    make_garbage(2 * BLOCK);
    ck_assert_uint_eq(figure("fresh-blocks"), 0);
}
END_TEST

OFF_STACK static void put_sparse_pairs(size_t bytes)
{
    put_list(0, bytes / 16);
    for (gc_word kept = roots[0], rest = kept; rest != NIL; kept = rest) {
        for (size_t i = 0; i < 100 && rest != NIL; i++)
            rest = *slot_of(rest, 1);
        store(kept, 1, rest);
    }
}

START_TEST(free_cells_that_nobody_asks_for_do_not_make_collections_frequent)
{
    open_heap_with((struct gc_config){.collector_name = "bdw"});
    put_sparse_pairs(8 * MEGABYTE);
    collect(GC_FULL);
    const uint64_t before = gc_read_stats(mutator).collections;
    for (size_t i = 0; i < 40 * MEGABYTE / 64; i++)
        make_bytes(64);
    ck_assert_uint_le(gc_read_stats(mutator).collections - before, 12);
}
END_TEST

OFF_STACK static void fill_with_pairs(void)
{
    for (gc_word cell; (cell = gc_allocate_cell(mutator, NIL, roots[0]));)
        roots[0] = cell;
}

START_TEST(one_block_of_reserve_serves_every_size_once_memory_is_exhausted)
{
    open_heap_with(
        (struct gc_config){.collector_name = "bdw", .fixed_bytes = MEGABYTE, .verify = true});
    fill_with_pairs();
    for (size_t root = 1; root < 16; root++)
        put_object(root, GC_LAYOUT_WORDS, 2 * root);
    roots[0] = NIL;
    collect(GC_FULL);
    ck_assert_uint_eq(figure("mixed-blocks"), 1);
    ck_assert_uint_ne(cons(NIL, NIL) / BLOCK, make_bytes(32) / BLOCK);
}
END_TEST

static void note_invariant(const struct gc_violation *violation, void *name)
{
    *(const char **)name = violation->invariant;
}

static void expect_violation(gc_word *word, gc_word damage, const char *invariant)
{
    const char *name = "";
    const gc_word whole = *word;
    *word = damage;
    gc_verify(mutator, note_invariant, (void *)&name);
    *word = whole;
    ck_assert_str_eq(name, invariant);
}

START_TEST(the_verifier_knows_the_classes_and_the_lists)
{
    open_named_heap("bdw");
    put_every_third_pair();
    collect(GC_FULL);
    gc_word *object = gc_address_of(make_bytes(64)), *next_free = object + 8;
    expect_violation(object, gc_make_header(GC_LAYOUT_BYTES, 0, 8), "one class");
    expect_violation(next_free, (gc_word)next_free, "vacant");
    expect_violation(next_free, (gc_word)(next_free + 2), "vacant");
    cons(NIL, NIL);
    gc_word *last_listed = gc_address_of(addresses[BLOCK_PAIRS - 1]);
    gc_word *unswept = gc_address_of(addresses[PAIRS - 1]);
    *unswept = 0;
    expect_violation(last_listed, (gc_word)unswept, "unswept");
}
END_TEST

START_TEST(a_bad_size_takes_no_cell)
{
    open_named_heap("bdw");
    cons(NIL, NIL);
    ck_assert(!gc_allocate_bytes(mutator, 0) && !gc_allocate_bytes(mutator, 17));
    ck_assert(!gc_allocate_bytes(mutator, ((size_t)1 << 62) + 16));
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_loop_test(tests, objects_of_different_sizes_lie_in_different_blocks, 0, 2);
    tcase_add_test(tests, every_size_has_a_class_and_the_figures_say_what_that_wastes);
    tcase_add_test(tests, the_allocator_sweeps_one_block_at_a_time_and_takes_its_cells_in_order);
    tcase_add_test(tests, a_stale_word_revives_nothing_in_an_unswept_block_or_on_a_free_list);
    tcase_add_test(tests, a_block_of_mixed_sizes_stays_as_it_is_until_it_empties);
    tcase_add_loop_test(tests, a_block_that_happens_to_hold_one_size_gets_its_class_at_a_switch, 0,
                        2);
    tcase_add_test(tests, free_cells_that_nobody_asks_for_do_not_make_collections_frequent);
    tcase_add_test(tests, one_block_of_reserve_serves_every_size_once_memory_is_exhausted);
    tcase_add_test(tests, the_verifier_knows_the_classes_and_the_lists);
    tcase_add_test(tests, a_bad_size_takes_no_cell);
    return run_tests("bdw", tests);
}
