#include "tests/gc/support.h"
#include "tests/run_cases.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct gc_mutator *mutator;
gc_word roots[ROOT_COUNT];

/* Check's assertions make a system call even when they hold, which is too slow for inner loops. */
static void require(bool condition, const char *complaint)
{
    if (!condition)
        ck_abort_msg("%s", complaint);
}

void expect_success(enum gc_status status)
{
    require(status == GC_OK, gc_status_message(status));
}

static void visit_roots(struct gc_visitor *visitor, void *context)
{
    (void)context;
    for (size_t i = 0; i < ROOT_COUNT; i++)
        roots[i] = gc_visit(visitor, roots[i]);
}

static void fail_on_violation(const struct gc_violation *violation, void *context)
{
    (void)context;
    ck_abort_msg("%s broke \"%s\": %s", gc_collector_name(gc_current_collector(mutator)),
                 violation->invariant, violation->detail);
}

void open_heap_with(struct gc_config config)
{
    for (size_t i = 0; i < ROOT_COUNT; i++)
        roots[i] = NIL;
    expect_success(gc_create(&config, &mutator));
    expect_success(gc_add_roots(mutator, visit_roots, NULL));
    gc_on_violation(mutator, fail_on_violation, NULL);
}

void open_heap(int collector)
{
    open_heap_with((struct gc_config){.collector = gc_collector_at(collector), .verify = true});
}

void open_named_heap(const char *collector)
{
    ck_assert_ptr_nonnull(gc_find_collector(collector));
    open_heap_with((struct gc_config){.collector = gc_find_collector(collector), .verify = true});
}

void close_heap(void)
{
    if (mutator)
        gc_verify(mutator, fail_on_violation, NULL);
    gc_destroy(mutator);
    mutator = NULL;
}

void set_option(const char *name, int64_t setting)
{
    expect_success(gc_set_option(mutator, gc_find_option(name), setting));
}

struct figure_search {
    const char *name;
    uint64_t figure;
    bool found;
};

static void match_figure(const char *name, uint64_t figure, void *context)
{
    struct figure_search *search = context;
    if (strcmp(name, search->name) == 0)
        *search = (struct figure_search){name, figure, true};
}

uint64_t figure(const char *name)
{
    struct figure_search search = {.name = name};
    gc_each_collector_figure(mutator, match_figure, &search);
    ck_assert_msg(search.found, "no figure is called %s", name);
    return search.figure;
}

uint64_t used_bytes(void)
{
    return gc_read_stats(mutator).used_bytes;
}

uint64_t moved_objects(void)
{
    return gc_read_stats(mutator).moved_objects;
}

size_t resident_bytes(void)
{
    FILE *file = fopen("/proc/self/statm", "r");
    char line[128] = "";
    require(file && fgets(line, sizeof line, file), "cannot read the resident size");
    (void)fclose(file);
    return strtoul(line + strcspn(line, " "), NULL, 10) * (size_t)sysconf(_SC_PAGESIZE);
}

__attribute__((noinline, no_sanitize("address"))) void scrub_stack(void)
{
    char dead[16 * KILOBYTE];
    explicit_bzero(dead, sizeof dead);
}

gc_word *slot_of(gc_word reference, size_t index)
{
    return gc_address_of(reference) + index + ((reference & GC_TAG_MASK) != GC_TAG_CELL);
}

void store(gc_word reference, size_t index, gc_word word)
{
    gc_store(mutator, slot_of(reference, index), word);
}

gc_word cons(gc_word first, gc_word rest)
{
    const gc_word cell = gc_allocate_cell(mutator, first, rest);
    require(cell != 0, "memory is exhausted");
    return cell;
}

gc_word make_object(enum gc_layout layout, size_t length)
{
    gc_word *object = gc_allocate(mutator, gc_make_header(layout, 0, length));
    require(object != NULL, "memory is exhausted");
    if (layout == GC_LAYOUT_BYTES)
        memset(object + 1, 0, length);
    else
        for (size_t i = 1; i <= length; i++)
            object[i] = NIL;
    return (gc_word)object | GC_TAG_OBJECT;
}

gc_word make_ephemeron(gc_word key, gc_word value)
{
    const gc_word ephemeron = make_object(GC_LAYOUT_EPHEMERON, 2);
    store(ephemeron, 0, key);
    store(ephemeron, 1, value);
    return ephemeron;
}

gc_word make_list(size_t length)
{
    gc_word list = NIL;
    while (length > 0)
        list = cons(number(--length), list);
    return list;
}

gc_word make_ring(size_t length)
{
    const gc_word ring = make_list(length);
    gc_word last = ring;
    while (*slot_of(last, 1) != NIL)
        last = *slot_of(last, 1);
    store(last, 1, ring);
    return ring;
}

OFF_STACK bool is_list_of(gc_word list, size_t length)
{
    for (size_t i = 0; i < length; i++, list = *slot_of(list, 1))
        if (!gc_is_reference(list) || !gc_is_object(mutator, gc_address_of(list)) ||
            *slot_of(list, 0) != number(i))
            return false;
    return list == NIL;
}

OFF_STACK void put_list(size_t root, size_t length)
{
    roots[root] = make_list(length);
}

OFF_STACK void put_object(size_t root, enum gc_layout layout, size_t length)
{
    roots[root] = make_object(layout, length);
}

OFF_STACK void make_garbage(size_t bytes)
{
    for (size_t i = 0; i < bytes / GC_GRANULE_SIZE; i++)
        cons(NIL, NIL);
}

TCase *make_tests(void)
{
    TCase *tests = tcase_create("gc");
    tcase_set_timeout(tests, 60);
    tcase_add_checked_fixture(tests, NULL, close_heap);
    return tests;
}

void add_for_each_collector(TCase *tests, const TTest *test)
{
    tcase_add_loop_test(tests, test, 0, (int)gc_collector_count());
}

void add_rounds_in_turn(TCase *tests, const TTest *test, int first, int end)
{
    const char *turn = getenv("MIDDEN_TEST_TURN");
    const int count = (int)gc_collector_count();
    for (int i = first * count; i < end * count; i++)
        if (!turn || (i / count + i % count + strtol(turn, NULL, 10)) % 3 == 0)
            tcase_add_loop_test(tests, test, i, i + 1);
}

int run_tests(const char *name, TCase *tests)
{
    return run_cases(name, tests);
}
