/* tests/released/scheme_library_test.c: a client of libmidden 0.1.0 that uses every declaration of
 * midden.h. It stands for users' programs: if it no longer compiles, mend the header. */
#include <midden/midden.h>

#include <midden/gc.h>

#include "tests/run_cases.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static struct midden *scheme;

static void start(void)
{
    const struct midden_config config = {.collector = "immix",
                                         .max_heap_bytes = 16 << 20,
                                         .max_stack_bytes = 1 << 20,
                                         .library_folder = "shelves"};
    ck_assert_int_eq(midden_create(&config, &scheme), MIDDEN_OK);
}

static void stop(void)
{
    midden_destroy(scheme);
}

static void expect_text(char *text, const char *expected)
{
    ck_assert_pstr_eq(text, expected);
    free(text);
}

static void expect_result(const char *source, const char *written)
{
    midden_value result;
    ck_assert_msg(midden_eval(scheme, source, &result) == MIDDEN_OK, "%s", midden_error(scheme));
    expect_text(midden_write(scheme, result), written);
}

START_TEST(the_configuration_applies)
{
    ck_assert(strverscmp(MIDDEN_VERSION, "0.1.0") >= 0);
    expect_result("(gc-algorithm)", "immix");
    ck_assert_uint_eq(gc_read_stats(midden_heap(scheme)).max_heap_bytes, 16 << 20);
    ck_assert(mkdir("shelves", 0700) == 0);
    FILE *file = fopen("shelves/shelf.sld", "w");
    ck_assert(file);
    fputs("(define-library (shelf) (export x) (import (scheme base)) (begin (define x 5)))", file);
    fclose(file);
    expect_result("(import (shelf)) x", "5");
}
END_TEST

START_TEST(values_cross_in_both_directions)
{
    const midden_value items[] = {midden_from_integer(scheme, INT64_MIN),
                                  midden_from_double(scheme, 2.5), midden_from_string(scheme, "é"),
                                  midden_from_boolean(false)};
    ck_assert(midden_define(scheme, "items", midden_from_array(scheme, items, 4)) == MIDDEN_OK);
    expect_result("(gc) items", "(-9223372036854775808 2.5 \"é\" #f)");
    midden_value cons, pair, first, rest;
    ck_assert(midden_eval(scheme, "cons", &cons) == MIDDEN_OK);
    ck_assert(midden_call(scheme, cons, items, 2, &pair) == MIDDEN_OK);
    int64_t integer;
    double number;
    ck_assert(midden_to_pair(pair, &first, &rest));
    ck_assert(midden_to_integer(first, &integer) && integer == INT64_MIN);
    ck_assert(midden_to_double(rest, &number) && number == 2.5);
    expect_text(midden_to_string(scheme, items[2]), "é");
    ck_assert(midden_is_true(midden_unspecified()) && !midden_is_true(items[3]));
}
END_TEST

static midden_value call_first(struct midden *caller, const midden_value *arguments, size_t count,
                               void *status)
{
    if (count == 0)
        return midden_fail(caller, "got %zu", count);
    midden_value result = MIDDEN_FAILED;
    *(enum midden_status *)status =
        midden_call(caller, arguments[0], arguments + 1, count - 1, &result);
    return result;
}

START_TEST(a_primitive_returns_fails_and_is_escaped_from)
{
    enum midden_status status = MIDDEN_OK;
    midden_primitive *const primitive = call_first;
    ck_assert(midden_define_primitive(scheme, "call", 0, MIDDEN_ANY_NUMBER, primitive, &status) ==
              MIDDEN_OK);
    expect_result("(call + 1 2 3)", "6");
    expect_result("(call/cc (lambda (k) (call k 7)))", "7");
    ck_assert(status == MIDDEN_ESCAPED);
    ck_assert(midden_eval(scheme, "(call)", NULL) == MIDDEN_ERROR);
    ck_assert(strstr(midden_error(scheme), "got 0"));
}
END_TEST

static void *evaluate_elsewhere(void *status)
{
    *(enum midden_status *)status = midden_eval(scheme, "1", NULL);
    return NULL;
}

START_TEST(each_ending_has_its_status)
{
    midden_value result;
    ck_assert(midden_eval(scheme, "(exit 3)", &result) == MIDDEN_EXITED);
    expect_text(midden_write(scheme, result), "3");
    midden_interrupt(scheme);
    ck_assert(midden_eval(scheme, "(let loop () (loop))", NULL) == MIDDEN_INTERRUPTED);

    pthread_t thread;
    enum midden_status status = MIDDEN_OK;
    ck_assert(pthread_create(&thread, NULL, evaluate_elsewhere, &status) == 0);
    ck_assert(pthread_join(thread, NULL) == 0 && status == MIDDEN_WRONG_THREAD);

    struct midden *other;
    ck_assert(midden_create(&(struct midden_config){.collector = "?"}, &other) ==
              MIDDEN_UNKNOWN_COLLECTOR);
    ck_assert(midden_create(&(struct midden_config){.max_stack_bytes = 1}, &other) ==
              MIDDEN_BAD_SIZE);
    ck_assert_str_ne(midden_status_message(MIDDEN_NO_MEMORY), midden_status_message(MIDDEN_OK));
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("scheme library");
    tcase_set_timeout(tests, 60);
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_test(tests, the_configuration_applies);
    tcase_add_test(tests, values_cross_in_both_directions);
    tcase_add_test(tests, a_primitive_returns_fails_and_is_escaped_from);
    tcase_add_test(tests, each_ending_has_its_status);
    return run_cases("released scheme library", tests);
}
