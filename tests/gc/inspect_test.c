/* The answers of gc/inspect.h on graphs that are known, under every collector. */
#include <stdlib.h>

#include "gc/inspect.h"
#include "tests/gc/behaviour.h"

static gc_word noted;
static struct gc_garbage_levels garbage;
static struct gc_conservatism price;
static struct gc_census census;
static struct gc_path path;

#define ask(call) (scrub_stack(), expect_success(call))

static void expect_amount(struct gc_amount amount, uint64_t objects, uint64_t bytes)
{
    ck_assert_uint_eq(amount.objects, objects);
    ck_assert_uint_eq(amount.bytes, bytes);
}

/* ---- Levels ---------------------------------------------------------------------------------- */

/* Level 0 refers twice to level 1 and also to level 2. A ring of 4 holds a list of 2. */
OFF_STACK static void put_graph(void)
{
    put_list(0, 5);
    const gc_word deepest = make_object(GC_LAYOUT_BYTES, 20000);
    const gc_word middle = cons(deepest, roots[0]);
    roots[1] = make_object(GC_LAYOUT_WORDS, 3);
    store(roots[1], 0, deepest);
    store(roots[1], 1, middle);
    store(roots[1], 2, middle);
    roots[2] = make_ring(4);
    store(roots[2], 0, make_list(2));
    roots[3] = cons(roots[2], NIL);
}

OFF_STACK static void check_levels_of_graph(void)
{
    roots[1] = roots[2] = roots[3] = NIL;
    const uint64_t collections = gc_read_stats(mutator).collections;
    ask(gc_measure_garbage_levels(mutator, &garbage));
    ck_assert_uint_eq(garbage.level_count, 3);
    expect_amount(garbage.levels[0], 2, 32 + 16);
    expect_amount(garbage.levels[1], 1, 16);
    expect_amount(garbage.levels[2], 1, 20016);
    expect_amount(garbage.cyclic, 6, 6 * 16);
    expect_amount(garbage.live, 5, 5 * 16);
    ck_assert_uint_eq(gc_read_stats(mutator).collections, collections);
    free(garbage.levels);
}

#define expect_levels_of_graph() (scrub_stack(), check_levels_of_graph())

START_TEST(a_level_is_the_longest_chain_of_dead_objects)
{
    open_heap(_i);
    put_graph();
    expect_levels_of_graph();
}
END_TEST

START_TEST(levels_are_the_same_for_old_objects_in_unswept_blocks)
{
    open_heap(_i);
    set_option("lazy-sweep", 1);
    make_garbage(100 * KILOBYTE);
    put_graph();
    make_garbage(100 * KILOBYTE);
    free_all_garbage();
    collect(GC_ORDINARY);
    expect_levels_of_graph();
    free_all_garbage();
    ask(gc_measure_garbage_levels(mutator, &garbage));
    ck_assert_uint_eq(garbage.level_count, 0);
    expect_amount(garbage.cyclic, 0, 0);
    free(garbage.levels);
}
END_TEST

START_TEST(a_linear_pass_frees_exactly_level_zero)
{
    open_named_heap("linear-mark");
    set_option("backup-every", 0);
    put_graph();
    expect_levels_of_graph();
    collect(GC_ORDINARY);
    ask(gc_measure_garbage_levels(mutator, &garbage));
    ck_assert_uint_eq(garbage.level_count, 2);
    expect_amount(garbage.levels[0], 1, 16);
    expect_amount(garbage.cyclic, 6, 6 * 16);
    free(garbage.levels);
}
END_TEST

/* ---- Conservatism ---------------------------------------------------------------------------- */

/* A large object of 2 blocks and 129 lines, with 10 cells of its own and 7 that a root shares. */
OFF_STACK static void hold_ambiguously(volatile uintptr_t *words)
{
    put_list(0, 7);
    const gc_word holder = make_object(GC_LAYOUT_WORDS, 4097);
    store(holder, 0, make_list(10));
    store(holder, 1, roots[0]);
    noted = *slot_of(*slot_of(holder, 0), 1);
    words[0] = holder;
    words[1] = holder + 1000;
    words[2] = holder + 40000; /* past its end */
}

