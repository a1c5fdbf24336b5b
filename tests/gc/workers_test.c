/* The pool of threads, the deques and the termination protocol. */
#include <dirent.h>
#include <sched.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gc/base/deque.h"
#include "gc/heap/workers.h"
#include "tests/gc/support.h"

static size_t count_threads(void)
{
    DIR *tasks = opendir("/proc/self/task");
    ck_assert_ptr_nonnull(tasks);
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(tasks));)
        count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

/* A thread that has been joined may be listed for a moment longer. */
static bool threads_fall_to(size_t count)
{
    for (size_t i = 0; i < 5000 && count_threads() > count; i++)
        usleep(1000);
    return count_threads() <= count;
}

static void open_heap_for(int64_t threads, bool verify)
{
    open_heap_with((struct gc_config){.verify = verify});
    set_option("threads", threads);
}

START_TEST(threads_start_for_the_first_large_collection_and_end_with_the_heap)
{
    const size_t before = count_threads();
    open_heap_for(4, false);
    put_list(0, 1000);
    collect(GC_FULL);
    ck_assert_uint_eq(count_threads(), before);
    put_list(1, 400000);
    collect(GC_FULL);
    const size_t during = count_threads();
    ck_assert_uint_ge(during, before + 3);
    close_heap();
    ck_assert(threads_fall_to(during - 3));
}
END_TEST

START_TEST(the_default_respects_the_processors_that_may_be_used)
{
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    ck_assert_int_eq(sched_setaffinity(0, sizeof one, &one), 0);
    open_heap_for(0, false);
    ck_assert_uint_eq(gc_worker_count(mutator->heap, 1024 * MEGABYTE), 1);
    set_option("threads", 8);
    ck_assert_uint_eq(gc_worker_count(mutator->heap, 1024 * MEGABYTE), 8);
    ck_assert_uint_eq(gc_worker_count(mutator->heap, 100 * KILOBYTE), 1);
}
END_TEST

static bool interrupts_are_blocked(void)
{
    sigset_t mask;
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    return sigismember(&mask, SIGINT);
}

static void note_signal_mask(void *blocked, size_t worker)
{
    ((bool *)blocked)[worker] = interrupts_are_blocked();
}

START_TEST(signals_are_left_to_the_client_s_thread)
{
    open_heap_for(2, true);
    bool blocked[2] = {true, false};
    gc_run_workers(mutator->heap, 2, note_signal_mask, blocked);
    ck_assert(!blocked[0] && blocked[1]);
}
END_TEST

START_TEST(the_child_of_a_fork_can_collect_and_destroy_the_heap)
{
    open_heap_for(4, true);
    put_list(0, 1000);
    collect(GC_FULL);
    const pid_t child = fork();
    if (child == 0) {
        set_option("threads", 1); /* ThreadSanitizer lets no such child start threads */
        collect(GC_FULL);
        const bool whole = is_list_of(roots[0], 1000);
        gc_destroy(mutator);
        _exit(whole ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    ck_assert_int_eq(status, 0);
}
END_TEST

START_TEST(the_owner_takes_the_newest_item_and_a_thief_the_oldest)
{
    static struct gc_deque deque;
    gc_word item = 0;
    for (gc_word i = 0; i < GC_DEQUE_CAPACITY; i++)
        ck_assert(gc_push_bottom(&deque, i));
    ck_assert(!gc_push_bottom(&deque, 0));
    ck_assert(gc_steal(&deque, &item) && item == 0);
    ck_assert(gc_push_bottom(&deque, GC_DEQUE_CAPACITY));
    for (gc_word i = GC_DEQUE_CAPACITY; i > 0; i--)
        ck_assert(gc_pop_bottom(&deque, &item) && item == i);
    ck_assert(!gc_pop_bottom(&deque, &item) && !gc_steal(&deque, &item));
}
END_TEST

enum {
    ITEMS = 1 << 14
};

/* Item N leads to the items 2N and 2N + 1. */
struct tree_job {
    struct gc_team team;
    _Atomic unsigned visits[ITEMS];
};

static void visit_tree(void *context, size_t worker)
{
    struct tree_job *job = context;
    struct gc_worklist stack = gc_make_worklist(job->team.ledger);
    gc_join_team(&job->team, worker);
    gc_word item = 1;
    for (bool found = worker == 0; found || gc_find_work(&job->team, worker, &item);) {
        job->visits[item]++;
        if (item < ITEMS / 2)
            gc_push_both(&stack, 2 * item, 2 * item + 1);
        gc_share_work(&job->team, worker, &stack);
        if (item % 1024 == 0)
            sched_yield();
        found = !gc_worklist_is_empty(&stack);
        if (found)
            item = gc_pop(&stack);
    }
    gc_free_worklist(&stack);
}

START_TEST(a_team_does_every_item_exactly_once)
{
    static struct tree_job job;
    const unsigned rounds = 20;
    struct gc_ledger ledger = {0};
    open_heap_for(_i, true);
    for (unsigned round = 0; round < rounds; round++) {
        ck_assert(gc_make_team(&job.team, &ledger, _i));
        gc_run_workers(mutator->heap, _i, visit_tree, &job);
        gc_free_team(&job.team);
    }
    size_t wrong = 0;
    for (size_t item = 1; item < ITEMS; item++)
        wrong += job.visits[item] != rounds;
    ck_assert_uint_eq(wrong, 0);
    ck_assert_uint_eq(ledger.bytes, 0);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_test(tests, threads_start_for_the_first_large_collection_and_end_with_the_heap);
    tcase_add_test(tests, the_default_respects_the_processors_that_may_be_used);
    tcase_add_test(tests, signals_are_left_to_the_client_s_thread);
    tcase_add_test(tests, the_child_of_a_fork_can_collect_and_destroy_the_heap);
    tcase_add_test(tests, the_owner_takes_the_newest_item_and_a_thief_the_oldest);
    tcase_add_loop_test(tests, a_team_does_every_item_exactly_once, 1, 9);
    return run_tests("workers", tests);
}
