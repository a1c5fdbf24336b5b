/* Weak references and finalizers in the collections that are not full. */
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#include "gc/heap/heap.h"
#include "tests/gc/behaviour.h"

enum root {
    HOLDER,
    KEPT,
    LOST,
    VALUE,
    OLD_HOLDERS,
    OLD_OBJECTS
};

static const char *const with_nursery[] = {"generational", "gen-immix", "sticky-immix",
                                           "rc",           "rc-immix",  "auto"};
static const char *const counting[] = {"rc", "rc-immix"};

static bool is_working(const char *collector)
{
    return gc_working_collector(mutator) == gc_find_collector(collector);
}

OFF_STACK static void hold(size_t index, enum root root)
{
    store(roots[HOLDER], index, roots[root]);
}

OFF_STACK static bool holds(size_t index, enum root root)
{
    return gc_load_weak(mutator, slot_of(roots[HOLDER], index)) == roots[root];
}

OFF_STACK static bool holds_list(size_t index, size_t length)
{
    return is_list_of(gc_load_weak(mutator, slot_of(roots[HOLDER], index)), length);
}

OFF_STACK static bool is_broken(size_t index)
{
    return gc_load_weak(mutator, slot_of(roots[HOLDER], index)) == GC_BROKEN;
}

OFF_STACK static void finalize(enum root root, size_t token_length)
{
    const gc_word token = make_list(token_length);
    expect_success(gc_add_finalizer(mutator, roots[root], token));
}

OFF_STACK static bool take_list(size_t length, size_t token_length)
{
    gc_word object = NIL;
    gc_word token = NIL;
    if (!gc_next_finalized(mutator, &object, &token))
        return false;
    ck_assert(is_list_of(object, length) && is_list_of(token, token_length));
    return true;
}

static void collect_ordinarily(int times)
{
    while (times-- > 0)
        collect(GC_ORDINARY);
}

/* Long enough for any collector to promote what survives, and to take back a root's count. */
static void let_age(void)
{
    collect_ordinarily(3);
}

/* ---- Young objects --------------------------------------------------------------------------- */

/* The holder is small or large, and young or old. */
static const struct {
    size_t entries;
    bool is_old;
} holders[] = {{2, false}, {2, true}, {3000, false}, {3000, true}};

static void put_holder(size_t shape, enum gc_layout layout, size_t length)
{
    put_object(HOLDER, layout, length);
    if (holders[shape].is_old)
        let_age();
    put_list(KEPT, 2);
    put_list(LOST, 1);
}

START_TEST(one_ordinary_collection_breaks_a_weak_slot_of_a_young_object)
{
    open_heap(_i);
    for (size_t shape = 0; shape < sizeof holders / sizeof *holders; shape++) {
        const size_t last = holders[shape].entries - 1;
        put_holder(shape, GC_LAYOUT_WEAK, last + 1);
        hold(0, KEPT);
        hold(last, LOST);
        roots[LOST] = NIL;
        collect(GC_ORDINARY);
        ck_assert(holds(0, KEPT) && holds_list(0, 2));
        ck_assert(never_frees() ? holds_list(last, 1) : is_broken(last));
    }
}
END_TEST

/* linear-mark's pass takes every slot for a link, so there it takes the trace that comes next. */
static int collections_for_a_ring(void)
{
    return is_working("linear-mark") ? 2 : 1;
}

OFF_STACK static void make_the_value_refer_to_the_lost(void)
{
    roots[VALUE] = cons(roots[LOST], NIL);
}

START_TEST(ordinary_collections_break_the_entry_of_a_young_key_that_only_its_value_holds)
{
    open_heap(_i);
    for (size_t shape = 0; shape < sizeof holders / sizeof *holders; shape++) {
        const size_t last = (holders[shape].entries - 1) * GC_EPHEMERON_ENTRY_WORDS;
        put_holder(shape, GC_LAYOUT_EPHEMERON, last + GC_EPHEMERON_ENTRY_WORDS);
        put_list(VALUE, 3);
        hold(0, KEPT);
        hold(1, VALUE);
        make_the_value_refer_to_the_lost();
        hold(last, LOST);
        hold(last + 1, VALUE);
        roots[LOST] = roots[VALUE] = NIL;
        collect_ordinarily(collections_for_a_ring());
        ck_assert(holds(0, KEPT) && holds_list(1, 3));
        ck_assert(is_broken(last) == !never_frees() && is_broken(last + 1) == !never_frees());
    }
}
END_TEST

