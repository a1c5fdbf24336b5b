#include "gc/base/system.h"

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <time.h>
#include <unistd.h>

#include "gc/base/arithmetic.h"

void gc_read_system_file(const char *path, char *text, size_t size)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t length = file < 0 ? 0 : read(file, text, size - 1);
    text[length > 0 ? length : 0] = '\0';
    if (file >= 0)
        close(file);
}

/* What follows the colon on the first line that starts with `key`; empty if there is none. */
static struct gc_system_field read_field(const char *path, const char *key)
{
    char text[4096];
    struct gc_system_field field = {""};
    gc_read_system_file(path, text, sizeof text);
    for (const char *line = text, *end; (end = strchr(line, '\n')); line = end + 1) {
        const char *rest = memchr(line, ':', (size_t)(end - line));
        if (!rest || strncmp(line, key, strlen(key)) != 0)
            continue;
        rest += 1 + strspn(rest + 1, " \t");
        memcpy(field.text, rest, gc_min((size_t)(end - rest), sizeof field.text - 1));
        break;
    }
    return field;
}

struct gc_system_field gc_processor_model(void)
{
    return read_field("/proc/cpuinfo", "model name");
}

/* `ru_maxrss` is second best, since a process inherits it from the program that it replaced. */
uint64_t gc_peak_resident_bytes(void)
{
    const uint64_t kilobytes = strtoull(read_field("/proc/self/status", "VmHWM").text, NULL, 10);
    struct rusage usage = {0};
    if (kilobytes == 0)
        (void)getrusage(RUSAGE_SELF, &usage);
    return (kilobytes ? kilobytes : (uint64_t)usage.ru_maxrss) * 1024;
}

size_t gc_installed_memory(void)
{
    struct sysinfo machine;
    return sysinfo(&machine) == 0 ? machine.totalram * machine.mem_unit : SIZE_MAX;
}

size_t gc_allowed_processors(void)
{
    cpu_set_t set;
    return (size_t)(sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : get_nprocs());
}

/* From the kernel's <linux/futex.h>, which does not come with every C library. */
enum {
    FUTEX_WAIT_PRIVATE = 128,
    FUTEX_WAKE_PRIVATE = 129,
};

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
