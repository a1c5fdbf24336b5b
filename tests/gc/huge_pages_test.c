/* The kernel fills up any huge page that is asked for and partly in use. So memory stays returned
 * only if the request is withdrawn. These tests listen to what the library asks. */
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "gc/heap/heap.h"
#include "tests/gc/behaviour.h"

enum {
    MOST_CALLS = 10000,
    OBJECT_COUNT = 512,
    OBJECT_LENGTH = 60000,
};

static struct call {
    uintptr_t start, end;
    int advice;
} calls[MOST_CALLS];
static size_t call_count;

/* Takes the place of the C library's. */
int madvise(void *addr, size_t len, int advice)
{
    if (call_count < MOST_CALLS)
        calls[call_count++] = (struct call){(uintptr_t)addr, (uintptr_t)addr + len, advice};
    return (int)syscall(SYS_madvise, addr, len, advice);
}

static bool huge_page_is_wanted_at(uintptr_t address)
{
    for (const struct call *call = calls + call_count; call-- > calls;)
        if (address >= call->start && address < call->end &&
            (call->advice == MADV_HUGEPAGE || call->advice == MADV_NOHUGEPAGE))
            return call->advice == MADV_HUGEPAGE;
    return false;
}

/* Large objects, which no collector moves. Every 32nd stays from one call to the next. */
OFF_STACK static void fill(void)
{
    for (size_t i = 0; i < OBJECT_COUNT; i++) {
        if (*slot_of(roots[0], i) != NIL)
            continue;
        const gc_word object = make_object(GC_LAYOUT_BYTES, OBJECT_LENGTH);
        store(roots[0], i, object);
    }
}

OFF_STACK static void thin(void)
{
    for (size_t i = 0; i < OBJECT_COUNT; i++)
        if (i % 32 != 31)
            store(roots[0], i, NIL);
}

/* Returns the bytes that went back in the calls from `first` on. */
static size_t expect_no_huge_page_where_memory_went_back(size_t first)
{
    size_t returned = 0;
    for (const struct call *call = calls + first; call < calls + call_count; call++) {
        if (call->advice != MADV_DONTNEED)
            continue;
        returned += call->end - call->start;
        for (uintptr_t address = call->start; address < call->end; address += GC_BLOCK_BYTES)
            if (huge_page_is_wanted_at(address))
                ck_abort_msg("the kernel may bring back the memory at %p", (void *)address);
    }
    return returned;
}

OFF_STACK static void expect_huge_pages_for_the_objects(void)
{
    const uintptr_t from = mutator->heap->space.block_region.huge.start;
    for (size_t i = 0; i < OBJECT_COUNT; i++) {
        const uintptr_t address = *slot_of(roots[0], i);
        if (address >= from && !huge_page_is_wanted_at(address))
            ck_abort_msg("object %zu has to do with small pages", i);
    }
}

START_TEST(huge_pages_are_declined_where_memory_goes_back_and_wanted_once_it_is_in_use_again)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i)});
    put_object(0, GC_LAYOUT_WORDS, OBJECT_COUNT);
    for (int round = 0; round < 2; round++) {
        fill();
        expect_huge_pages_for_the_objects();
        thin();
        const size_t first = call_count;
        free_all_garbage();
        collect(GC_FULL);
        ck_assert_uint_gt(expect_no_huge_page_where_memory_went_back(first), 20 * MEGABYTE);
    }
    ck_assert_uint_lt(call_count, 500);
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    add_for_each_collector(
        tests, huge_pages_are_declined_where_memory_goes_back_and_wanted_once_it_is_in_use_again);
    return run_tests("huge pages", tests);
}
