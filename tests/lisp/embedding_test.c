/* The interpreter as an embedder sees it, through midden.h. */
#include "gc/gc.h"
#include "lisp/midden.h"
#include "tests/run_cases.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

static struct midden *scheme;
static int returns_from_c;

static midden_value call_back(struct midden *vm, const midden_value *arguments, size_t count,
                              void *counter)
{
    midden_value result;
    midden_call(vm, arguments[0], arguments + 1, count - 1, &result);
    ++*(int *)counter;
    return result;
}

static midden_value refuse(struct midden *vm, const midden_value *arguments, size_t count,
                           void *context)
{
    (void)arguments, (void)context;
    return midden_fail(vm, "%zu is too few", count);
}

static midden_value stop(struct midden *vm, const midden_value *arguments, size_t count,
                         void *context)
{
    (void)arguments, (void)count, (void)context;
    midden_interrupt(vm);
    return midden_unspecified();
}

static void open_scheme(void)
{
    returns_from_c = 0;
    ck_assert_int_eq(
        midden_create(&(struct midden_config){"copy", .max_heap_bytes = 8 << 20}, &scheme),
        MIDDEN_OK);
    ck_assert(!midden_define_primitive(scheme, "call-back", 1, MIDDEN_ANY_NUMBER, call_back,
                                       &returns_from_c));
    ck_assert(!midden_define_primitive(scheme, "refuse", 0, 1, refuse, NULL));
    ck_assert(!midden_define_primitive(scheme, "stop", 0, 0, stop, NULL));
    ck_assert(!midden_eval(scheme, "(define level (make-parameter 1))", NULL));
}

static void expect_written(midden_value object, const char *text)
{
    char *written = midden_write(scheme, object);
    ck_assert_msg(written, "%s", midden_error(scheme));
    ck_assert_str_eq(written, text);
    free(written);
}

static void close_scheme(void)
{
    midden_value result;
    ck_assert_int_eq(midden_eval(scheme, "(list (level) (gc-verify))", &result), MIDDEN_OK);
    expect_written(result, "(1 #t)");
    midden_destroy(scheme);
}

static const struct {
    const char *source;
    enum midden_status status;
    int returns_from_c;
    const char *outcome; /* the result, or the start of the error */
} runs[] = {
    {"(values 1 2)", MIDDEN_OK, 0, "1"},
    {"(call-back (lambda (a b) (gc) (cons a b)) \"x\" '(y))", MIDDEN_OK, 1, "(\"x\" y)"},
    {"(guard (e (#t (error-object-message e))) (refuse))", MIDDEN_OK, 0,
     "\"refuse: 0 is too few\""},
    {"(guard (e (#t (list e (level)))) (call-back (lambda () (parameterize ((level 2)) (raise 5)))))",
     MIDDEN_OK, 1, "(5 1)"},
    {"(parameterize ((level 3)) (+ (call/cc (lambda (k) (call-back k 10))) (level)))", MIDDEN_OK, 1,
     "13"},
    {"(parameterize ((level 2)) (call-back exit 7))", MIDDEN_EXITED, 1, "7"},
    {"(parameterize ((level 2)) (call-back (lambda () (stop) (do () (#f)))))", MIDDEN_INTERRUPTED,
     1, NULL},
    {"(parameterize ((level 2))\n (car 5))", MIDDEN_ERROR, 0,
     "<eval>:2:2: car: expected a pair, got 5"},
    {"(raise 'up)", MIDDEN_ERROR, 0, "<eval>:1:1: uncaught exception: up"},
    {"(refuse 1 2)", MIDDEN_ERROR, 0, "<eval>:1:1: refuse: expected"},
    {"(+ 1", MIDDEN_ERROR, 0, "<eval>:1:1: "},
    {"(let grow ((all '())) (grow (cons 0 all)))", MIDDEN_ERROR, 0, "<eval>:1:"},
    {NULL, MIDDEN_ERROR, 0, "midden: expected a C string"},
};