START_TEST(one_ordinary_collection_queues_a_young_object_and_a_later_one_breaks_its_weak_slot)
{
    open_heap(_i);
    put_holder(0, GC_LAYOUT_WEAK, 1);
    hold(0, LOST);
    finalize(KEPT, 4);
    finalize(LOST, 5);
    roots[LOST] = NIL;
    collect(GC_ORDINARY);
    ck_assert(holds_list(0, 1));
    ck_assert(take_list(1, 5) == !never_frees());
    ck_assert(!take_list(2, 4));
    collect(GC_ORDINARY);
    const bool was_promoted_for_good = is_working("sticky-immix") || is_working("gen-immix");
    ck_assert(is_broken(0) == !(never_frees() || was_promoted_for_good));
}
END_TEST

/* ---- Old objects ----------------------------------------------------------------------------- */

START_TEST(an_old_object_s_weak_slot_and_finalizer_are_settled_by_whichever_collection_frees_it)
{
    open_heap(_i);
    set_option("backup-every", 0);
    put_holder(0, GC_LAYOUT_WEAK, 1);
    hold(0, LOST);
    put_list(KEPT, 1);
    finalize(KEPT, 4);
    let_age();
    ck_assert(holds(0, LOST) && !take_list(1, 4));
    roots[LOST] = roots[KEPT] = NIL;
    let_age();
    const bool frees = behaviour()->frees_of_an_old_list != NONE;
    ck_assert(frees ? is_broken(0) : holds_list(0, 1));
    ck_assert(take_list(1, 4) == frees);
}
END_TEST

OFF_STACK static void put_ring(enum root root)
{
    roots[root] = make_ring(2);
}

/* The index of weak references is built in one way at promotion, and in another after a trace. */
static void open_counting_heap(int variant, void (*fill)(void))
{
    open_named_heap(counting[variant / 2]);
    fill();
    if (variant % 2)
        collect(GC_FULL);
    let_age();
}

static void hold_a_list_and_a_ring(void)
{
    put_holder(0, GC_LAYOUT_WEAK, 3);
    put_ring(KEPT);
    hold(0, LOST);
    hold(1, KEPT);
    hold(2, LOST);
}

START_TEST(counting_breaks_the_weak_slots_of_a_list_and_leaves_a_ring_to_the_trace)
{
    open_counting_heap(_i, hold_a_list_and_a_ring);
    const uint64_t traces = figure("backup-traces");
    roots[LOST] = roots[KEPT] = NIL;
    let_age();
    ck_assert(is_broken(0) && !is_broken(1) && is_broken(2));
    ck_assert_uint_eq(figure("backup-traces"), traces);
    collect(GC_FULL);
    ck_assert(is_broken(1));
}
END_TEST

START_TEST(counting_leaves_a_weak_slot_that_has_been_given_another_object)
{
    open_counting_heap(_i, hold_a_list_and_a_ring);
    hold(0, KEPT);
    roots[LOST] = NIL;
    let_age();
    ck_assert(holds(0, KEPT) && is_broken(2));
}
END_TEST

static void hold_a_long_value(void)
{
    put_holder(0, GC_LAYOUT_EPHEMERON, 2);
    put_list(VALUE, 1000);
    hold(0, LOST);
    hold(1, VALUE);
    roots[VALUE] = NIL;
}

START_TEST(counting_frees_an_ephemeron_s_value_with_its_key)
{
    open_counting_heap(_i, hold_a_long_value);
    ck_assert(holds_list(1, 1000));
    const uint64_t freed = figure("freed-by-counts");
    roots[LOST] = NIL;
    let_age();
    ck_assert(is_broken(0) && is_broken(1));
    ck_assert_uint_eq(figure("freed-by-counts") - freed, 1 + 1000);
}
END_TEST

static void finalize_a_list_twice(void)
{
    put_holder(0, GC_LAYOUT_WEAK, 1);
    put_list(LOST, 100);
    hold(0, LOST);
    finalize(LOST, 10);
    finalize(LOST, 10);
}

START_TEST(counting_queues_an_object_whole_and_frees_it_once_it_is_taken)
{
    open_counting_heap(_i, finalize_a_list_twice);
    const uint64_t traces = figure("backup-traces");
    const uint64_t freed = figure("freed-by-counts");
    roots[LOST] = NIL;
    let_age();
    ck_assert(take_list(100, 10));
    let_age();
    ck_assert(holds_list(0, 100));
    ck_assert(take_list(100, 10));
    let_age();
    ck_assert(is_broken(0) && !take_list(100, 10));
    ck_assert_uint_eq(figure("freed-by-counts") - freed, 100 + 2 * 10);
    ck_assert_uint_eq(figure("backup-traces"), traces);
}
END_TEST

