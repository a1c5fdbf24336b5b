/* tests/lisp/assertion_test.c: a checking build stops at the misuse of an accessor. */
#undef GC_CHECKING
#define GC_CHECKING

#include "tests/lisp/bare_interpreter.h"

#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static void expect_abort(void (*misuse)(void), const char *message)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    const pid_t child = fork();
    if (child == 0) {
        dup2(ends[1], STDERR_FILENO);
        misuse();
        _exit(EXIT_SUCCESS);
    }
    close(ends[1]);
    char printed[256] = "";
    ck_assert_int_gt(read(ends[0], printed, sizeof printed - 1), 0);
    int status;
    waitpid(child, &status, 0);
    close(ends[0]);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
    ck_assert_msg(strstr(printed, message), "it printed: %s", printed);
}

static void take_the_car_of_a_number(void)
{
    car(make_fixnum(5));
}

static void store_past_the_end(void)
{
    vector_set(vm, make_vector(vm, 2, FALSE), 2, TRUE);
}

START_TEST(an_accessor_refuses_another_type)
{
    expect_abort(take_the_car_of_a_number, "assertion failed in as_pair(): the value is a pair");
}
END_TEST

START_TEST(a_store_refuses_an_index_past_the_end)
{
    expect_abort(store_past_the_end, "the index is within the vector");
}
END_TEST

int main(void)
{
    const TTest *const tests[] = {
        an_accessor_refuses_another_type,
        a_store_refuses_an_index_past_the_end,
    };
    return run_tests("assertion", tests, COUNT_OF(tests));
}