START_TEST(every_ending_is_a_status)
{
    midden_value result;
    ck_assert_int_eq(midden_eval(scheme, runs[_i].source, &result), runs[_i].status);
    ck_assert_int_eq(returns_from_c, runs[_i].returns_from_c);
    if (runs[_i].status == MIDDEN_ERROR) {
        ck_assert_ptr_null(midden_write(scheme, result));
        ck_assert_msg(strstr(midden_error(scheme), runs[_i].outcome) == midden_error(scheme), "%s",
                      midden_error(scheme));
    } else if (runs[_i].outcome) {
        expect_written(result, runs[_i].outcome);
    }
}
END_TEST

START_TEST(a_recursion_through_c_ends_in_an_error)
{
    ck_assert_int_eq(midden_eval(scheme, "(let down () (call-back down))", NULL), MIDDEN_ERROR);
}
END_TEST

START_TEST(values_cross_the_border_and_outlast_collections)
{
    const midden_value items[] = {midden_from_integer(scheme, INT64_MIN),
                                  midden_from_double(scheme, 1e300),
                                  midden_from_string(scheme, "λ"), midden_from_boolean(false)};
    midden_value list = midden_from_array(scheme, items, 4), item;
    ck_assert_int_eq(midden_define(scheme, "given", list), MIDDEN_OK);
    ck_assert_int_eq(gc_collect(midden_heap(scheme), GC_FULL), GC_OK);
    expect_written(list, "(-9223372036854775808 1.0e300 \"λ\" #f)");
    int64_t integer;
    double number;
    ck_assert(midden_to_pair(list, &item, &list) && midden_to_integer(item, &integer) &&
              integer == INT64_MIN);
    ck_assert(midden_to_pair(list, &item, &list) && midden_to_double(item, &number) &&
              number == 1e300);
    ck_assert_ptr_null(midden_to_string(scheme, item));
    ck_assert_int_eq(midden_eval(scheme, "(- (car given))", &item), MIDDEN_OK);
    ck_assert(!midden_to_integer(item, &integer));
    char *text = midden_to_string(scheme, items[2]);
    ck_assert_str_eq(text, "λ");
    free(text);
}
END_TEST

static void *use_from_here(void *status)
{
    *(enum midden_status *)status = midden_eval(scheme, "1", NULL);
    return NULL;
}

static midden_value fail_silently(struct midden *vm, const midden_value *arguments, size_t count,
                                  void *context)
{
    (void)vm, (void)arguments, (void)count, (void)context;
    return MIDDEN_FAILED;
}

static const struct {
    const char *source, *error;
} later_calls[] = {
    {"(stop) (do () (#f))", "interrupted"},
    {"(exit 3)", "the program exited"},
    {"1", ""},
    {"\n(raise 'old)", "<eval>:2:1: uncaught exception: old"},
    {"(fail-silently)", "no call had failed"},
};

START_TEST(the_error_is_never_that_of_an_earlier_call)
{
    midden_value result;
    ck_assert(!midden_define_primitive(scheme, "fail-silently", 0, 0, fail_silently, NULL));
    ck_assert_int_eq(midden_eval(scheme, "(raise 'old)", NULL), MIDDEN_ERROR);
    midden_eval(scheme, later_calls[_i].source, &result);
    for (int i = 0; i < 2; i++) { /* before and after the result is passed on */
        const char *error = midden_error(scheme);
        ck_assert_msg(strstr(error, later_calls[_i].error) && !strstr(error, ":1:1: uncaught"),
                      "%s", error);
        free(midden_write(scheme, result));
    }
}
END_TEST

START_TEST(a_refused_call_has_an_error_of_its_own)
{
    pthread_t thread;
    enum midden_status status;
    ck_assert_int_eq(midden_eval(scheme, "(raise 'old)", NULL), MIDDEN_ERROR);
    ck_assert(!pthread_create(&thread, NULL, use_from_here, &status) &&
              !pthread_join(thread, NULL));
    ck_assert_str_eq(midden_error(scheme), midden_status_message(MIDDEN_WRONG_THREAD));
}
END_TEST

enum {
    OTHER_STACK_BYTES = 256 * 1024
};

static volatile sig_atomic_t refusals;

static void expect_refusals(void)
{
    struct midden *other;
    refusals += midden_create(NULL, &other) == MIDDEN_BAD_CALLER;
    refusals += midden_eval(scheme, "(gc)", NULL) == MIDDEN_BAD_CALLER;
    refusals += midden_from_string(scheme, "text") == MIDDEN_FAILED;
    refusals += strstr(midden_error(scheme), "not the thread's own") != NULL;
}