START_TEST(ambiguous_roots_are_counted_with_what_they_pin_and_retain)
{
    open_heap(_i);
    volatile uintptr_t words[3] = {0};
    hold_ambiguously(words);
    ask(gc_measure_conservatism(mutator, &price));
    const struct gc_conservatism held = price;
    ck_assert_uint_eq(held.accepted_roots, 2);
    expect_amount(held.pinned, 1, 32784);
    ck_assert_uint_eq(held.pinned_lines, 129);
    ck_assert_uint_eq(held.pinned_blocks, 2);
    ck_assert_uint_eq(held.used_lines, 129 + 2);
    ck_assert_uint_eq(held.used_blocks, 2 + 1);
    expect_amount(held.live, 18, 32784 + 17 * 16);
    expect_amount(held.retained, 11, 32784 + 10 * 16);

    words[0] = words[1] = words[2] = 0;
    ask(gc_measure_conservatism(mutator, &price));
    ck_assert_uint_eq(price.ambiguous_roots, held.ambiguous_roots - 3);
    expect_amount(price.pinned, 0, 0);
    expect_amount(price.retained, 0, 0);
    expect_amount(price.live, 7, 7 * 16);
}
END_TEST

OFF_STACK static void hold_two_cells(volatile uintptr_t *words)
{
    words[0] = cons(NIL, NIL);
    words[1] = cons(NIL, NIL);
}

START_TEST(extra_pins_multiply_the_pins_and_keep_no_garbage)
{
    open_heap(_i);
    volatile uintptr_t words[2] = {0};
    hold_two_cells(words);
    make_garbage(64 * KILOBYTE);
    put_list(0, 2000);
    for (int64_t factor = 32; factor > 0; factor /= 2) {
        set_option("pin-factor", factor);
        ask(gc_measure_conservatism(mutator, &price));
        ck_assert_uint_eq(price.pinned.objects, 2 * factor);
        expect_amount(price.retained, 2, 2 * 16);
        collect(GC_ORDINARY);
        ck_assert_uint_eq(gc_read_stats(mutator).pinned_objects, 2 * factor);
        free_all_garbage();
        ck_assert_uint_eq(used_bytes(), 2002 * 16);
    }
    ck_assert(is_list_of(roots[0], 2000));
}
END_TEST

START_TEST(extra_pins_stop_objects_from_moving)
{
    open_heap(_i);
    volatile uintptr_t words[2] = {0};
    hold_two_cells(words);
    make_garbage(64 * KILOBYTE);
    put_list(0, 100);
    set_option("pin-factor", 1024);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(gc_read_stats(mutator).pinned_objects, 102);
    ck_assert_uint_eq(moved_objects(), 0);
}
END_TEST

START_TEST(a_pin_holds_its_neighbours_on_a_page)
{
    open_named_heap("mark-sweep");
    volatile uintptr_t words[2] = {0};
    put_list(0, 256 + 100);
    hold_two_cells(words);
    make_garbage(50 * 16);
    put_list(1, 1000);
    static struct gc_page_pinning pages;
    ask(gc_measure_page_pinning(mutator, &price, &pages));
    ck_assert_uint_eq(pages.pinned_pages, 1);
    ck_assert_uint_eq(pages.used_pages, 6);
    expect_amount(pages.neighbours, 256 - 2 - 50, (256 - 2 - 50) * 16);
}
END_TEST

START_TEST(a_pinned_share_of_all_stops_every_object_and_keeps_no_garbage)
{
    open_heap(_i);
    make_garbage(64 * KILOBYTE);
    put_list(0, 2000);
    set_option("pin-share", 1000);
    ask(gc_measure_conservatism(mutator, &price));
    expect_amount(price.pinned, 2000, 2000 * 16);
    collect(GC_ORDINARY);
    free_all_garbage();
    ck_assert_uint_eq(moved_objects(), 0);
    ck_assert_uint_eq(used_bytes(), 2000 * 16);
}
END_TEST

static const char *const movers_of_single_objects[] = {"rc-immix", "sticky-immix", "generational",
                                                       "mark-compact"};

OFF_STACK static void put_cells_among_garbage(size_t count)
{
    for (size_t i = 0; i < count; i++) {
        cons(NIL, NIL);
        const gc_word cell = cons(NIL, NIL);
        store(roots[0], i, cell);
    }
}

