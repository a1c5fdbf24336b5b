#include "gc/trace/stack.h"

#include <string.h>

#include "gc/heap/heap.h"

#if __has_include(<valgrind/memcheck.h>)
#include <valgrind/memcheck.h>
#else
#define VALGRIND_MAKE_MEM_DEFINED(address, bytes) 0
#endif

/* AddressSanitizer moves locals to a "fake stack" elsewhere. These are null without it, and being
 * weak they also serve a sanitized client of a library that was built plainly. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
__attribute__((weak)) void *__asan_get_current_fake_stack(void);
__attribute__((weak)) void *__asan_addr_is_in_fake_stack(void *fake_stack, void *address,
                                                         void **start, void **end);
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#define RAW_STACK __attribute__((noinline, no_sanitize("address", "thread")))

enum {
    DEAD_STACK_BYTES = 4096
};

RAW_STACK void gc_clear_dead_stack(void)
{
    char dead[DEAD_STACK_BYTES];
    memset(dead, 0, sizeof dead);
    __asm__ volatile("" : : "r"(dead) : "memory");
}

RAW_STACK static uintptr_t call_below_roots(struct gc_heap *heap, gc_paused_function *function,
                                            uintptr_t argument)
{
    GC_ASSERT(!gc_is_paused(heap), "the stack is captured once");
    heap->thread.stack_top = (uintptr_t)__builtin_frame_address(0);
    const uintptr_t result = function(heap, argument);
    heap->thread.stack_top = 0;
    return result;
}

RAW_STACK uintptr_t gc_spill_registers_and_call(struct gc_heap *heap, gc_paused_function *function,
                                                uintptr_t argument)
{
    __builtin_unwind_init(); /* saves every callee-saved register in this frame */
    const uintptr_t result = call_below_roots(heap, function, argument);
    __asm__ volatile("" : : : "memory"); /* a tail call would give the frame up */
    return result;
}

enum gc_status gc_check_caller(const struct gc_mutator *mutator)
{
    return gc_may_pause(mutator->heap) ? GC_OK : GC_BAD_CALLER;
}

struct gc_scanner {
    gc_word_function *function;
    void *context;
};

/* Reads a word that may be padding or a sanitizer's red zone, without alarming the tool. */
__attribute__((no_sanitize("address", "thread"))) static uintptr_t peek(uintptr_t address)
{
    uintptr_t word = *(const volatile uintptr_t *)address;
    (void)VALGRIND_MAKE_MEM_DEFINED(&word, sizeof word);
    return word;
}

static void scan_words(const struct gc_scanner *scanner, struct gc_range words)
{
    for (uintptr_t at = words.start; at < words.end; at += sizeof(uintptr_t))
        scanner->function(peek(at), scanner->context);
}

void gc_scan_ambiguously(struct gc_scanner *scanner, const gc_word *words, size_t count)
{
    scan_words(scanner,
               (struct gc_range){(uintptr_t)words, (uintptr_t)words + count * sizeof *words});
}

/* The real frame of each function holds the address of its fake one. */
static void scan_fake_frames(const struct gc_scanner *scanner, struct gc_range stack)
{
    void *fake_stack = __asan_get_current_fake_stack ? __asan_get_current_fake_stack() : NULL;
    for (uintptr_t at = stack.start; fake_stack && at < stack.end; at += sizeof(uintptr_t)) {
        void *start = NULL;
        void *end = NULL;
        if (__asan_addr_is_in_fake_stack(fake_stack, (void *)peek(at), &start, &end))
            scan_words(scanner, (struct gc_range){(uintptr_t)start, (uintptr_t)end});
    }
}

void gc_each_stack_word(const struct gc_heap *heap, gc_word_function *function, void *context)
{
    const struct gc_range stack = {heap->thread.stack_top, heap->thread.stack.base};
    if (!stack.start)
        return;
    struct gc_scanner scanner = {function, context};
    scan_words(&scanner, stack);
    scan_fake_frames(&scanner, stack);
    for (const struct gc_root_source *source = heap->root_sources; source; source = source->next)
        if (source->scan)
            source->scan(&scanner, source->context);
}

struct filter {
    const struct gc_space *space;
    gc_object_function *function;
    void *context;
};

static void filter_word(uintptr_t word, void *context)
{
    const struct filter *filter = context;
    gc_word *object = gc_find_object(filter->space, word);
    if (object)
        filter->function(object, filter->context);
}

void gc_each_object_on_stack(struct gc_heap *heap, gc_object_function *function, void *context)
{
    gc_each_stack_word(heap, filter_word, &(struct filter){&heap->space, function, context});
}
