/* The verifier, on heaps that are damaged on purpose. Each test mends its damage, so that
 * close_heap() shows that nothing else was wrong. */
#include <stdlib.h>
#include <string.h>

#include "gc/heap/heap.h"
#include "gc/trace/weak_index.h"
#include "tests/gc/behaviour.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

static const char anywhere;

struct expectation {
    const char *invariant;
    const void *object; /* or &anywhere */
    const gc_word *slot;
    size_t matches;
};

static void match_violation(const struct gc_violation *violation, void *context)
{
    struct expectation *expected = context;
    expected->matches += strcmp(violation->invariant, expected->invariant) == 0 &&
                         (expected->object == &anywhere || violation->object == expected->object) &&
                         violation->slot == expected->slot;
}

static size_t reports(const char *invariant, const void *object, const gc_word *slot)
{
    struct expectation expected = {invariant, object, slot, 0};
    gc_verify(mutator, match_violation, &expected);
    return expected.matches;
}

static gc_word *object_at(size_t root)
{
    return gc_address_of(roots[root]);
}

static uint8_t *state_of(const gc_word *address)
{
    return gc_metadata_at(mutator->metadata, address);
}

/* A cell, a small vector and a large one, in roots 0 to 2, which every collector counts as old. */
static void put_old_objects(void)
{
    put_list(0, 1);
    put_object(1, GC_LAYOUT_WORDS, 100);
    put_object(2, GC_LAYOUT_WORDS, 10000);
    for (int i = 0; i < 4; i++)
        collect(GC_ORDINARY);
}

static gc_word *last_slot_of(size_t root)
{
    return slot_of(roots[root], (size_t[]){1, 99, 9999}[root]);
}

START_TEST(every_wild_reference_is_listed)
{
    open_heap(_i);
    put_object(0, GC_LAYOUT_WORDS, 4);
    gc_word *slots = slot_of(roots[0], 0);
    slots[0] = 0x1231;
    slots[2] = roots[0] + GC_GRANULE_SIZE;
    slots[3] = (gc_word)object_at(0) | GC_TAG_CELL;
    roots[1] = 0x4561;
    ck_assert_uint_eq(reports("closed", object_at(0), &slots[0]), 1);
    ck_assert_uint_eq(reports("closed", object_at(0), &slots[2]), 1);
    ck_assert_uint_eq(reports("closed", object_at(0), &slots[3]), 1);
    ck_assert_uint_eq(reports("closed", NULL, NULL), 1);
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 4);
    slots[0] = slots[2] = slots[3] = roots[1] = NIL;
}
END_TEST

static gc_word unreported_root;

OFF_STACK static void forget_to_report_a_root(void)
{
    unreported_root = make_object(GC_LAYOUT_WORDS, 5000);
}

START_TEST(every_reference_to_a_freed_object_is_listed)
{
    open_heap(_i);
    put_old_objects();
    forget_to_report_a_root();
    free_all_garbage();
    for (size_t i = 0; i < 3; i++)
        *last_slot_of(i) = unreported_root;
    for (size_t i = 0; i < 3; i++)
        ck_assert_uint_eq(reports("closed", object_at(i), last_slot_of(i)), 1);
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 3);
    for (size_t i = 0; i < 3; i++)
        *last_slot_of(i) = NIL;
}
END_TEST

START_TEST(a_damaged_header_hides_no_later_violation)
{
    open_heap(_i);
    put_old_objects();
    const gc_word header = *object_at(1);
    *object_at(1) = gc_make_header(GC_LAYOUT_WORDS, 0, GC_MAX_LENGTH);
    *last_slot_of(2) = header;
    ck_assert_uint_eq(reports("well formed", object_at(1), NULL), 1);
    ck_assert_uint_eq(reports("well formed", object_at(2), last_slot_of(2)), 1);
    *object_at(1) = header;
    *last_slot_of(2) = NIL;
}
END_TEST

static const struct {
    const char *collector, *invariant;
} barriers[] = {{"rc", "counted"},
                {"rc-immix", "counted"},
                {"sticky-immix", "remembered"},
                {"generational", "remembered"}};

START_TEST(every_store_that_skipped_the_barrier_is_listed)
{
    open_named_heap(barriers[_i].collector);
    put_old_objects();
    const gc_word young = cons(NIL, NIL);
    for (size_t i = 0; i < 3; i++)
        *last_slot_of(i) = young;
    for (size_t i = 0; i < 3; i++)
        ck_assert_uint_eq(reports(barriers[_i].invariant, object_at(i), last_slot_of(i)), 1);
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 3);
    for (size_t i = 0; i < 3; i++) {
        *last_slot_of(i) = NIL;
        gc_store(mutator, last_slot_of(i), young);
    }
}
END_TEST

START_TEST(every_wrong_count_is_listed)
{
    open_named_heap(_i ? "rc" : "rc-immix");
    put_old_objects();
    *state_of(object_at(0)) += GC_COUNT_ONE;
    *last_slot_of(1) = roots[2];
    ck_assert_uint_eq(reports("exact", object_at(0), NULL), 1);
    ck_assert_uint_eq(reports("exact", object_at(2), NULL), 1);
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 2);
    *state_of(object_at(0)) -= GC_COUNT_ONE;
    *last_slot_of(1) = NIL;
}
END_TEST