START_TEST(a_pinned_share_is_counted_and_the_rest_moves)
{
    open_named_heap(movers_of_single_objects[_i]);
    put_object(0, GC_LAYOUT_WORDS, 10000);
    put_cells_among_garbage(10000);
    set_option("pin-share", 64);
    ask(gc_measure_conservatism(mutator, &price));
    ck_assert(price.pinned.objects > 540 && price.pinned.objects < 740);
    collect(GC_ORDINARY);
    const uint64_t pinned = gc_read_stats(mutator).pinned_objects;
    ck_assert(pinned > 540 && pinned < 740);
    ck_assert(moved_objects() + pinned >= 10000 && moved_objects() + pinned <= 10001);
}
END_TEST

/* ---- The census ------------------------------------------------------------------------------ */

static gc_word classify_by_layout(gc_word reference)
{
    if ((reference & GC_TAG_MASK) == GC_TAG_CELL)
        return NIL;
    return number(gc_header_layout(*gc_address_of(reference)) + 1);
}

/* The first ephemeron's key is the second one's value. The third's key is dead. */
OFF_STACK static void put_weak_objects(void)
{
    put_list(0, 3);
    const gc_word key = make_list(1);
    noted = make_list(1);
    roots[1] = make_ephemeron(key, noted);
    roots[2] = make_ephemeron(*slot_of(*slot_of(roots[0], 1), 1), key);
    roots[3] = make_ephemeron(make_list(1), make_list(50));
    put_object(4, GC_LAYOUT_WEAK, 1);
    store(roots[4], 0, make_list(60));
    expect_success(gc_add_finalizer(mutator, make_object(GC_LAYOUT_BYTES, 1000), NIL));
}

START_TEST(the_census_counts_what_a_full_collection_keeps)
{
    open_heap(_i);
    put_weak_objects();
    ask(gc_take_census(mutator, classify_by_layout, &census));
    ck_assert_uint_eq(census.row_count, 4);
    ck_assert_uint_eq(census.rows[0].kind, number(GC_LAYOUT_BYTES + 1));
    expect_amount(census.rows[0].live, 1, 1008);
    expect_amount(census.rows[1].live, 3, 3 * 32);
    ck_assert_uint_eq(census.rows[2].kind, NIL);
    expect_amount(census.rows[2].live, 5, 5 * 16);
    expect_amount(census.rows[3].live, 1, 16);
    free(census.rows);
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 1008 + 3 * 32 + 5 * 16 + 16);
}
END_TEST

/* ---- Paths ----------------------------------------------------------------------------------- */

/* The slots are given as digits, and GC_AS_KEY as k. */
OFF_STACK static void check_path(enum gc_root_kind root, const char *slots)
{
    char found[16] = "";
    ck_assert_int_eq(path.root, root);
    ck_assert_uint_lt(path.step_count, sizeof found);
    for (size_t i = 0; i < path.step_count && i + 1 < sizeof found; i++)
        found[i] = (char)(path.steps[i].slot == GC_AS_KEY ? 'k' : '0' + path.steps[i].slot);
    ck_assert_str_eq(found, slots);
    free(path.steps);
}

#define expect_path(place, finder, root, slots)                                                    \
    (ask(gc_find_path(mutator, place, finder, &path)), check_path(root, slots))

/* roots[2] is the target: 4 steps from roots[0], and 2 from roots[1]. */
OFF_STACK static void put_two_ways(void)
{
    roots[2] = make_list(1);
    roots[0] = cons(NIL, cons(NIL, cons(NIL, cons(roots[2], NIL))));
    put_object(1, GC_LAYOUT_WORDS, 4);
    store(roots[1], 3, cons(NIL, roots[2]));
}

START_TEST(a_path_is_a_shortest_one_and_ignores_the_place_asked_about)
{
    open_heap(_i);
    put_two_ways();
    collect(GC_ORDINARY);
    expect_path(&roots[2], NULL, GC_PRECISE_ROOT, "31");
    roots[1] = NIL;
    expect_path(&roots[2], NULL, GC_PRECISE_ROOT, "1110");
    roots[0] = NIL;
    expect_path(&roots[2], NULL, GC_NO_ROOT, "");
    ck_assert(is_list_of(roots[2], 1));
    expect_path(&roots[0], NULL, GC_NO_ROOT, "");
}
END_TEST

OFF_STACK static void finalize_first_root(void)
{
    expect_success(gc_add_finalizer(mutator, roots[0], NIL));
    noted = *slot_of(roots[0], 1);
    roots[0] = NIL;
}

