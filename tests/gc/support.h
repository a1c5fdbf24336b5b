/* What the tests of the collector library share.
 *
 * The C stack is scanned, so a test that wants an object to die or move must keep its address off
 * that stack. It handles such objects only in OFF_STACK functions, keeps them in `roots`, and notes
 * addresses in static variables, which no collector sees.
 */
#ifndef MIDDEN_TESTS_GC_SUPPORT_H
#define MIDDEN_TESTS_GC_SUPPORT_H

#include <check.h>

#include "gc/gc.h"

#define OFF_STACK __attribute__((noinline))
#define KILOBYTE ((size_t)1024)
#define MEGABYTE (1024 * KILOBYTE)
#define NIL ((gc_word)6)

enum {
    ROOT_COUNT = 32
};

extern struct gc_mutator *mutator;
extern gc_word roots[ROOT_COUNT];

/* Any violation that the verifier finds, then or in close_heap(), fails the test. */
void open_heap_with(struct gc_config config);
void open_heap(int collector);
void open_named_heap(const char *collector);
void close_heap(void);

void set_option(const char *name, int64_t setting);
uint64_t figure(const char *name);
uint64_t used_bytes(void);
uint64_t moved_objects(void);
size_t resident_bytes(void);

/* Wipes what earlier calls left below the caller's frame. */
void scrub_stack(void);

#define collect(kind) (scrub_stack(), gc_collect(mutator, kind))
#define switch_to(collector)                                                                       \
    (scrub_stack(), expect_success(gc_switch_collector(mutator, gc_collector_at(collector))))
void expect_success(enum gc_status status);

static inline gc_word number(size_t n)
{
    return n << 2;
}

/* Slot 0 of a cell is its first word; of any other object, the word after the header. */
gc_word *slot_of(gc_word reference, size_t index);
void store(gc_word reference, size_t index, gc_word word);

/* These fail the test if memory is exhausted. Slots start as NIL. */
gc_word cons(gc_word first, gc_word rest);
gc_word make_object(enum gc_layout layout, size_t length);
gc_word make_ephemeron(gc_word key, gc_word value);

/* The numbers from 0 to length - 1. */
gc_word make_list(size_t length);
gc_word make_ring(size_t length);
bool is_list_of(gc_word list, size_t length);

void put_list(size_t root, size_t length);
void put_object(size_t root, enum gc_layout layout, size_t length);
void make_garbage(size_t bytes);

/* Each test gets a process of its own, and close_heap() after it. */
TCase *make_tests(void);
void add_for_each_collector(TCase *tests, const TTest *test);

/* `_i` % the number of collectors is a collector, and `_i` / that number a round from `first` up to
 * `end`. With MIDDEN_TEST_TURN set, each collector gets only every third round. */
void add_rounds_in_turn(TCase *tests, const TTest *test, int first, int end);

int run_tests(const char *name, TCase *tests);

#endif
