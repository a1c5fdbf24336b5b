/* What keeps an object alive and in place, and what does not. */
#include <pthread.h>

#include "tests/gc/behaviour.h"

static gc_word noted;

START_TEST(a_precise_root_keeps_exactly_what_it_reaches)
{
    open_heap(_i);
    put_list(0, 1000);
    put_list(1, 500);
    roots[1] = NIL;
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 1000 * 16);
    make_garbage(5 * MEGABYTE);
    ck_assert(is_list_of(roots[0], 1000));
}
END_TEST

OFF_STACK static void make_holder_of_list(size_t length)
{
    noted = make_object(GC_LAYOUT_WORDS, length);
    store(noted, 0, make_list(10));
}

OFF_STACK static void point_into_noted(volatile uintptr_t *word, size_t offset)
{
    *word = (uintptr_t)gc_address_of(noted) + offset;
}

OFF_STACK static bool noted_holds_its_list(void)
{
    return gc_is_object(mutator, gc_address_of(noted)) && is_list_of(*slot_of(noted, 0), 10);
}

static void check_word_into_object(size_t length, size_t offset)
{
    volatile uintptr_t word = 0;
    make_holder_of_list(length);
    point_into_noted(&word, offset);
    collect(GC_ORDINARY);
    free_all_garbage();
    ck_assert_uint_eq(gc_read_stats(mutator).pinned_objects, 1);
    ck_assert(noted_holds_its_list());
    word = 0;
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 0);
}

START_TEST(a_stack_word_anywhere_into_an_object_keeps_it_in_place)
{
    open_heap(_i);
    const size_t lengths[] = {1, 5, 2001, 100001};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        check_word_into_object(lengths[i], 0);
        check_word_into_object(lengths[i], GC_TAG_OBJECT);
        check_word_into_object(lengths[i], 8 * lengths[i] + 7);
    }
}
END_TEST

START_TEST(a_stack_word_just_past_an_object_keeps_nothing)
{
    open_heap(_i);
    volatile uintptr_t word = 0;
    make_holder_of_list(10001);
    point_into_noted(&word, 8 * 10002);
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 0);
}
END_TEST

enum {
    STALE_COUNT = 3000
};
static uintptr_t stale[STALE_COUNT];

/* The dead lie in short gaps, in long gaps, and in blocks of their own. */
OFF_STACK static void scatter_dead_objects(void)
{
    for (size_t i = 0; i < STALE_COUNT; i++) {
        stale[i] = cons(make_list(3), NIL);
        if (i < 100 || (i < 1000 && i % 100 == 0))
            roots[0] = cons(NIL, roots[0]);
    }
}

OFF_STACK static void copy_addresses_of_the_freed(volatile uintptr_t *words)
{
    for (size_t i = 0; i < STALE_COUNT; i++)
        words[i] = gc_is_object(mutator, gc_address_of(stale[i])) ? 0 : stale[i];
}

START_TEST(a_stale_stack_word_does_not_revive_a_freed_object)
{
    open_heap(_i);
    volatile uintptr_t words[STALE_COUNT] = {0};
    scatter_dead_objects();
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 109 * 16);
    copy_addresses_of_the_freed(words);
    collect(GC_ORDINARY);
    ck_assert_uint_eq(used_bytes(), 109 * 16);
    ck_assert_uint_eq(gc_read_stats(mutator).pinned_objects, 0);
    size_t freed = 0;
    for (size_t i = 0; i < STALE_COUNT; i++)
        freed += words[i] != 0;
    ck_assert_uint_ge(freed, STALE_COUNT - 109); /* a survivor may have moved to such an address */
}
END_TEST

static gc_word extra_root;

static void visit_extra_root(struct gc_visitor *visitor, void *root)
{
    *(gc_word *)root = gc_visit(visitor, *(gc_word *)root);
}

OFF_STACK static void fill_extra_root(void)
{
    extra_root = make_list(7);
}

START_TEST(a_removed_root_function_keeps_nothing)
{
    open_heap(_i);
    expect_success(gc_add_roots(mutator, visit_extra_root, &extra_root));
    fill_extra_root();
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 7 * 16);
    gc_remove_roots(mutator, visit_extra_root, &extra_root);
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 0);
}
END_TEST

static gc_word guesses[3];

static void scan_guesses(struct gc_scanner *scanner, void *count)
{
    gc_scan_ambiguously(scanner, guesses, (size_t)count);
}

OFF_STACK static void fill_guesses(void)
{
    make_garbage(4096);
    guesses[0] = make_list(7) + 8;
    guesses[1] = GC_TAG_CELL; /* refers to nothing */
    guesses[2] = make_list(100);
}

OFF_STACK static bool first_guess_is_in_its_list(void)
{
    return gc_is_object(mutator, gc_address_of(guesses[0])) && is_list_of(guesses[0] - 8, 7);
}

