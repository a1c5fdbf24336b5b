/* The queues of finalizers, and what dead objects that wait in them do to the heap. */
#include "tests/gc/behaviour.h"

/* Returns how many it took. */
OFF_STACK static size_t empty_queue(size_t queue)
{
    size_t count = 0;
    for (gc_word object, token; gc_next_finalized_from(mutator, queue, &object, &token);)
        count++;
    return count;
}

/* ---- Separate queues ------------------------------------------------------------------------- */

/* Each object is a list whose length tells its queue. */
OFF_STACK static void add_to_every_queue(size_t count)
{
    for (size_t i = 0; i < count * GC_FINALIZER_QUEUES; i++) {
        const size_t queue = i % GC_FINALIZER_QUEUES;
        const gc_word object = make_list(queue + 1);
        roots[0] = cons(object, roots[0]);
        expect_success(gc_add_finalizer_to(mutator, queue, object, number(queue)));
    }
}

OFF_STACK static size_t take_own_objects(size_t queue)
{
    size_t count = 0;
    for (gc_word object, token; gc_next_finalized_from(mutator, queue, &object, &token); count++)
        ck_assert(is_list_of(object, queue + 1) && token == number(queue));
    return count;
}

START_TEST(each_queue_gets_its_own_objects_young_and_old_and_keeps_them_across_a_switch)
{
    open_heap(_i);
    add_to_every_queue(5);
    collect(GC_FULL);
    add_to_every_queue(3);
    roots[0] = NIL;
    collect(GC_ORDINARY);
    free_all_garbage();
    for (size_t queue = 0; queue < GC_FINALIZER_QUEUES; queue++) {
        ck_assert_uint_eq(take_own_objects(queue), 5 + 3);
        switch_to((_i + queue + 1) % gc_collector_count());
        collect(GC_ORDINARY);
    }
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 0);
}
END_TEST

START_TEST(the_functions_without_a_queue_use_the_first)
{
    open_named_heap("mark-sweep");
    add_to_every_queue(1);
    roots[0] = NIL;
    collect(GC_FULL);
    gc_word object = NIL;
    gc_word token = NIL;
    ck_assert(gc_next_finalized(mutator, &object, &token) && token == number(0));
    ck_assert(!gc_next_finalized(mutator, &object, &token));
}
END_TEST

START_TEST(a_queue_that_does_not_exist_is_refused)
{
    open_named_heap("mark-sweep");
    gc_word object = cons(NIL, NIL);
    ck_assert_int_eq(gc_add_finalizer_to(mutator, GC_FINALIZER_QUEUES, object, NIL), GC_BAD_VALUE);
    ck_assert(!gc_next_finalized_from(mutator, GC_FINALIZER_QUEUES, &object, &object));
    ck_assert(!gc_next_finalized_from(mutator, SIZE_MAX, &object, &object));
}
END_TEST

START_TEST(a_limit_on_work_lists_loses_no_finalizer)
{
    open_heap(_i);
    set_option("work-list-limit", 4096);
    add_to_every_queue(1000);
    collect(GC_ORDINARY);
    roots[0] = NIL;
    collect(GC_ORDINARY);
    free_all_garbage();
    for (size_t queue = 0; queue < GC_FINALIZER_QUEUES; queue++)
        ck_assert_uint_eq(empty_queue(queue), 1000);
}
END_TEST

/* ---- Room ------------------------------------------------------------------------------------ */

static const size_t lengths[] = {8, 100, 4000, 12000, 20000, 200000};
enum {
    LENGTH_COUNT = sizeof lengths / sizeof *lengths,
    HEAP_BYTES = 2 << 20,
};

/* False if memory is exhausted. */
OFF_STACK static bool drop_finalizable(size_t length)
{
    const gc_word *object = gc_allocate(mutator, gc_make_header(GC_LAYOUT_BYTES, 0, length));
    if (object)
        expect_success(gc_add_finalizer(mutator, (gc_word)object | GC_TAG_OBJECT, NIL));
    return object != NULL;
}

static void open_small_heap(int collector, bool is_fixed)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(collector),
                                      .fixed_bytes = is_fixed ? HEAP_BYTES : 0,
                                      .max_bytes = is_fixed ? 0 : HEAP_BYTES});
}

