/* lisp/vm/c_stack.c: how deep C functions may recurse. */
#include "lisp/vm/run.h"

#include <pthread.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    /* Any thread can spare this much, so the real size is asked for only beyond it. */
    ASSUMED_BYTES = 32 * 1024,
    MARGIN_BYTES = 192 * 1024,
    BYTES_OF_AN_UNLIMITED_STACK = 1 << 30,
};

/* Empty if it is not known. */
struct extent {
    uintptr_t lowest;
    size_t size;
};

/* glibc would need /proc and a free descriptor for this, and musl tells only how far the stack has
 * grown. But the kernel puts the program's name at its very top, and counts the limit from there.
 */
static struct extent main_stack(void)
{
    const char *name = (const char *)getauxval(AT_EXECFN);
    struct rlimit limit;
    if (!name || gettid() != getpid() || getrlimit(RLIMIT_STACK, &limit) != 0)
        return (struct extent){0};
    const size_t size =
        limit.rlim_cur < BYTES_OF_AN_UNLIMITED_STACK ? limit.rlim_cur : BYTES_OF_AN_UNLIMITED_STACK;
    return (struct extent){(uintptr_t)name + strlen(name) - size, size};
}

static struct extent thread_stack(void)
{
    pthread_attr_t attributes;
    void *lowest = NULL;
    size_t size = 0;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstack(&attributes, &lowest, &size);
        pthread_attr_destroy(&attributes);
    }
    return (struct extent){(uintptr_t)lowest, size};
}

static bool holds(struct extent stack, uintptr_t address)
{
    return address - stack.lowest < stack.size;
}

static uintptr_t find_limit(uintptr_t here, uintptr_t assumed)
{
    /* The one thread of a forked child has the stack of the thread that forked. */
    struct extent stack = main_stack();
    if (!holds(stack, here))
        stack = thread_stack();
    if (!holds(stack, here))
        return assumed;
    return stack.lowest + (stack.size / 2 < MARGIN_BYTES ? stack.size / 2 : MARGIN_BYTES);
}

uintptr_t assumed_c_stack_limit(void)
{
    return (uintptr_t)__builtin_frame_address(0) - ASSUMED_BYTES;
}

void check_c_stack(struct midden *vm, struct position position)
{
    const uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (LIKELY(here > vm->c_stack_limit))
        return;
    vm->c_stack_limit = find_limit(here, vm->c_stack_limit);
    if (here <= vm->c_stack_limit)
        raise_error_at(vm, ERROR_SYNTAX, position, NIL,
                       "code is nested too deeply for the C stack; raise that with ulimit -s");
}
