/* Every variant of the marking loop keeps exactly the same objects, on any number of threads. */
#include <string.h>

#include "gc/trace/parallel_marking.h"
#include "gc/trace/stack.h"
#include "gc/trace/trace.h"
#include "tests/gc/support.h"

enum {
    VARIANTS = 3 * 2 * 3,
    BUNDLES = 3000,
    LIST_LENGTH = 5,
};

enum root {
    FORWARDS,
    BACKWARDS,
    DOOMED,
};

enum bundle_slot {
    LIST,
    BYTES,
    WEAK,           /* to the list, and to a doomed cell */
    LIVE_EPHEMERON, /* from the list to another that nothing else holds */
    DEAD_EPHEMERON, /* from the doomed cell to itself */
    BUNDLE_SLOTS,
};

static void choose_variant(int variant)
{
    static const int64_t threads[] = {1, 2, 8}, distances[] = {0, 1, 64};
    set_option("threads", threads[variant % 3]);
    set_option("prefetch-distance", distances[variant / 3 % 3]);
    set_option("enqueue", variant / 9);
    set_option("block-marks", variant % 2);
}

static size_t bytes_of(gc_word object)
{
    return gc_header_object_bytes(*gc_address_of(object));
}

/* Returns the bytes that are to survive. */
static size_t put_bundle(size_t index)
{
    const gc_word bundle = make_object(GC_LAYOUT_WORDS, BUNDLE_SLOTS);
    const gc_word list = make_list(LIST_LENGTH);
    const gc_word doomed = cons(NIL, NIL);
    const gc_word weak = make_object(GC_LAYOUT_WEAK, 2);
    store(weak, 0, list);
    store(weak, 1, doomed);
    store(bundle, LIST, list);
    store(bundle, BYTES, make_object(GC_LAYOUT_BYTES, index % 1000 ? index % 100 : 40 * KILOBYTE));
    store(bundle, WEAK, weak);
    store(bundle, LIVE_EPHEMERON, make_ephemeron(list, make_list(LIST_LENGTH)));
    store(bundle, DEAD_EPHEMERON, make_ephemeron(doomed, doomed));
    store(roots[FORWARDS], index, bundle);
    store(roots[BACKWARDS], BUNDLES - 1 - index, bundle);
    store(roots[DOOMED], index, doomed);
    size_t bytes = bytes_of(bundle) + (size_t)2 * LIST_LENGTH * GC_GRANULE_SIZE;
    for (size_t slot = BYTES; slot < BUNDLE_SLOTS; slot++)
        bytes += bytes_of(*slot_of(bundle, slot));
    return bytes;
}

/* Two long vectors lead to each bundle, so that workers meet. */
OFF_STACK static size_t put_bundles(void)
{
    for (size_t root = FORWARDS; root <= DOOMED; root++)
        put_object(root, GC_LAYOUT_WORDS, BUNDLES);
    size_t bytes = 2 * bytes_of(roots[FORWARDS]);
    for (size_t i = 0; i < BUNDLES; i++)
        bytes += put_bundle(i);
    roots[DOOMED] = NIL;
    return bytes;
}

static bool is_settled(gc_word bundle)
{
    const gc_word list = *slot_of(bundle, LIST);
    const gc_word weak = *slot_of(bundle, WEAK);
    return is_list_of(list, LIST_LENGTH) && *slot_of(weak, 0) == list &&
           *slot_of(weak, 1) == GC_BROKEN &&
           is_list_of(*slot_of(*slot_of(bundle, LIVE_EPHEMERON), 1), LIST_LENGTH) &&
           *slot_of(*slot_of(bundle, DEAD_EPHEMERON), 1) == GC_BROKEN;
}

OFF_STACK static size_t count_settled_bundles(void)
{
    size_t count = 0;
    for (size_t i = 0; i < BUNDLES; i++) {
        const gc_word bundle = *slot_of(roots[FORWARDS], i);
        count += bundle == *slot_of(roots[BACKWARDS], BUNDLES - 1 - i) && is_settled(bundle);
    }
    return count;
}

OFF_STACK static void check_collections(size_t bytes)
{
    for (size_t round = 0; round < 2; round++) {
        collect(GC_FULL);
        ck_assert_uint_eq(used_bytes(), bytes);
        ck_assert_uint_eq(count_settled_bundles(), BUNDLES);
    }
}

/* The frame that checks would otherwise lie on what put_bundles() has left behind. */
#define expect_exact_collections(bytes)                                                            \
    do {                                                                                           \
        const size_t expected = (bytes);                                                           \
        scrub_stack();                                                                             \
        check_collections(expected);                                                               \
    } while (0)

START_TEST(exactly_the_live_objects_are_kept_and_counted)
{
    open_named_heap("mark-sweep");
    choose_variant(_i);
    expect_exact_collections(put_bundles());
}
END_TEST

