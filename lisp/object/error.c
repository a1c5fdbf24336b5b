/* lisp/object/error.c: error objects, and unwinding the C stack. */
#include "lisp/object/error.h"

#include "lisp/object/object.h"
#include "lisp/object/string.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    MESSAGE_BYTES = 2048,
    DEAD_FRAME_BYTES = 16 * 1024,
};

struct catcher {
    jmp_buf target;
    struct catcher *outer;
    struct cleanup *cleanups;
    size_t work_count;
    volatile enum unwind reason;
};

__attribute__((noinline, no_sanitize("address"))) void erase_dead_frames(void)
{
    char dead[DEAD_FRAME_BYTES];
    memset(dead, 0, sizeof dead);
    __asm__ volatile("" : : "r"(dead) : "memory");
}

enum unwind try_call(struct midden *vm, void (*body)(struct midden *vm, void *context),
                     void *context)
{
    /* Zeroed, since the unused part of a jmp_buf would show the collector stale words. */
    struct catcher catcher = {
        .outer = vm->catcher, .cleanups = vm->cleanups, .work_count = vm->work.count};
    vm->catcher = &catcher;
    if (UNLIKELY(vm->is_short_of_memory))
        erase_dead_frames();
    if (_setjmp(catcher.target) == 0)
        body(vm, context);
    vm->catcher = catcher.outer;
    return catcher.reason;
}

void unwind(struct midden *vm, enum unwind reason)
{
    struct catcher *catcher = vm->catcher;
    ASSERT(catcher, "the interpreter is entered only through try_call()");
    while (vm->cleanups != catcher->cleanups)
        pop_cleanup(vm);
    vm->work.count = catcher->work_count;
    catcher->reason = reason;
    _longjmp(catcher->target, 1);
}

void push_cleanup(struct midden *vm, struct cleanup *cleanup, void (*release)(void *resource),
                  void *resource)
{
    *cleanup = (struct cleanup){.release = release, .resource = resource, .outer = vm->cleanups};
    vm->cleanups = cleanup;
}

void pop_cleanup(struct midden *vm)
{
    const struct cleanup *cleanup = vm->cleanups;
    ASSERT(cleanup, "a cleanup was pushed");
    vm->cleanups = cleanup->outer;
    cleanup->release(cleanup->resource);
}

value make_error_object(struct midden *vm, enum error_kind kind, value message, value irritants)
{
    struct error_object *error = ALLOCATE(vm, TYPE_ERROR, struct error_object);
    error->kind = make_fixnum(kind);
    error->message = message;
    error->irritants = irritants;
    error->position = NO_POSITION.packed;
    error->trace = NIL;
    error->unbound = FALSE;
    return tag_object(error);
}

void raise_object(struct midden *vm, value object)
{
    vm->roots[ROOT_RAISED] = object;
    vm->roots[ROOT_TRACE] = NIL;
    unwind(vm, UNWIND_ERROR);
}

__attribute__((format(printf, 3, 0))) static value
format_message(struct midden *vm, const char *who, const char *format, va_list arguments)
{
    char text[MESSAGE_BYTES];
    const int start = who ? snprintf(text, sizeof text / 2, "%.200s: ", who) : 0;
    vsnprintf(text + start, sizeof text - (size_t)start, format, arguments);
    return string_from_c(vm, text);
}

void raise_error(struct midden *vm, value irritants, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const value message = format_message(vm, vm->who, format, arguments);
    va_end(arguments);
    raise_object(vm, make_error_object(vm, ERROR_GENERAL, message, irritants));
}

void raise_error_of_kind(struct midden *vm, enum error_kind kind, value irritants,
                         const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const value message = format_message(vm, vm->who, format, arguments);
    va_end(arguments);
    raise_object(vm, make_error_object(vm, kind, message, irritants));
}

void raise_error_at(struct midden *vm, enum error_kind kind, struct position position,
                    value irritants, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const value message = format_message(vm, NULL, format, arguments);
    va_end(arguments);
    const value error = make_error_object(vm, kind, message, irritants);
    as_error_object(error)->position = position.packed;
    raise_object(vm, error);
}

void raise_wrong_type(struct midden *vm, const char *expected, value got)
{
    raise_error(vm, list1(vm, got), "expected %s, got", expected);
}

const char *heap_limit_remedy(const struct midden *vm)
{
    switch (gc_read_stats(vm->heap).limited_by) {
    case GC_LIMITED_BY_ADDRESS_SPACE:
        return "ulimit -v, which bounds --max-heap";
    case GC_LIMITED_BY_DATA_SIZE:
        return "ulimit -d, which bounds --max-heap";
    case GC_LIMITED_BY_SYSTEM:
        return "the memory that the system will map, which bounds --max-heap";
    case GC_LIMITED_BY_CONTAINER:
        return "the container's memory limit, which bounds --max-heap";
    case GC_LIMITED_BY_CONFIG:
        break;
    }
    return vm->heap_is_fixed ? "--heap" : "--max-heap";
}

void prepare_out_of_memory_error(struct midden *vm)
{
    const double megabytes = (double)gc_read_stats(vm->heap).max_heap_bytes / (1 << 20);
    char text[160];
    snprintf(text, sizeof text, "out of memory: the heap is limited to %.6gM; raise it with %s",
             megabytes, heap_limit_remedy(vm));
    vm->roots[ROOT_OUT_OF_MEMORY] = vm->roots[ROOT_HEAP_IS_FULL] =
        make_error_object(vm, ERROR_MEMORY, string_from_c(vm, text), NIL);
}

static void explain_fragmentation(struct midden *vm, void *error)
{
    const struct gc_stats stats = gc_read_stats(vm->heap);
    char text[256];
    snprintf(
        text, sizeof text,
        "out of memory: the heap is fragmented; only %.3gM of its %.6gM is alive, but in small objects that %s has left scattered; use a collector that moves them, such as --gc=mark-compact",
        (double)stats.used_bytes / (1 << 20), (double)stats.max_heap_bytes / (1 << 20),
        gc_collector_name(gc_working_collector(vm->heap)));
    *(value *)error = make_error_object(vm, ERROR_MEMORY, string_from_c(vm, text), NIL);
}

void raise_out_of_memory(struct midden *vm)
{
    value error = vm->roots[ROOT_HEAP_IS_FULL];
    if (gc_is_fragmented(vm->heap) && !vm->is_explaining_exhaustion) {
        vm->is_explaining_exhaustion = true; /* that takes memory too */
        try_call(vm, explain_fragmentation, &error);
        vm->is_explaining_exhaustion = false;
    }
    vm->is_short_of_memory = true;
    vm->roots[ROOT_OUT_OF_MEMORY] = error;
    if (is_error_object(error))
        store(vm, &as_error_object(error)->trace, NIL);
    raise_object(vm, error);
}