static void expect_refusals_at_signal(int number)
{
    (void)number;
    expect_refusals();
}

START_TEST(a_call_on_a_signal_stack_is_refused)
{
    static char stack[OTHER_STACK_BYTES];
    stack_t former;
    refusals = 0;
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, &former);
    sigaction(SIGUSR1,
              &(struct sigaction){.sa_handler = expect_refusals_at_signal, .sa_flags = SA_ONSTACK},
              NULL);
    raise(SIGUSR1);
    sigaltstack(&former, NULL);
    ck_assert_int_eq(refusals, 4);
}
END_TEST

#ifdef __GLIBC__ /* musl has no makecontext() */
START_TEST(a_call_on_a_coroutines_stack_is_refused)
{
    static char stack[OTHER_STACK_BYTES];
    static ucontext_t scheduler, task;
    refusals = 0;
    getcontext(&task);
    task.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    task.uc_link = &scheduler;
    makecontext(&task, expect_refusals, 0);
    swapcontext(&scheduler, &task);
    ck_assert_int_eq(refusals, 4);
}
END_TEST
#endif

START_TEST(misuse_is_a_status)
{
    struct midden *other;
    ck_assert_int_eq(midden_create(&(struct midden_config){.collector = "cpy"}, &other),
                     MIDDEN_UNKNOWN_COLLECTOR);
    ck_assert_int_eq(midden_create(&(struct midden_config){.max_heap_bytes = 9}, &other),
                     MIDDEN_BAD_SIZE);
    ck_assert_int_eq(midden_create(&(struct midden_config){.max_stack_bytes = 9}, &other),
                     MIDDEN_BAD_SIZE);
    ck_assert_int_eq(midden_define(scheme, "x", MIDDEN_FAILED), MIDDEN_ERROR);
    ck_assert_int_eq(midden_define_primitive(scheme, "f", 2, 1, refuse, NULL), MIDDEN_ERROR);
    ck_assert_int_eq(midden_call(scheme, midden_from_boolean(true), NULL, 0, NULL), MIDDEN_ERROR);
    enum midden_status status = MIDDEN_OK;
    pthread_t thread;
    ck_assert(pthread_create(&thread, NULL, use_from_here, &status) == 0 &&
              pthread_join(thread, NULL) == 0);
    ck_assert_int_eq(status, MIDDEN_WRONG_THREAD);
}
END_TEST

static void *sum_in_own_interpreter(void *sum)
{
    struct midden *own;
    midden_value result = MIDDEN_FAILED;
    if (midden_create(NULL, &own) == MIDDEN_OK &&
        gc_set_option(midden_heap(own), gc_find_option("threads"), 2) == GC_OK)
        midden_eval(own, "(define l (iota 100000)) (gc-set-algorithm 'rc-immix) (gc) (fold + 0 l)",
                    &result);
    midden_to_integer(result, sum);
    midden_destroy(own);
    return NULL;
}

START_TEST(interpreters_run_on_two_threads_at_once)
{
    int64_t sums[2] = {0};
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, sum_in_own_interpreter, &sums[0]), 0);
    sum_in_own_interpreter(&sums[1]);
    pthread_join(thread, NULL);
    ck_assert(sums[0] == 4999950000 && sums[1] == 4999950000);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 30);
    tcase_add_checked_fixture(tests, open_scheme, close_scheme);
    tcase_add_loop_test(tests, every_ending_is_a_status, 0, sizeof runs / sizeof *runs);
    tcase_add_test(tests, a_recursion_through_c_ends_in_an_error);
    tcase_add_test(tests, values_cross_the_border_and_outlast_collections);
    tcase_add_test(tests, misuse_is_a_status);
    tcase_add_test(tests, a_call_on_a_signal_stack_is_refused);
#ifdef __GLIBC__
    tcase_add_test(tests, a_call_on_a_coroutines_stack_is_refused);
#endif
    tcase_add_loop_test(tests, the_error_is_never_that_of_an_earlier_call, 0,
                        sizeof later_calls / sizeof *later_calls);
    tcase_add_test(tests, a_refused_call_has_an_error_of_its_own);
    tcase_add_test(tests, interpreters_run_on_two_threads_at_once);
    return run_cases("embedding", tests);
}
