/* A host and the interpreter share a heap, and each hears only of its own finalizers. */
#include "gc/gc.h"
#include "lisp/midden.h"
#include "tests/run_cases.h"

enum {
    HANDLE_COUNT = 100,
    STALE_WORDS = 5, /* of the C stack, which may keep a handle alive */
};

static struct midden *scheme;

static void expect_true(const char *expression)
{
    midden_value result;
    ck_assert_msg(midden_eval(scheme, expression, &result) == MIDDEN_OK, "%s",
                  midden_error(scheme));
    ck_assert_str_eq(midden_write(scheme, result), "#t");
}

static void drop_handles(size_t queue)
{
    for (size_t i = 0; i < HANDLE_COUNT; i++) {
        const midden_value handle = midden_from_string(scheme, "handle");
        ck_assert_int_eq(gc_add_finalizer_to(midden_heap(scheme), queue, handle, queue << 2),
                         GC_OK);
    }
}

static size_t take_handles(size_t queue)
{
    size_t count = 0;
    gc_word object = 0;
    gc_word token = 0;
    for (; gc_next_finalized_from(midden_heap(scheme), queue, &object, &token); count++) {
        ck_assert_uint_eq(token, queue << 2);
        ck_assert_str_eq(midden_write(scheme, object), "\"handle\"");
    }
    return count;
}

START_TEST(the_host_gets_its_handles_and_a_guardian_its_objects)
{
    const char *collector = gc_collector_name(gc_collector_at(_i));
    ck_assert_int_eq(midden_create(&(struct midden_config){.collector = collector}, &scheme),
                     MIDDEN_OK);
    for (size_t queue = 0; queue < GC_FINALIZER_QUEUES - 1; queue++)
        drop_handles(queue);
    expect_true("(import (midden weak))"
                "(define guardian (make-guardian))"
                "(do ((i 0 (+ i 1))) ((= i 100)) (guardian (list i)))"
                "(open-input-file \"/dev/null\")"
                "(when (eq? (gc-algorithm) 'zero) (gc-set-algorithm 'zero))"
                "(gc)"
                "(do ((heard 0 (+ heard 1))) ((not (guardian)) (<= 95 heard 100)))");
    for (size_t queue = 0; queue < GC_FINALIZER_QUEUES - 1; queue++)
        ck_assert_uint_ge(take_handles(queue), HANDLE_COUNT - STALE_WORDS);
    midden_destroy(scheme);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 60);
    tcase_add_loop_test(tests, the_host_gets_its_handles_and_a_guardian_its_objects, 0,
                        (int)gc_collector_count());
    return run_cases("a host's finalizers", tests);
}