/* ---- What a minor pause reads ---------------------------------------------------------------- */

enum {
    OLD_COUNT = 40000
};

static size_t page_bytes;
static volatile size_t touched_pages;

static void open_page(int signal_number, siginfo_t *fault, void *context)
{
    (void)signal_number, (void)context;
    const uintptr_t page = (uintptr_t)fault->si_addr / page_bytes * page_bytes;
    if (mprotect((void *)page, page_bytes, PROT_READ | PROT_WRITE) != 0)
        _exit(1);
    touched_pages++;
}

/* From now on, the first use of the page counts in `touched_pages`. */
static void close_page_of(const void *address)
{
    if (mprotect((void *)((uintptr_t)address / page_bytes * page_bytes), page_bytes, PROT_NONE))
        ck_abort_msg("a page cannot be protected");
}

/* Each old object has a slot in a large weak vector, an ephemeron and a finalizer. */
OFF_STACK static void put_old_weak_objects(void)
{
    put_object(HOLDER, GC_LAYOUT_WEAK, OLD_COUNT);
    put_object(OLD_HOLDERS, GC_LAYOUT_WORDS, OLD_COUNT);
    put_object(OLD_OBJECTS, GC_LAYOUT_WORDS, OLD_COUNT);
    for (size_t i = 0; i < OLD_COUNT; i++) {
        const gc_word object = cons(NIL, NIL);
        const gc_word ephemeron = make_ephemeron(object, object);
        store(roots[OLD_OBJECTS], i, object);
        store(roots[OLD_HOLDERS], i, ephemeron);
        store(roots[HOLDER], i, object);
        expect_success(gc_add_finalizer(mutator, object, NIL));
    }
}

/* The first and the last may share their pages with what is young. */
OFF_STACK static void close_old_pages(void)
{
    page_bytes = (size_t)sysconf(_SC_PAGESIZE);
    sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = open_page, .sa_flags = SA_SIGINFO},
              NULL);
    for (size_t i = OLD_COUNT / 3; i < OLD_COUNT * 2 / 3; i += 50) {
        close_page_of(slot_of(roots[HOLDER], i));
        close_page_of(gc_address_of(*slot_of(roots[OLD_HOLDERS], i)));
        close_page_of(&mutator->heap->finalizers.entries[i]);
    }
}

START_TEST(a_minor_pause_touches_neither_old_weak_objects_nor_old_finalizers)
{
    open_heap_with((struct gc_config){.collector_name = with_nursery[_i]});
    set_option("threads", 1); /* workers take no signals */
    put_old_weak_objects();
    collect(GC_FULL);
    let_age();
    put_list(LOST, 1);
    finalize(LOST, 2);
    put_list(LOST, 1);
    hold(OLD_COUNT - 1, LOST);
    roots[LOST] = NIL;

    close_old_pages();
    let_age();
    ck_assert_uint_eq(touched_pages, 0);
    ck_assert(take_list(1, 2) && is_broken(OLD_COUNT - 1));
    collect(GC_FULL);
    ck_assert_uint_gt(touched_pages, OLD_COUNT / 3 * (8 + 32 + 24) / page_bytes / 2);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(tests, one_ordinary_collection_breaks_a_weak_slot_of_a_young_object);
    add_for_each_collector(
        tests, ordinary_collections_break_the_entry_of_a_young_key_that_only_its_value_holds);
    add_for_each_collector(
        tests, one_ordinary_collection_queues_a_young_object_and_a_later_one_breaks_its_weak_slot);
    add_for_each_collector(
        tests,
        an_old_object_s_weak_slot_and_finalizer_are_settled_by_whichever_collection_frees_it);
    tcase_add_loop_test(
        tests, counting_breaks_the_weak_slots_of_a_list_and_leaves_a_ring_to_the_trace, 0, 4);
    tcase_add_loop_test(tests, counting_leaves_a_weak_slot_that_has_been_given_another_object, 0,
                        4);
    tcase_add_loop_test(tests, counting_frees_an_ephemeron_s_value_with_its_key, 0, 4);
    tcase_add_loop_test(tests, counting_queues_an_object_whole_and_frees_it_once_it_is_taken, 0, 4);
    tcase_add_loop_test(tests, a_minor_pause_touches_neither_old_weak_objects_nor_old_finalizers, 0,
                        sizeof with_nursery / sizeof *with_nursery);
    return run_tests("settling", tests);
}
