/* What a client can get wrong, and the library can see, is refused with the heap intact. */
#include "gc/events.h"
#include "tests/run_cases.h"

#include <pthread.h>

static struct gc_mutator *heap;

static void open_checked_heap(void)
{
    ck_assert_int_eq(gc_create(&(struct gc_config){.max_bytes = 4 << 20}, &heap), GC_OK);
    ck_assert(gc_allocate_cell(heap, 0, 0));
}

static void close_checked_heap(void)
{
    ck_assert_uint_eq(gc_verify(heap, NULL, NULL), 0);
    ck_assert(gc_allocate_cell(heap, 0, 0));
    gc_destroy(heap);
}

START_TEST(bad_sizes_are_refused)
{
    static const size_t sizes[] = {
        0, 8, 17, GC_LARGE_OBJECT_BYTES + 1, 5 << 20, SIZE_MAX - 15, SIZE_MAX};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        ck_assert_ptr_null(gc_allocate_bytes(heap, sizes[i]));
    ck_assert_ptr_null(gc_allocate(heap, gc_make_header(GC_LAYOUT_WORDS, 0, GC_MAX_LENGTH + 2)));
    ck_assert_ptr_null(gc_allocate(heap, gc_make_header(GC_LAYOUT_BYTES, 0, SIZE_MAX)));
    struct gc_mutator *other;
    ck_assert_int_eq(gc_create(&(struct gc_config){.fixed_bytes = 100}, &other), GC_BAD_VALUE);
}
END_TEST

START_TEST(unknown_names_and_null_are_refused)
{
    struct gc_mutator *other;
    ck_assert_int_eq(gc_create(&(struct gc_config){.collector_name = "cpy"}, &other),
                     GC_UNKNOWN_COLLECTOR);
    ck_assert_ptr_null(other);
    ck_assert_int_eq(gc_switch_collector(heap, gc_find_collector(NULL)), GC_UNKNOWN_COLLECTOR);
    ck_assert_int_eq(gc_set_option(heap, gc_find_option(NULL), 1), GC_UNKNOWN_OPTION);
    ck_assert_int_eq(gc_add_roots(heap, NULL, NULL), GC_BAD_VALUE);
    ck_assert_int_eq(gc_add_finalizer(heap, 4, 0), GC_BAD_VALUE);
    ck_assert_int_eq(gc_add_finalizer(heap, 0x1001, 0), GC_BAD_VALUE);
    ck_assert_uint_eq(gc_snapshot_blocks(heap, NULL, 0).tile_count, 0);
}
END_TEST

static void *try_to_pause(void *refusals)
{
    *(int *)refusals += (gc_collect(heap, GC_FULL) == GC_BAD_CALLER) +
                        (gc_switch_collector(heap, gc_collector_at(1)) == GC_BAD_CALLER) +
                        !gc_allocate_bytes(heap, GC_LARGE_OBJECT_BYTES);
    return NULL;
}

static void listen_wrongly(const struct gc_event *event, void *refusals)
{
    if (gc_is_pause(event))
        try_to_pause(refusals);
}

START_TEST(other_threads_and_listeners_cannot_pause)
{
    static int refusals;
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, try_to_pause, &refusals), 0);
    pthread_join(thread, NULL);
    ck_assert_int_eq(refusals, 3);
    ck_assert_int_eq(gc_add_listener(heap, listen_wrongly, &refusals), GC_OK);
    ck_assert_int_eq(gc_collect(heap, GC_FULL), GC_OK);
    ck_assert_int_eq(refusals, 6);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("all");
    tcase_add_checked_fixture(tests, open_checked_heap, close_checked_heap);
    tcase_add_test(tests, bad_sizes_are_refused);
    tcase_add_test(tests, unknown_names_and_null_are_refused);
    tcase_add_test(tests, other_threads_and_listeners_cannot_pause);
    return run_cases("misuse", tests);
}
