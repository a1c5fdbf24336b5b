/* tests/lisp/equal_test.c: equal? on deep, shared and cyclic data. */
#include "lisp/equal/equal.h"
#include "tests/lisp/bare_interpreter.h"

enum {
    DEEP = 1000000,
    NODES = 12,
};

static value pair_of_lists(value inner)
{
    return list2(vm, inner, list1(vm, TRUE));
}

static value vector_around(value inner)
{
    const value items[] = {inner, TRUE};
    return vector_from_array(vm, items, COUNT_OF(items));
}

static value doubled(value inner)
{
    return cons(vm, inner, inner);
}

static value nest(value (*wrap)(value inner), size_t depth, value core)
{
    while (depth-- > 0)
        core = wrap(core);
    return core;
}

static void check_nests(value (*wrap)(value inner), size_t depth)
{
    const value nested = nest(wrap, depth, TRUE);
    ck_assert(values_equal(vm, nested, nest(wrap, depth, TRUE)));
    ck_assert(!values_equal(vm, nested, nest(wrap, depth, FALSE)));
    ck_assert_uint_eq(vm->work.count, 0);
}

START_TEST(data_nested_a_million_deep_is_compared)
{
    check_nests(pair_of_lists, DEEP);
    check_nests(vector_around, DEEP);
}
END_TEST

START_TEST(shared_data_is_not_unfolded)
{
    check_nests(doubled, 10000);
}
END_TEST

START_TEST(small_data_is_compared_without_allocating)
{
    const value a = nest(pair_of_lists, 200, NIL), b = nest(pair_of_lists, 200, NIL);
    const uintptr_t cursor = vm->heap->cursor;
    ck_assert(values_equal(vm, a, b));
    ck_assert_uint_eq(vm->heap->cursor, cursor);
}
END_TEST

static value ring(size_t length, value last)
{
    struct list_builder list = EMPTY_LIST_BUILDER;
    for (size_t i = 1; i <= length; i++)
        list_add(vm, &list, i == length ? last : TRUE);
    return list_finish(vm, &list, list.first);
}

START_TEST(rings_of_different_lengths_are_equal_if_they_unroll_alike)
{
    ck_assert(values_equal(vm, ring(1, TRUE), ring(2, TRUE)));
    ck_assert(values_equal(vm, ring(100003, TRUE), ring(100019, TRUE)));
    ck_assert(!values_equal(vm, ring(7, TRUE), ring(100019, FALSE)));
}
END_TEST

/* Node i has the successors edges[i][0] and edges[i][1], and a colour. */
struct graph {
    size_t edges[NODES][2];
    bool colours[NODES];
};

/* A vector of its nodes, each a vector of a pair of successors and a colour. */
static value build(const struct graph *graph)
{
    const value nodes = make_vector(vm, NODES, FALSE);
    for (size_t i = 0; i < NODES; i++)
        vector_set(vm, nodes, i, make_vector(vm, 2, make_boolean(graph->colours[i])));
    for (size_t i = 0; i < NODES; i++) {
        const value *items = vector_items(nodes);
        const value successors = cons(vm, items[graph->edges[i][0]], items[graph->edges[i][1]]);
        vector_set(vm, items[i], 0, successors);
    }
    return nodes;
}

/* The definition: two nodes differ if some path from them leads to different colours. */
static void find_differences(const struct graph *graph, bool differ[NODES][NODES])
{
    for (size_t pass = 0; pass <= NODES; pass++)
        for (size_t i = 0; i < NODES; i++)
            for (size_t j = 0; j < NODES; j++)
                differ[i][j] |= graph->colours[i] != graph->colours[j] ||
                                differ[graph->edges[i][0]][graph->edges[j][0]] ||
                                differ[graph->edges[i][1]][graph->edges[j][1]];
}

START_TEST(random_cyclic_graphs_are_equal_exactly_when_no_path_tells_them_apart)
{
    size_t outcomes[2] = {0};
    for (int round = 0; round < 40; round++) {
        struct graph graph;
        for (size_t i = 0; i < NODES; i++) {
            graph.edges[i][0] = random_below(NODES);
            graph.edges[i][1] = random_below(NODES);
            graph.colours[i] = random_below(NODES) == 0;
        }
        bool differ[NODES][NODES] = {0};
        find_differences(&graph, differ);
        const value a = build(&graph), b = build(&graph);
        for (size_t i = 0; i < NODES; i++)
            for (size_t j = 0; j < NODES; j++) {
                const bool equal = values_equal(vm, vector_items(a)[i], vector_items(b)[j]);
                REQUIRE(equal != differ[i][j], "round %d, nodes %zu and %zu", round, i, j);
                outcomes[equal] += i != j;
            }
    }
    ck_assert(outcomes[false] > 100 && outcomes[true] > 100);
}
END_TEST

int main(void)
{
    const TTest *const tests[] = {
        data_nested_a_million_deep_is_compared,
        shared_data_is_not_unfolded,
        small_data_is_compared_without_allocating,
        rings_of_different_lengths_are_equal_if_they_unroll_alike,
        random_cyclic_graphs_are_equal_exactly_when_no_path_tells_them_apart,
    };
    return run_tests("equal", tests, COUNT_OF(tests));
}
