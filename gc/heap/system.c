#include "gc/heap/system.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <time.h>
#include <unistd.h>

/* One of the numbers on a file's first line, counted from 0; SIZE_MAX unless it is positive. */
static size_t read_number(const char *path, size_t position)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return SIZE_MAX;
    char text[64] = "";
    const ssize_t length = read(file, text, sizeof text - 1);
    close(file);
    long long number = 0;
    char *rest = text;
    for (size_t i = 0; length > 0 && i <= position; i++)
        number = strtoll(rest, &rest, 10);
    return number > 0 ? (size_t)number : SIZE_MAX;
}

size_t gc_memory_at_hand(void)
{
    size_t container = read_number("/sys/fs/cgroup/memory.max", 0);
    if (container == SIZE_MAX)
        container = read_number("/sys/fs/cgroup/memory/memory.limit_in_bytes", 0);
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

/* The container's processor time in each period, in whole processors; SIZE_MAX without a quota. */
static size_t processor_quota(void)
{
    size_t quota = read_number("/sys/fs/cgroup/cpu.max", 0);
    size_t period = read_number("/sys/fs/cgroup/cpu.max", 1);
    if (quota == SIZE_MAX) {
        quota = read_number("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", 0);
        period = read_number("/sys/fs/cgroup/cpu/cpu.cfs_period_us", 0);
    }
    return quota == SIZE_MAX || period == SIZE_MAX ? SIZE_MAX : (quota + period - 1) / period;
}

size_t gc_processors_at_hand(void)
{
    cpu_set_t set;
    const size_t allowed =
        (size_t)(sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : get_nprocs());
    const size_t quota = processor_quota();
    return quota < allowed ? quota : allowed;
}

void gc_nap_while(_Atomic uint32_t *word, uint32_t expected, long microseconds)
{
    const struct timespec timeout = {microseconds / 1000000, microseconds % 1000000 * 1000};
    syscall(SYS_futex, word, FUTEX_WAIT_PRIVATE, expected, &timeout);
}

void gc_end_naps(_Atomic uint32_t *word)
{
    syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, INT_MAX);
}

double gc_seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
