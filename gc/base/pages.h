/* gc/base/pages.h: address space, and the pages that the system puts behind it. */
#ifndef MIDDEN_GC_BASE_PAGES_H
#define MIDDEN_GC_BASE_PAGES_H

#include "gc/base/arithmetic.h"
#include "gc/gc.h"

/* The address space that a heap may take, and still leave the process enough. */
struct gc_allowance {
    size_t bytes;
    enum gc_limit_cause cause;
    bool is_charged; /* the system counts even untouched pages against its memory */
};

struct gc_allowance gc_address_space_allowance(void);

size_t gc_huge_page_bytes(void);

/* The most that gc_place_region() skips. A region too small for a huge page is not aligned to one.
 */
size_t gc_region_alignment(size_t bytes);

/* A part of a mapping that asks for huge pages, except where memory has gone back to the system.
 * There the kernel would fill each huge page up again around a single small one that is in use. */
struct gc_region {
    uintptr_t start;
    struct gc_range huge;      /* all but a first stretch, which keeps a small heap small */
    struct gc_range withdrawn; /* covers all the addresses for which the request was withdrawn */
    struct gc_range latest;    /* of the latest request or withdrawal, which need not be repeated */
    bool latest_was_request;
};

/* Places a region less than a huge page after `from`. */
struct gc_region gc_place_region(uintptr_t from, size_t bytes, size_t small_paged_bytes);

/* Gives the whole pages of a range back to the system. They then read as zeros. */
void gc_discard_pages(struct gc_range range);
void gc_discard_from_region(struct gc_region *region, struct gc_range range);

/* Before a range is used that has no memory behind it. */
void gc_expect_use(struct gc_region *region, struct gc_range range);

#endif
