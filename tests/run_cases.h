/* tests/run_cases.h: the end of a Check program's main(). */
#ifndef MIDDEN_TESTS_RUN_CASES_H
#define MIDDEN_TESTS_RUN_CASES_H

#include <check.h>

/* Returns the exit status. */
static inline int run_cases(const char *name, TCase *cases)
{
    Suite *suite = suite_create(name);
    suite_add_tcase(suite, cases);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failures = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failures != 0;
}

#endif
