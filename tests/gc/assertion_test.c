/* A broken precondition stops a checking build, and no other build evaluates one. */
#include "gc/base/worklist.h"
#include "tests/run_cases.h"

#include <signal.h>

START_TEST(only_a_checking_build_evaluates_conditions)
{
    static int evaluations;
    GC_ASSERT(++evaluations > 0, "it holds"); // NOLINT(bugprone-assert-side-effect)
    ck_assert_int_eq(evaluations, GC_IS_CHECKING);
}
END_TEST

START_TEST(popping_an_empty_list_stops_the_process)
{
    gc_word items[2] = {0, 0};
    gc_pop(&(struct gc_worklist){items + 1, items + 1, items + 2, NULL});
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("all");
    tcase_add_test(tests, only_a_checking_build_evaluates_conditions);
    if (GC_IS_CHECKING)
        tcase_add_test_raise_signal(tests, popping_an_empty_list_stops_the_process, SIGABRT);
    return run_cases("assertions", tests);
}
