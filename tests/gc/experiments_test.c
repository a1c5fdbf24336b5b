/* Replay tracing, the simulated schedule and the sampler. */
#include "gc/experiments.h"
#include "tests/gc/support.h"

static gc_word make_tree(size_t depth)
{
    if (depth == 0)
        return NIL;
    const gc_word left = make_tree(depth - 1);
    return cons(left, make_tree(depth - 1));
}

OFF_STACK static void put_tree(size_t root, size_t depth)
{
    roots[root] = make_tree(depth);
}

/* Each cell refers to the next one twice. */
OFF_STACK static void put_ladder(size_t root, size_t length)
{
    for (size_t i = 0; i < length; i++)
        roots[root] = cons(roots[root], roots[root]);
}

static struct gc_simulation simulate(size_t threads)
{
    struct gc_simulation simulation;
    expect_success(gc_simulate_marking(mutator, threads, &simulation));
    return simulation;
}

START_TEST(a_replay_has_an_entry_for_each_node_or_edge)
{
    open_named_heap("mark-sweep");
    put_list(1, 500);
    put_ladder(0, 1000);
    roots[1] = NIL;
    scrub_stack();
    static struct gc_replay replay;
    expect_success(gc_replay(mutator, &replay));
    ck_assert_uint_eq(replay.objects, 1000);
    ck_assert_uint_eq(replay.bytes, 16000);
    ck_assert_uint_eq(replay.node.entries, 1000);
    ck_assert_uint_eq(replay.edge.entries, 1 + 2 * 999);
    for (size_t i = 0; i < GC_REPLAY_SCENARIOS; i++)
        ck_assert(replay.node.seconds[i] > 0 && replay.edge.seconds[i] > 0);
    ck_assert_uint_eq(gc_read_stats(mutator).collections, 0);
}
END_TEST

/* Each vector refers to the next one twice, and to a cell. */
OFF_STACK static void put_ladder_of_vectors(size_t root, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        const gc_word vector = make_object(GC_LAYOUT_WORDS, 3);
        store(vector, 0, roots[root]);
        store(vector, 1, roots[root]);
        store(vector, 2, cons(NIL, NIL));
        roots[root] = vector;
    }
}

/* The verifier, when the heap is closed, finds any mark that was left in a header or at the side.
 */
START_TEST(each_design_of_marking_is_timed_and_leaves_no_mark)
{
    open_named_heap("sticky-immix");
    put_ladder_of_vectors(0, 500);
    collect(GC_ORDINARY);
    put_ladder_of_vectors(0, 500);
    put_object(1, GC_LAYOUT_BYTES, 100);
    struct gc_marking_design design = {_i & 1, _i & 2, _i & 4, _i % 3 * 32};
    static struct gc_marking_times times;
    scrub_stack();
    expect_success(gc_time_marking(mutator, &design, &times));
    ck_assert_uint_eq(times.objects, 2001);
    ck_assert_uint_eq(times.objects_with_headers, 1001);
    ck_assert_uint_eq(times.entries, design.stacks_edges ? 3000 : 2001);
    ck_assert(times.loop_seconds > 0 && times.mark_seconds > 0 && times.alone_seconds > 0);
    design.prefetch_distance = 65;
    ck_assert_int_eq(gc_time_marking(mutator, &design, &times), GC_BAD_VALUE);
}
END_TEST

START_TEST(a_simulation_leaves_the_collector_undisturbed)
{
    open_heap(_i);
    put_list(0, 2000);
    collect(GC_ORDINARY);
    put_list(1, 1000);
    put_object(2, GC_LAYOUT_WORDS, 10000);
    scrub_stack();
    const uint64_t work = simulate(4).stealing.work;
    ck_assert_uint_ge(work, 3 * 3000 + 10001);
    ck_assert_uint_le(work, 3 * 3000 + 10001 + 100); /* and a step for each root */
    collect(GC_ORDINARY);
    ck_assert(is_list_of(roots[0], 2000) && is_list_of(roots[1], 1000));
}
END_TEST

START_TEST(only_the_linear_pass_divides_a_list)
{
    open_named_heap("mark-sweep");
    put_list(0, 200000);
    scrub_stack();
    const struct gc_simulation simulation = simulate(8);
    ck_assert_double_le(gc_speedup(&simulation.stealing), 1.01);
    ck_assert_double_gt(gc_speedup(&simulation.linear), 7);
    ck_assert_double_le(gc_speedup(&simulation.linear), 8);
}
END_TEST

START_TEST(stealing_divides_a_tree_after_the_first_megabyte)
{
    open_named_heap("mark-sweep");
    put_tree(0, 19);
    scrub_stack();
    const struct gc_schedule one = simulate(1).stealing, eight = simulate(8).stealing;
    ck_assert_uint_eq(one.span, one.work);
    ck_assert_uint_eq(one.transfers, 0);
    ck_assert_double_eq_tol(eight.work, one.work, 100);
    /* Amdahl's law, with one of 8 MB marked alone, allows 4.27. */
    ck_assert_double_gt(gc_speedup(&eight), 3.5);
    ck_assert_double_lt(gc_speedup(&eight), 4.3);
}
END_TEST

START_TEST(the_number_of_threads_is_checked)
{
    open_named_heap("mark-sweep");
    struct gc_simulation simulation;
    ck_assert_int_eq(gc_simulate_marking(mutator, 0, &simulation), GC_BAD_VALUE);
    ck_assert_int_eq(gc_simulate_marking(mutator, GC_MOST_SIMULATED_THREADS + 1, &simulation),
                     GC_BAD_VALUE);
    simulation = simulate(GC_MOST_SIMULATED_THREADS);
    ck_assert_double_eq(gc_speedup(&simulation.stealing), 1);
}
END_TEST

static void count_sample(struct gc_mutator *sampled, void *count)
{
    ck_assert_ptr_eq(sampled, mutator);
    ck_assert_uint_ge(simulate(2).stealing.work, 300);
    ++*(size_t *)count;
}

START_TEST(samples_follow_allocation_until_they_are_ended)
{
    open_heap(_i);
    put_list(0, 100);
    size_t count = 0;
    gc_sample_every(mutator, 400 * KILOBYTE, count_sample, &count);
    make_garbage(MEGABYTE);
    ck_assert_uint_eq(count, 2);
    gc_sample_every(mutator, 0, NULL, NULL);
    make_garbage(MEGABYTE / 2);
    ck_assert_uint_eq(count, 2);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_test(tests, a_replay_has_an_entry_for_each_node_or_edge);
    tcase_add_loop_test(tests, each_design_of_marking_is_timed_and_leaves_no_mark, 0, 8);
    add_for_each_collector(tests, a_simulation_leaves_the_collector_undisturbed);
    tcase_add_test(tests, only_the_linear_pass_divides_a_list);
    tcase_add_test(tests, stealing_divides_a_tree_after_the_first_megabyte);
    tcase_add_test(tests, the_number_of_threads_is_checked);
    add_for_each_collector(tests, samples_follow_allocation_until_they_are_ended);
    return run_tests("experiments", tests);
}
