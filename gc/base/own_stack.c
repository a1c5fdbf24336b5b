#include "gc/base/own_stack.h"

#include <pthread.h>
#include <signal.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "gc/base/arithmetic.h"

enum {
    PAGES_PER_PROBE = 64
};

static bool ask_the_c_library(struct gc_own_stack *stack)
{
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return false;
    void *lowest = NULL;
    size_t bytes = 0;
    pthread_attr_getstack(&attributes, &lowest, &bytes);
    pthread_attr_destroy(&attributes);
    *stack = (struct gc_own_stack){.base = (uintptr_t)lowest + bytes, .lowest = (uintptr_t)lowest};
    return true;
}

/* The kernel keeps a gap below the main stack, so no other memory adjoins it. */
static bool has_grown_to(struct gc_own_stack *stack, uintptr_t address)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0 && stack->base - address > limit.rlim_cur)
        return false;
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const uintptr_t first = address - address % page;
    unsigned char ignored[PAGES_PER_PROBE];
    for (uintptr_t end = stack->lowest - stack->lowest % page; end > first;) {
        const size_t bytes = gc_min(end - first, PAGES_PER_PROBE * page);
        end -= bytes;
        if (mincore((void *)end, bytes, ignored) != 0)
            return false;
    }
    stack->lowest = first;
    return true;
}

static bool holds(struct gc_own_stack *stack, uintptr_t address)
{
    return address < stack->base &&
           (address >= stack->lowest || (stack->grows && has_grown_to(stack, address)));
}

/* For the main thread, glibc would need /proc, and musl tells only how far the stack has grown. But
 * the kernel leaves its random bytes on that stack, above every frame. The one thread of a forked
 * child looks like a main thread, though it may have the stack of another. */
bool gc_find_own_stack(struct gc_own_stack *stack)
{
    const uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    const uintptr_t base = getauxval(AT_RANDOM) & ~(sizeof(uintptr_t) - 1);
    struct gc_own_stack first = {.base = base, .lowest = base, .grows = true};
    const bool looks_like_main = syscall(SYS_gettid) == getpid();
    if (looks_like_main && holds(&first, here)) {
        *stack = first;
        return true;
    }
    const bool is_found = ask_the_c_library(stack);
    if (looks_like_main && !(is_found && holds(stack, here)))
        *stack = first;
    return looks_like_main || is_found;
}

/* A signal stack may be an array on the thread's own. */
static bool is_on_signal_stack(void)
{
    stack_t alternate;
    return sigaltstack(NULL, &alternate) == 0 && alternate.ss_flags & SS_ONSTACK;
}

bool gc_is_on_own_stack(struct gc_own_stack *stack)
{
    return holds(stack, (uintptr_t)__builtin_frame_address(0)) && !is_on_signal_stack();
}
