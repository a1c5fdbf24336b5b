#include "gc/base/system.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <time.h>
#include <unistd.h>

/* Reads the start of a file of the kernel's; a missing one reads as empty. */
static void read_system_file(const char *path, char *text, size_t size)
{
    const char *root = secure_getenv("MIDDEN_SYSTEM_ROOT");
    char whole[PATH_MAX];
    const bool fits = snprintf(whole, sizeof whole, "%s%s", root ? root : "", path) < PATH_MAX;
    const int file = fits ? open(whole, O_RDONLY | O_CLOEXEC) : -1;
    const ssize_t length = file < 0 ? 0 : read(file, text, size - 1);
    text[length > 0 ? length : 0] = '\0';
    if (file >= 0)
        close(file);
}

/* One of the numbers on a file's first line, counted from 0; SIZE_MAX unless it is positive. */
static size_t read_number(const char *path, size_t position)
{
    char text[64];
    read_system_file(path, text, sizeof text);
    long long number = 0;
    char *rest = text;
    for (size_t i = 0; i <= position; i++)
        number = strtoll(rest, &rest, 10);
    return number > 0 ? (size_t)number : SIZE_MAX;
}

size_t gc_installed_memory(void)
{
    struct sysinfo machine;
    return sysinfo(&machine) == 0 ? machine.totalram * machine.mem_unit : SIZE_MAX;
}

/* `group` runs to the end of its line. A container may have its own group mounted as the top. */
static size_t least_limit_from(const char *mount, const char *group, const char *file)
{
    size_t least = SIZE_MAX;
    for (const char *end = group + strcspn(group, "\n"); end;
         end = memrchr(group, '/', (size_t)(end - group))) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s%.*s/%s", mount, (int)(end - group), group, file);
        const size_t limit = read_number(path, 0);
        least = limit < least ? limit : least;
    }
    return least;
}

size_t gc_container_memory(void)
{
    char groups[2048];
    read_system_file("/proc/self/cgroup", groups, sizeof groups);
    const char *version_1 = strstr(groups, ":memory:");
    if (version_1)
        return least_limit_from("/sys/fs/cgroup/memory", version_1 + strlen(":memory:"),
                                "memory.limit_in_bytes");
    const char *version_2 = strstr(groups, "0::");
    return least_limit_from("/sys/fs/cgroup", version_2 ? version_2 + strlen("0::") : "",
                            "memory.max");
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
