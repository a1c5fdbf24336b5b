/* On a stack that is not the thread's own, the thread's frames cannot be found. Whatever needs them
 * is refused there, and nothing is lost. */
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <ucontext.h>

#include "gc/experiments.h"
#include "gc/inspect.h"
#include "tests/gc/support.h"

#define STACK_BYTES MEGABYTE

static size_t cells_granted;

static gc_word classify(gc_word reference)
{
    return reference & GC_TAG_MASK;
}

static void ask_for_pauses(void)
{
    struct gc_census census;
    struct gc_path path;
    struct gc_garbage_levels levels;
    struct gc_conservatism conservatism;
    struct gc_replay replay;
    struct gc_simulation simulation;
    ck_assert_int_eq(gc_check_caller(mutator), GC_BAD_CALLER);
    ck_assert_int_eq(gc_collect(mutator, GC_ORDINARY), GC_BAD_CALLER);
    ck_assert_int_eq(gc_collect(mutator, GC_FULL), GC_BAD_CALLER);
    ck_assert_int_eq(gc_switch_collector(mutator, gc_find_collector("copy")), GC_BAD_CALLER);
    ck_assert_int_eq(gc_take_census(mutator, classify, &census), GC_BAD_CALLER);
    ck_assert_int_eq(gc_find_path(mutator, &roots[0], NULL, &path), GC_BAD_CALLER);
    ck_assert_int_eq(gc_measure_garbage_levels(mutator, &levels), GC_BAD_CALLER);
    ck_assert_int_eq(gc_measure_conservatism(mutator, &conservatism), GC_BAD_CALLER);
    ck_assert_int_eq(gc_replay(mutator, &replay), GC_BAD_CALLER);
    ck_assert_int_eq(gc_simulate_marking(mutator, 2, &simulation), GC_BAD_CALLER);
    while (cells_granted < 1000000 && gc_allocate_cell(mutator, NIL, NIL))
        cells_granted++;
}

typedef void stack_switch(void *stack);

static void expect_refusals(int collector, stack_switch *run_on, void *stack)
{
    open_heap_with(
        (struct gc_config){.collector = gc_collector_at(collector), .max_bytes = MEGABYTE});
    put_list(0, 10);
    const volatile gc_word only_in_this_frame = make_list(1000);
    cells_granted = 0;
    run_on(stack);

    ck_assert_uint_gt(cells_granted, 1000);
    ck_assert_uint_lt(cells_granted, MEGABYTE / GC_GRANULE_SIZE);
    ck_assert_uint_eq(gc_read_stats(mutator).collections + gc_read_stats(mutator).switches, 0);
    ck_assert(!gc_reserve_is_spent(mutator));
    expect_success(gc_check_caller(mutator));
    expect_success(gc_collect(mutator, GC_FULL));
    expect_success(gc_switch_collector(mutator, gc_find_collector("mark-compact")));
    make_garbage(2 * MEGABYTE);
    ck_assert(is_list_of(only_in_this_frame, 1000) && is_list_of(roots[0], 10));
    close_heap();
}

struct trial {
    int collector;
    stack_switch *run_on;
    void *stack;
};

static void *run_trial(void *context)
{
    const struct trial *trial = context;
    expect_refusals(trial->collector, trial->run_on, trial->stack);
    return NULL;
}

/* On the main thread; then on another, whose stack the foreign one adjoins below and above. */
static void expect_refusals_wherever_the_stack_lies(int collector, stack_switch *run_on)
{
    char *stacks = aligned_alloc(64 * KILOBYTE, 3 * STACK_BYTES);
    expect_refusals(collector, run_on, stacks);
    for (size_t place = 0; place <= 2; place += 2) {
        struct trial trial = {collector, run_on, stacks + place * STACK_BYTES};
        pthread_attr_t attributes;
        pthread_t thread;
        pthread_attr_init(&attributes);
        pthread_attr_setstack(&attributes, stacks + STACK_BYTES, STACK_BYTES);
        ck_assert_int_eq(pthread_create(&thread, &attributes, run_trial, &trial), 0);
        pthread_join(thread, NULL);
        pthread_attr_destroy(&attributes);
    }
    free(stacks);
}

static void handle_signal(int signal_number)
{
    (void)signal_number;
    ask_for_pauses();
}

static void run_on_signal_stack(void *stack)
{
    stack_t former;
    ck_assert_int_eq(sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = STACK_BYTES}, &former), 0);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handle_signal, .sa_flags = SA_ONSTACK},
              NULL);
    ck_assert_int_eq(raise(SIGUSR1), 0);
    sigaltstack(&former, NULL);
}

START_TEST(a_signal_stack_is_refused)
{
    expect_refusals_wherever_the_stack_lies(_i, run_on_signal_stack);
}
END_TEST

START_TEST(a_signal_stack_within_the_thread_s_own_is_refused)
{
    char stack[STACK_BYTES];
    expect_refusals(_i, run_on_signal_stack, stack);
}
END_TEST

#ifdef __GLIBC__ /* musl has no makecontext() */
static void run_coroutine(void *stack, void (*body)(void))
{
    ucontext_t scheduler;
    ucontext_t task;
    getcontext(&task);
    task.uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK_BYTES};
    task.uc_link = &scheduler;
    makecontext(&task, body, 0);
    swapcontext(&scheduler, &task);
}

static void run_on_coroutine(void *stack)
{
    run_coroutine(stack, ask_for_pauses);
}

START_TEST(a_coroutine_s_stack_is_refused)
{
    expect_refusals_wherever_the_stack_lies(_i, run_on_coroutine);
}
END_TEST

static void open_heap_and_collect(void)
{
    open_named_heap("auto");
    ck_assert_int_eq(gc_collect(mutator, GC_FULL), GC_BAD_CALLER);
}

START_TEST(a_heap_made_on_a_coroutine_belongs_to_the_thread_s_own_stack)
{
    static char stack[STACK_BYTES];
    run_coroutine(stack, open_heap_and_collect);
    const volatile gc_word list = make_list(1000);
    expect_success(gc_collect(mutator, GC_FULL));
    ck_assert(is_list_of(list, 1000));
}
END_TEST
#endif

OFF_STACK static void collect_far_down(void)
{
    volatile char padding[2 * MEGABYTE];
    padding[0] = 0;
    expect_success(gc_collect(mutator, GC_FULL));
    ck_assert_int_eq(padding[0], 0);
}

START_TEST(the_main_stack_is_still_the_thread_s_own_when_it_has_grown)
{
    open_named_heap("auto");
    const volatile gc_word list = make_list(1000);
    collect_far_down();
    ck_assert(is_list_of(list, 1000));
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(tests, a_signal_stack_is_refused);
    add_for_each_collector(tests, a_signal_stack_within_the_thread_s_own_is_refused);
#ifdef __GLIBC__
    add_for_each_collector(tests, a_coroutine_s_stack_is_refused);
    tcase_add_test(tests, a_heap_made_on_a_coroutine_belongs_to_the_thread_s_own_stack);
#endif
    tcase_add_test(tests, the_main_stack_is_still_the_thread_s_own_when_it_has_grown);
    return run_tests("foreign stacks", tests);
}
