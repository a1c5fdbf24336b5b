/* tests/lisp/text_fixture.h: an interpreter with ports, for tests of reading and writing. */
#ifndef MIDDEN_TESTS_TEXT_FIXTURE_H
#define MIDDEN_TESTS_TEXT_FIXTURE_H

#include "lisp/object/table.h"
#include "lisp/port/port.h"
#include "lisp/read/read.h"
#include "lisp/write/write.h"

#include <check.h>
#include <stdlib.h>

typedef void test_body(struct midden *vm, void *context);

static inline void start_ports(struct midden *vm, void *unused)
{
    (void)unused;
    ports_initialise(vm);
}

static inline const char *raised_message(struct midden *vm)
{
    return string_to_c(vm, as_error_object(vm->roots[ROOT_RAISED])->message);
}

static inline void run_in_interpreter(struct gc_config config, test_body *body, int index)
{
    struct midden *vm;
    ck_assert_int_eq(objects_create(&config, &vm), GC_OK);
    ck_assert_int_eq(try_call(vm, start_ports, NULL), UNWIND_NONE);
    if (try_call(vm, body, &index) != UNWIND_NONE)
        ck_abort_msg("raised: %s", raised_message(vm));
    ck_assert_uint_eq(vm->work.count, 0);
    ck_assert_uint_eq(gc_verify(vm->heap, NULL, NULL), 0);
    ports_destroy(vm);
    objects_destroy(vm);
}

/* The body sees `vm`, and the index of a loop test as `row`. */
#define CONFIGURED_TEST(name, ...)                                                                 \
    static void name##_body(struct midden *vm, int row);                                           \
    static void name##_entry(struct midden *vm, void *row)                                         \
    {                                                                                              \
        name##_body(vm, *(int *)row);                                                              \
    }                                                                                              \
    START_TEST(name)                                                                               \
    {                                                                                              \
        run_in_interpreter((struct gc_config){__VA_ARGS__}, name##_entry, _i);                     \
    }                                                                                              \
    END_TEST                                                                                       \
    static void name##_body(struct midden *vm, __attribute__((unused)) int row)

#define TEXT_TEST(name) CONFIGURED_TEST(name, 0)

static inline value parse_c(struct midden *vm, const char *text)
{
    return read_datum(vm, open_input_string(vm, string_from_c(vm, text)));
}

static inline const char *written(struct midden *vm, value v, enum write_style style)
{
    return string_to_c(vm, value_to_string(vm, v, style));
}

static inline void assert_raises(struct midden *vm, test_body *body, const void *context,
                                 enum error_kind kind, const char *part_of_message)
{
    ck_assert_int_eq(try_call(vm, body, (void *)context), UNWIND_ERROR);
    ck_assert_msg(strstr(raised_message(vm), part_of_message), "no \"%s\" in: %s", part_of_message,
                  raised_message(vm));
    ck_assert(is_error_of_kind(vm->roots[ROOT_RAISED], kind));
}

static inline void assert_raised_at(struct midden *vm, size_t line, size_t column)
{
    const struct position position = {as_error_object(vm->roots[ROOT_RAISED])->position};
    ck_assert_uint_eq(position_line(position), line);
    ck_assert_uint_eq(position_column(position), column);
}

static inline int run_test_case(const char *name, TCase *tests)
{
    Suite *suite = suite_create(name);
    tcase_set_timeout(tests, 60);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failures = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

#endif
