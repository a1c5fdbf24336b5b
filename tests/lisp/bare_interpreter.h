/* tests/lisp/bare_interpreter.h: a fixture with only the object layer, and seeded randomness. */
#ifndef MIDDEN_TESTS_BARE_INTERPRETER_H
#define MIDDEN_TESTS_BARE_INTERPRETER_H

#include "lisp/object/symbol.h"
#include "tests/run_cases.h"

#include <check.h>
#include <stdlib.h>

static struct midden *vm;
static uint64_t random_state;

static inline uint64_t random_bits(void)
{
    return mix_hash(mix_hash(++random_state));
}

static inline size_t random_below(size_t limit)
{
    return random_bits() % limit;
}

static inline void create_interpreter(void)
{
    const struct gc_config config = {.max_bytes = 256 << 20};
    ck_assert_int_eq(objects_create(&config, &vm), GC_OK);
    random_state = 2016;
}

static inline void destroy_interpreter(void)
{
    objects_destroy(vm);
}

// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
__attribute__((weak)) size_t __sanitizer_get_heap_size(void);

static inline bool is_sanitized(void)
{
    return __sanitizer_get_heap_size != NULL;
}

/* Unlike ck_assert_msg(), it costs no system call when it holds. */
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg(__VA_ARGS__);                                                             \
    } while (0)

static inline int run_tests(const char *name, const TTest *const *tests, size_t count)
{
    TCase *group = tcase_create(name);
    tcase_add_checked_fixture(group, create_interpreter, destroy_interpreter);
    tcase_set_timeout(group, 60);
    for (size_t i = 0; i < count; i++)
        tcase_add_test(group, tests[i]);
    return run_cases(name, group);
}

#endif
