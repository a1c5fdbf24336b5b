#include "gc/heap/system.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <time.h>
#include <unistd.h>

/* SIZE_MAX unless the file starts with a positive number. */
static size_t read_limit(const char *path)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return SIZE_MAX;
    char text[32] = "";
    const ssize_t length = read(file, text, sizeof text - 1);
    close(file);
    const size_t limit = length > 0 ? strtoull(text, NULL, 10) : 0;
    return limit ? limit : SIZE_MAX;
}

size_t gc_memory_at_hand(void)
{
    size_t container = read_limit("/sys/fs/cgroup/memory.max");
    if (container == SIZE_MAX)
        container = read_limit("/sys/fs/cgroup/memory/memory.limit_in_bytes");
    struct sysinfo machine;
    const size_t installed =
        sysinfo(&machine) == 0 ? machine.totalram * machine.mem_unit : SIZE_MAX;
    return container < installed ? container : installed;
}

size_t gc_address_space_allowance(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return SIZE_MAX;
    return limit.rlim_cur / 2;
}

/* For the main thread, the C library would parse a file under /proc. But the kernel leaves its
 * random bytes on that stack, above every frame. Returns 0 on any other stack. */
static uintptr_t main_stack_base(void)
{
    const uintptr_t base = getauxval(AT_RANDOM) & ~(sizeof(uintptr_t) - 1);
    const uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    const uintptr_t plausible_depth = 1 << 20;
    return gettid() == getpid() && base - here < plausible_depth ? base : 0;
}

uintptr_t gc_stack_base(void)
{
    const uintptr_t base = main_stack_base();
    if (base)
        return base;
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return 0;
    void *lowest = NULL;
    size_t bytes = 0;
    pthread_attr_getstack(&attributes, &lowest, &bytes);
    pthread_attr_destroy(&attributes);
    return (uintptr_t)lowest + bytes;
}

double gc_seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
