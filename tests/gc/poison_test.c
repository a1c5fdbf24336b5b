/* In a build with -DGC_POISON the pauses do the poisoning; in any other, these tests ask for it. */
#include "gc/observe/poison.h"
#include "tests/gc/behaviour.h"

enum {
    COUNT = 300,
    LENGTH = 9
};

static gc_word addresses[COUNT + 1];

static void poison(void)
{
    if (!GC_POISONS_EVERY_PAUSE)
        gc_poison_free_memory(mutator->heap);
}

/* Dead vectors between the cells of a live list, and a large one. */
OFF_STACK static void put_list_among_garbage(void)
{
    for (size_t i = COUNT; i-- > 0;) {
        roots[0] = cons(number(i), roots[0]);
        addresses[i] = make_object(GC_LAYOUT_WORDS, LENGTH);
    }
    addresses[COUNT] = make_object(GC_LAYOUT_WORDS, 5000);
}

START_TEST(freed_objects_are_poisoned_and_live_ones_are_not)
{
    open_heap(_i);
    put_list_among_garbage();
    free_all_garbage();
    poison();
    size_t poisoned = 0;
    for (size_t i = 0; i <= COUNT; i++) {
        /* A survivor may have moved here, but nothing of the dead vector is left. */
        const gc_word *granule = gc_address_of(addresses[i]) + 4;
        ck_assert_uint_ne(granule[0], NIL);
        poisoned += granule[0] == GC_POISON_WORD && granule[1] == GC_POISON_WORD;
    }
    ck_assert_uint_gt(poisoned, behaviour()->moves_young_survivors == NEVER ? COUNT : COUNT / 2);
    ck_assert(is_list_of(roots[0], COUNT));
}
END_TEST

START_TEST(poisoned_memory_is_used_again)
{
    open_heap(_i);
    put_list_among_garbage();
    for (size_t root = 1; root < 5; root++) {
        collect(GC_ORDINARY);
        poison();
        put_list(root, 5000);
    }
    ck_assert(is_list_of(roots[0], COUNT));
    for (size_t root = 1; root < 5; root++)
        ck_assert(is_list_of(roots[root], 5000));
}
END_TEST

START_TEST(the_verifier_reports_poison_that_was_copied)
{
    open_heap(0);
    roots[0] = cons(GC_POISON_WORD, NIL);
    ck_assert_uint_eq(gc_verify(mutator, NULL, NULL), 1);
    store(roots[0], 0, NIL);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(tests, freed_objects_are_poisoned_and_live_ones_are_not);
    add_for_each_collector(tests, poisoned_memory_is_used_again);
    tcase_add_test(tests, the_verifier_reports_poison_that_was_copied);
    return run_tests("poison", tests);
}
