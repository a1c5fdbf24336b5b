/* mark-split's tree, against a plain array. */
#include "gc/collectors/mark_split/interval_tree.h"

#include <stdlib.h>

#include "tests/gc/support.h"

enum {
    PLACES = 4096,
    SPACING = 32,
    LEVELS = 13
};

static struct gc_range range_at(size_t place)
{
    return (struct gc_range){(place + 1) * SPACING, (place + 1) * SPACING + 16};
}

static void expect_ascending(struct gc_range range, void *previous_end)
{
    ck_assert_uint_gt(range.start, *(uintptr_t *)previous_end);
    *(uintptr_t *)previous_end = range.end;
}

/* The first loop starts from sorted insertions, which would make a list of an unbalanced tree. */
START_TEST(the_tree_stays_ordered_and_balanced)
{
    static bool present[PLACES];
    struct gc_ledger ledger = {0};
    struct gc_interval_tree tree = {.ledger = &ledger};
    unsigned seed = _i;
    for (size_t step = 0; step < 20 * (size_t)PLACES; step++) {
        const size_t place = _i == 0 && step < PLACES ? step : (size_t)rand_r(&seed) % PLACES;
        const struct gc_range range = range_at(place);
        struct gc_range gap = {0, 0};
        tree.comparisons = 0;
        const gc_node_index node = gc_find_interval(&tree, range.start + 8, &gap);
        if ((node != 0) != present[place] || tree.comparisons > 2 * (size_t)LEVELS ||
            !gc_range_has(node ? tree.nodes[node].range : gap, range.start))
            ck_abort_msg("the search at step %zu is wrong or too long", step);
        if (node)
            gc_remove_interval(&tree, range.start);
        else
            gc_insert_interval(&tree, range);
        present[place] = !node;
    }
    uintptr_t previous_end = 0;
    gc_each_interval(&tree, expect_ascending, &previous_end);
    gc_free_intervals(&tree);
    ck_assert_uint_eq(ledger.bytes, 0);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_loop_test(tests, the_tree_stays_ordered_and_balanced, 0, 3);
    return run_tests("interval tree", tests);
}