START_TEST(dead_finalizable_objects_of_any_size_do_not_exhaust_the_heap)
{
    for (size_t i = 0; i < LENGTH_COUNT; i++, close_heap()) {
        open_small_heap(_i, i % 2 == 0);
        if (is_exhausted_by_garbage())
            return;
        size_t waiting = 0;
        while (gc_read_stats(mutator).allocated_bytes < (size_t)(i ? 6 : 3) * HEAP_BYTES)
            for (size_t bytes = 0; bytes < 64 * KILOBYTE; bytes += lengths[i]) {
                if (!drop_finalizable(lengths[i]))
                    ck_abort_msg("no room for an object of %zu bytes", lengths[i]);
                waiting += 1 - empty_queue(0);
            }
        free_all_garbage();
        ck_assert_uint_eq(empty_queue(0), waiting);
    }
}
END_TEST

START_TEST(a_client_that_never_empties_its_queue_runs_out_of_memory_promptly_and_recovers)
{
    for (size_t i = 0; i < LENGTH_COUNT; i++, close_heap()) {
        open_small_heap(_i, true);
        size_t count = 0;
        while (drop_finalizable(lengths[i]))
            count++;
        ck_assert_uint_gt(count * (lengths[i] + 8), HEAP_BYTES / 4);
        ck_assert_uint_lt(gc_read_stats(mutator).collections, 50);
        free_all_garbage();
        ck_assert_uint_eq(empty_queue(0), count);
        free_all_garbage();
        ck_assert_uint_eq(used_bytes(), 0);
        ck_assert(drop_finalizable(lengths[i]));
    }
}
END_TEST

/* ---- Promptness ------------------------------------------------------------------------------ */

/* Each step makes some garbage and a finalizable object, which dies `lifetime` steps later. Returns
 * the most dead objects that had yet to be queued. */
OFF_STACK static size_t greatest_backlog(const char *collector, size_t lifetime)
{
    open_heap_with((struct gc_config){.collector_name = collector});
    put_object(0, GC_LAYOUT_WORDS, lifetime);
    size_t heard = 0;
    size_t most = 0;
    for (size_t step = 0; step < 25000; step++) {
        const gc_word object = cons(NIL, NIL);
        expect_success(gc_add_finalizer(mutator, object, NIL));
        store(roots[0], step % lifetime, object);
        make_object(GC_LAYOUT_BYTES, 4000);
        heard += empty_queue(0);
        if (step > lifetime + heard + most)
            most = step - lifetime - heard;
    }
    close_heap();
    return most;
}

/* An object that lasts 5000 steps survives several nurseries. */
START_TEST(finalizers_come_about_as_promptly_under_auto_as_under_mark_sweep)
{
    const size_t lifetime = _i ? 5000 : 1;
    const size_t yardstick = greatest_backlog("mark-sweep", lifetime);
    ck_assert_uint_lt(yardstick, 1500);
    const size_t backlog = greatest_backlog("auto", lifetime);
    ck_assert_uint_lt(backlog, yardstick * (_i ? 3 : 2));
}
END_TEST

static bool is_of_queue_one(gc_word token, void *calls)
{
    ++*(size_t *)calls;
    return token == number(1);
}

START_TEST(cancelled_finalizers_never_come_and_keep_nothing)
{
    open_heap(_i);
    add_to_every_queue(5);
    collect(GC_FULL);
    add_to_every_queue(3);
    size_t calls = 0;
    gc_cancel_finalizers(mutator, 1, is_of_queue_one, &calls);
    gc_cancel_finalizers(mutator, 2, is_of_queue_one, &calls);
    ck_assert_uint_eq(calls, 2 * (5 + 3));
    roots[0] = NIL;
    collect(GC_ORDINARY);
    ck_assert_uint_eq(empty_queue(1), 0);
    free_all_garbage();
    for (size_t queue = 0; queue < GC_FINALIZER_QUEUES; queue++)
        ck_assert_uint_eq(take_own_objects(queue), queue == 1 ? 0 : 5 + 3);
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 0);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(
        tests, each_queue_gets_its_own_objects_young_and_old_and_keeps_them_across_a_switch);
    tcase_add_test(tests, the_functions_without_a_queue_use_the_first);
    add_for_each_collector(tests, cancelled_finalizers_never_come_and_keep_nothing);
    tcase_add_test(tests, a_queue_that_does_not_exist_is_refused);
    add_for_each_collector(tests, a_limit_on_work_lists_loses_no_finalizer);
    add_for_each_collector(tests, dead_finalizable_objects_of_any_size_do_not_exhaust_the_heap);
    add_for_each_collector(
        tests, a_client_that_never_empties_its_queue_runs_out_of_memory_promptly_and_recovers);
    tcase_add_loop_test(tests, finalizers_come_about_as_promptly_under_auto_as_under_mark_sweep, 0,
                        2);
    return run_tests("finalizers", tests);
}