START_TEST(what_a_scan_function_reports_is_kept_in_place_until_it_is_removed)
{
    open_heap(_i);
    ck_assert_int_eq(gc_add_scan_function(mutator, NULL, NULL), GC_BAD_VALUE);
    expect_success(gc_add_scan_function(mutator, scan_guesses, (void *)2));
    fill_guesses();
    collect(GC_ORDINARY);
    ck_assert_uint_eq(gc_read_stats(mutator).pinned_objects, 1);
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 7 * 16);
    ck_assert(first_guess_is_in_its_list());
    gc_remove_scan_function(mutator, scan_guesses, (void *)2);
    free_all_garbage();
    ck_assert_uint_eq(used_bytes(), 0);
}
END_TEST

OFF_STACK static void walk_stream(size_t cells)
{
    roots[0] = cons(NIL, NIL);
    for (size_t i = 0; i < cells; i++) {
        const gc_word next = cons(number(i), NIL);
        store(roots[0], 1, next);
        roots[0] = next;
    }
}

START_TEST(an_endless_stream_runs_in_constant_memory)
{
    open_heap_with(
        (struct gc_config){.collector = gc_collector_at(_i), .max_bytes = 16 * MEGABYTE});
    if (is_exhausted_by_garbage())
        return;
    walk_stream(4000000);
    ck_assert_uint_gt(gc_read_stats(mutator).allocated_bytes, 60 * MEGABYTE);
}
END_TEST

static void *use_own_heap(void *collector)
{
    struct gc_mutator *own = NULL;
    if (gc_create(&(struct gc_config){.collector = collector}, &own) != GC_OK)
        return NULL;
    const volatile gc_word cell = gc_allocate_cell(own, number(42), NIL);
    for (size_t i = 0; i < 1000000; i++)
        gc_allocate_cell(own, NIL, NIL);
    gc_collect(own, GC_ORDINARY);
    const bool intact =
        *gc_address_of(cell) == number(42) && gc_is_object(own, gc_address_of(cell));
    gc_destroy(own);
    return intact ? collector : NULL;
}

START_TEST(each_thread_can_have_a_heap_rooted_in_its_own_stack)
{
    void *collector = (void *)gc_collector_at(_i);
    pthread_t thread;
    void *result = NULL;
    ck_assert_int_eq(pthread_create(&thread, NULL, use_own_heap, collector), 0);
    ck_assert_ptr_nonnull(use_own_heap(collector));
    pthread_join(thread, &result);
    ck_assert_ptr_nonnull(result);
}
END_TEST

enum {
    PENDING_COUNT = 1000
};
static gc_word settled[PENDING_COUNT];

/* New roots wait in a buffer on the stack, and leave it when the roots are wanted. */
static void visit_pending_roots(struct gc_visitor *visitor, void *context)
{
    gc_word *pending = context;
    for (size_t i = 0; i < PENDING_COUNT; i++) {
        settled[i] = gc_visit(visitor, pending[i] ? pending[i] : settled[i]);
        pending[i] = 0;
    }
}

OFF_STACK static void fill_with_gaps(gc_word *pending)
{
    for (size_t i = 0; i < PENDING_COUNT; i++) {
        make_garbage(16);
        pending[i] = make_list(1);
    }
}

/* The verifier visits the roots too, and so must not run before the pause. */
START_TEST(a_stack_word_that_changes_during_a_pause_leaves_no_pin)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i / 3)});
    gc_word pending[PENDING_COUNT] = {0};
    fill_with_gaps(pending);
    expect_success(gc_add_roots(mutator, visit_pending_roots, pending));
    if (_i % 3 == 2)
        switch_to(_i / 3);
    else
        collect(_i % 3 ? GC_FULL : GC_ORDINARY);
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 0);
    ck_assert_uint_eq(moved_objects(), 0);

    expect_success(gc_switch_collector(mutator, gc_find_collector("mark-compact")));
    collect(GC_FULL);
    ck_assert_uint_gt(moved_objects(), PENDING_COUNT * 9 / 10);
    for (size_t i = 0; i < PENDING_COUNT; i++)
        ck_assert(is_list_of(settled[i], 1));
    gc_remove_roots(mutator, visit_pending_roots, pending);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(tests, a_precise_root_keeps_exactly_what_it_reaches);
    add_for_each_collector(tests, a_stack_word_anywhere_into_an_object_keeps_it_in_place);
    add_for_each_collector(tests, a_stack_word_just_past_an_object_keeps_nothing);
    add_for_each_collector(tests, a_stale_stack_word_does_not_revive_a_freed_object);
    add_for_each_collector(tests, a_removed_root_function_keeps_nothing);
    add_for_each_collector(tests,
                           what_a_scan_function_reports_is_kept_in_place_until_it_is_removed);
    add_for_each_collector(tests, an_endless_stream_runs_in_constant_memory);
    add_for_each_collector(tests, each_thread_can_have_a_heap_rooted_in_its_own_stack);
    tcase_add_loop_test(tests, a_stack_word_that_changes_during_a_pause_leaves_no_pin, 0,
                        3 * (int)gc_collector_count());
    return run_tests("roots", tests);
}