/* The limit leaves room for the deques of two workers, but not for those of eight. */
START_TEST(marking_is_exact_when_work_lists_cannot_grow)
{
    open_named_heap("mark-sweep");
    choose_variant(_i);
    const size_t bytes = put_bundles();
    set_option("work-list-limit", 5 * KILOBYTE);
    expect_exact_collections(bytes);
}
END_TEST

START_TEST(every_collector_can_stack_edges_and_prefetch)
{
    if (strcmp(gc_collector_name(gc_collector_at(_i)), "zero") == 0)
        open_named_heap("mark-sweep"); /* it never marks */
    else
        open_heap(_i);
    choose_variant(VARIANTS - 1);
    expect_exact_collections(put_bundles());
}
END_TEST

/* Each rung of two cells leads to both cells of the next, so workers race for the same marks. */
OFF_STACK static void put_ladder(size_t rungs)
{
    for (size_t i = 0; i < rungs; i++) {
        const gc_word left = cons(roots[0], roots[1]);
        roots[1] = cons(roots[0], roots[1]);
        roots[0] = left;
    }
}

START_TEST(the_count_is_exact_when_workers_race)
{
    const size_t rungs = 150000;
    open_heap_with((struct gc_config){.collector = gc_find_collector("mark-sweep")});
    choose_variant(_i);
    put_ladder(rungs);
    for (size_t round = 0; round < 3; round++) {
        collect(GC_FULL);
        ck_assert_uint_eq(used_bytes(), rungs * 2 * GC_GRANULE_SIZE);
    }
}
END_TEST

/* What a race leaves behind now and then. */
static void drain_roots_twice(struct gc_tracer *tracer)
{
    const size_t count = gc_worklist_length(&tracer->stack);
    for (size_t i = 0; i < count; i++)
        ck_assert(gc_push(&tracer->stack, tracer->stack.items[i]));
    gc_drain_in_parallel(tracer, 2);
}

static uintptr_t trace_roots_twice(struct gc_heap *heap, uintptr_t unused)
{
    static const struct gc_trace_policy in_place = {0};
    (void)unused;
    const size_t live_bytes = gc_trace(heap, &in_place, drain_roots_twice, NULL);
    for (size_t block = 0; (block = gc_next_block(&heap->space, block)) != GC_NO_BLOCK; block++)
        gc_metadata_clear_bits(gc_block_metadata(&heap->space, block), GC_BLOCK_GRANULES,
                               GC_MARKED);
    return live_bytes;
}

START_TEST(an_object_that_is_scanned_twice_counts_once)
{
    open_named_heap("mark-sweep");
    set_option("threads", 2);
    set_option("lazy-sweep", 0);
    const size_t bytes = put_bundles();
    collect(GC_FULL);
    ck_assert_uint_eq(gc_with_stack_captured(mutator->heap, trace_roots_twice, 0), bytes);
}
END_TEST

/* A list of 8 MB whose cells lie `stride` cells apart, around a ring of them all. */
OFF_STACK static void put_strided_list(size_t stride)
{
    const size_t length = 8 * MEGABYTE / GC_GRANULE_SIZE;
    put_object(0, GC_LAYOUT_WORDS, length);
    for (size_t i = 0; i < length; i++)
        store(roots[0], i, cons(NIL, NIL));
    for (size_t i = 1; i < length; i++)
        store(*slot_of(roots[0], (i - 1) * stride % length), 1,
              *slot_of(roots[0], i * stride % length));
    roots[0] = *slot_of(roots[0], 0);
}

static bool ended_prefetching;

static void drain_and_look(struct gc_tracer *tracer)
{
    gc_drain_in_place(tracer);
    ended_prefetching = tracer->finds_scattered;
}

static uintptr_t trace_and_look(struct gc_heap *heap, uintptr_t unused)
{
    (void)unused;
    const size_t bytes = gc_trace(heap, &gc_in_place, drain_and_look, NULL);
    gc_erase_unmarked(&heap->space);
    return bytes;
}

START_TEST(by_default_marking_prefetches_only_among_scattered_objects)
{
    open_heap_with((struct gc_config){.collector = gc_find_collector("mark-sweep")});
    set_option("threads", 1);
    put_strided_list(_i ? 4099 : 1);
    collect(GC_FULL);
    ck_assert_uint_eq(used_bytes(), 8 * MEGABYTE);
    ck_assert_uint_eq(gc_with_stack_captured(mutator->heap, trace_and_look, 0), 8 * MEGABYTE);
    ck_assert_int_eq(ended_prefetching, _i);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_loop_test(tests, exactly_the_live_objects_are_kept_and_counted, 0, VARIANTS);
    tcase_add_loop_test(tests, marking_is_exact_when_work_lists_cannot_grow, 0, VARIANTS);
    tcase_add_loop_test(tests, the_count_is_exact_when_workers_race, 0, VARIANTS);
    tcase_add_test(tests, an_object_that_is_scanned_twice_counts_once);
    add_for_each_collector(tests, every_collector_can_stack_edges_and_prefetch);
    tcase_add_loop_test(tests, by_default_marking_prefetches_only_among_scattered_objects, 0, 2);
    return run_tests("marking", tests);
}