START_TEST(a_path_tells_the_kind_of_its_root)
{
    open_heap(_i);
    volatile uintptr_t words[3] = {0};
    hold_ambiguously(words);
    expect_path(&noted, NULL, GC_AMBIGUOUS_ROOT, "01");
    finalize_first_root();
    expect_path(&noted, NULL, GC_AMBIGUOUS_ROOT, "11");
    words[0] = words[1] = 0;
    expect_path(&noted, NULL, GC_FINALIZER_ROOT, "1");
}
END_TEST

START_TEST(a_path_goes_through_the_keys_of_ephemerons)
{
    open_heap(_i);
    put_weak_objects();
    expect_path(&noted, NULL, GC_PRECISE_ROOT, "11kk");
    roots[0] = NIL;
    expect_path(&noted, NULL, GC_NO_ROOT, "");
}
END_TEST

static const gc_word *find_variable(gc_word reference)
{
    return (reference & GC_TAG_MASK) == GC_TAG_CELL ? NULL : slot_of(reference, 3);
}

START_TEST(a_path_may_start_at_a_variable_in_the_heap)
{
    open_heap(_i);
    put_two_ways();
    expect_path(&roots[2], find_variable, GC_VARIABLE_ROOT, "1");
    ck_assert_uint_eq(path.variable, roots[1]);
}
END_TEST

/* ---- Limits ---------------------------------------------------------------------------------- */

OFF_STACK static void note_last_cell(void)
{
    for (noted = roots[0]; *slot_of(noted, 1) != NIL;)
        noted = *slot_of(noted, 1);
}

START_TEST(long_chains_take_no_stack)
{
    open_heap_with((struct gc_config){.fixed_bytes = 32 * MEGABYTE});
    put_list(0, 500000);
    note_last_cell();
    ask(gc_find_path(mutator, &noted, NULL, &path));
    ck_assert_uint_eq(path.step_count, 499999);
    free(path.steps);
    roots[0] = NIL;
    ask(gc_measure_garbage_levels(mutator, &garbage));
    ck_assert_uint_eq(garbage.level_count, 500000);
    free(garbage.levels);
}
END_TEST

START_TEST(lack_of_memory_is_reported_and_changes_nothing)
{
    open_heap(_i);
    put_list(0, 1000);
    note_last_cell();
    set_option("work-list-limit", 2048);
    ck_assert_int_eq(gc_take_census(mutator, classify_by_layout, &census), GC_OUT_OF_MEMORY);
    ck_assert_int_eq(gc_find_path(mutator, &noted, find_variable, &path), GC_OUT_OF_MEMORY);
    ck_assert_int_eq(gc_measure_garbage_levels(mutator, &garbage), GC_OUT_OF_MEMORY);
    ck_assert_int_eq(gc_measure_conservatism(mutator, &price), GC_OUT_OF_MEMORY);
    ck_assert(!census.rows && !path.steps && !garbage.levels && price.live.objects == 0);
    ck_assert(gc_is_reference(noted));
    collect(GC_FULL);
    ck_assert(is_list_of(roots[0], 1000));
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(tests, a_level_is_the_longest_chain_of_dead_objects);
    add_for_each_collector(tests, levels_are_the_same_for_old_objects_in_unswept_blocks);
    tcase_add_test(tests, a_linear_pass_frees_exactly_level_zero);
    add_for_each_collector(tests, ambiguous_roots_are_counted_with_what_they_pin_and_retain);
    add_for_each_collector(tests, extra_pins_multiply_the_pins_and_keep_no_garbage);
    add_for_each_collector(tests, extra_pins_stop_objects_from_moving);
    tcase_add_test(tests, a_pin_holds_its_neighbours_on_a_page);
    add_for_each_collector(tests, a_pinned_share_of_all_stops_every_object_and_keeps_no_garbage);
    tcase_add_loop_test(tests, a_pinned_share_is_counted_and_the_rest_moves, 0, 4);
    add_for_each_collector(tests, the_census_counts_what_a_full_collection_keeps);
    add_for_each_collector(tests, a_path_is_a_shortest_one_and_ignores_the_place_asked_about);
    add_for_each_collector(tests, a_path_tells_the_kind_of_its_root);
    add_for_each_collector(tests, a_path_goes_through_the_keys_of_ephemerons);
    add_for_each_collector(tests, a_path_may_start_at_a_variable_in_the_heap);
    tcase_add_test(tests, long_chains_take_no_stack);
    add_for_each_collector(tests, lack_of_memory_is_reported_and_changes_nothing);
    return run_tests("inspect", tests);
}