START_TEST(a_wrong_line_count_is_reported)
{
    open_named_heap((const char *[]){"immix", "sticky-immix", "rc-immix"}[_i]);
    put_old_objects();
    const struct gc_space *space = &mutator->heap->space;
    ck_assert_uint_eq(space->tables[0].entry_bytes, GC_BLOCK_BYTES / GC_LINE_BYTES);
    uint8_t *line = &space->tables[0].entries[(roots[0] - space->base) / GC_LINE_BYTES];
    const uintptr_t block = gc_block_start(space, gc_block_index(space, roots[0]));
    --*line;
    ck_assert_uint_eq(reports("line counts", (const void *)block, NULL), 1);
    ++*line;
}
END_TEST

START_TEST(an_object_in_free_memory_and_a_store_to_a_hole_are_reported)
{
    open_named_heap((const char *[]){"mark-sweep", "linear-mark"}[_i]);
    put_list(0, 1);
    collect(GC_ORDINARY);
    *state_of(object_at(0) + 100) = GC_START;
    ck_assert_uint_eq(reports("vacant", object_at(0) + 2, NULL), 1);
    *state_of(object_at(0) + 100) = 0;
    object_at(0)[2] = number(12345);
    ck_assert_uint_eq(reports("vacant", NULL, NULL), 1);
    object_at(0)[2] = 0;
}
END_TEST

START_TEST(any_wild_word_in_any_object_is_survived_and_reported)
{
    open_heap(_i);
    put_old_objects();
    unsigned seed = _i;
    for (int i = 0; i < 300; i++) {
        const size_t root = rand_r(&seed) % 3;
        gc_word *word = rand_r(&seed) % 2 ? object_at(root) : last_slot_of(root);
        const gc_word before = *word;
        const gc_word tag = rand_r(&seed) % 2 ? GC_TAG_HEADER : GC_TAG_CELL;
        *word = (rand_r(&seed) * 0x9e3779b97f4a7c15) << 4 | tag;
        ck_assert_uint_gt(gc_verify(mutator, NULL, NULL), 0);
        *word = before;
    }
}
END_TEST

START_TEST(verify_mode_checks_before_and_after_a_collection)
{
    open_heap(_i);
    struct expectation expected = {"well formed", &anywhere, NULL, 0};
    gc_on_violation(mutator, match_violation, &expected);
    put_object(1, GC_LAYOUT_EPHEMERON, 5);
    collect(GC_FULL);
    ck_assert_uint_eq(expected.matches, 2);
    roots[1] = NIL;
    free_all_garbage();
}
END_TEST

START_TEST(every_pin_that_outlives_a_pause_is_listed)
{
    open_heap(_i);
    put_old_objects();
    for (size_t i = 0; i < 3; i++)
        *state_of(object_at(i)) |= GC_PINNED;
    for (size_t i = 0; i < 3; i++)
        ck_assert_uint_eq(reports("unpinned", object_at(i), NULL), 1);
    for (size_t i = 0; i < 3; i++)
        *state_of(object_at(i)) &= ~GC_PINNED;
}
END_TEST

START_TEST(a_weak_slot_and_a_finalizer_that_the_index_lacks_are_listed)
{
    open_named_heap(_i ? "rc" : "rc-immix");
    put_old_objects();
    put_object(3, GC_LAYOUT_WEAK, 1);
    store(roots[3], 0, roots[0]);
    expect_success(gc_add_finalizer(mutator, roots[1], NIL));
    collect(GC_ORDINARY);
    for (size_t i = 0; i < 2; i++)
        *state_of(object_at(i)) &= ~GC_INDEXED;
    ck_assert_uint_eq(reports("indexed", object_at(3), slot_of(roots[3], 0)), 1);
    ck_assert_uint_eq(reports("indexed", object_at(1), NULL), 1);
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 2);
    for (size_t i = 0; i < 2; i++)
        *state_of(object_at(i)) |= GC_INDEXED;
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(tests, every_wild_reference_is_listed);
    add_for_each_collector(tests, every_reference_to_a_freed_object_is_listed);
    add_for_each_collector(tests, a_damaged_header_hides_no_later_violation);
    tcase_add_loop_test(tests, every_store_that_skipped_the_barrier_is_listed, 0,
                        COUNT_OF(barriers));
    tcase_add_loop_test(tests, every_wrong_count_is_listed, 0, 2);
    tcase_add_loop_test(tests, a_wrong_line_count_is_reported, 0, 3);
    tcase_add_loop_test(tests, an_object_in_free_memory_and_a_store_to_a_hole_are_reported, 0, 2);
    add_for_each_collector(tests, any_wild_word_in_any_object_is_survived_and_reported);
    add_for_each_collector(tests, verify_mode_checks_before_and_after_a_collection);
    add_for_each_collector(tests, every_pin_that_outlives_a_pause_is_listed);
    tcase_add_loop_test(tests, a_weak_slot_and_a_finalizer_that_the_index_lacks_are_listed, 0, 2);
    return run_tests("verifier", tests);
}
