/* The system may refuse any of this advice, which then only costs time or memory. */
#include "gc/base/pages.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "gc/base/system.h"

enum {
    LARGEST_SMALL_PAGE = 64 * 1024
};

static size_t half_of_limit(int resource)
{
    struct rlimit limit;
    const bool is_limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return is_limited ? limit.rlim_cur / 2 : SIZE_MAX;
}

static bool overcommit_is_strict(void)
{
    char mode[4];
    gc_read_system_file("/proc/sys/vm/overcommit_memory", mode, sizeof mode);
    return mode[0] == '2';
}

struct gc_allowance gc_address_space_allowance(void)
{
    const size_t addresses = half_of_limit(RLIMIT_AS);
    const size_t data = half_of_limit(RLIMIT_DATA);
    const size_t least = gc_min(addresses, data);
    return (struct gc_allowance){least,
                                 least == SIZE_MAX  ? GC_LIMITED_BY_SYSTEM
                                 : data < addresses ? GC_LIMITED_BY_DATA_SIZE
                                                    : GC_LIMITED_BY_ADDRESS_SPACE,
                                 overcommit_is_strict()};
}

static size_t page_bytes(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

/* What one page of page-table entries maps: 2 MiB, 32 MiB or 512 MiB. */
size_t gc_huge_page_bytes(void)
{
    return page_bytes() * (page_bytes() / sizeof(uint64_t));
}

size_t gc_region_alignment(size_t bytes)
{
    return bytes < gc_huge_page_bytes() ? LARGEST_SMALL_PAGE : gc_huge_page_bytes();
}

struct gc_region gc_place_region(uintptr_t from, size_t bytes, size_t small_paged_bytes)
{
    if (bytes < gc_huge_page_bytes())
        return (struct gc_region){.start = gc_round_up(from, LARGEST_SMALL_PAGE)};
    const uintptr_t boundary = gc_round_up(from + small_paged_bytes, gc_huge_page_bytes());
    const struct gc_region region = {
        .start = boundary - small_paged_bytes,
        .huge = {boundary, boundary + gc_excess(bytes, small_paged_bytes)}};
    if (gc_range_bytes(region.huge))
        (void)madvise((void *)boundary, gc_range_bytes(region.huge), MADV_HUGEPAGE);
    return region;
}

/* For all the huge pages that the range overlaps. Returns those. */
static struct gc_range advise(struct gc_region *region, struct gc_range range, bool is_request)
{
    const size_t huge = gc_huge_page_bytes();
    range = (struct gc_range){gc_max(range.start / huge * huge, region->huge.start),
                              gc_min(gc_round_up(range.end, huge), region->huge.end)};
    const bool is_known = region->latest_was_request == is_request &&
                          range.start >= region->latest.start && range.end <= region->latest.end;
    if (range.start < range.end && !is_known) {
        (void)madvise((void *)range.start, gc_range_bytes(range),
                      is_request ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
        region->latest = range;
        region->latest_was_request = is_request;
    }
    return range;
}

void gc_discard_pages(struct gc_range range)
{
    const uintptr_t first = gc_round_up(range.start, page_bytes());
    const uintptr_t end = range.end / page_bytes() * page_bytes();
    if (first < end)
        (void)madvise((void *)first, end - first, MADV_DONTNEED);
}

void gc_discard_from_region(struct gc_region *region, struct gc_range range)
{
    const struct gc_range pages = advise(region, range, false);
    struct gc_range *withdrawn = &region->withdrawn;
    *withdrawn = withdrawn->end ? (struct gc_range){gc_min(withdrawn->start, pages.start),
                                                    gc_max(withdrawn->end, pages.end)}
                                : pages;
    gc_discard_pages(range);
}

void gc_expect_use(struct gc_region *region, struct gc_range range)
{
    if (range.start < region->withdrawn.end && range.end > region->withdrawn.start)
        advise(region, range, true);
}
