#include "tests/gc/behaviour.h"

#include <string.h>

static const struct behaviour behaviours[] = {
    {"mark-sweep", NEVER, ALL, ALL},
    {"mark-split", NEVER, ALL, ALL},
    {"linear-mark", NEVER, ONE_PAIR, NONE},
    {"rc-immix", ALWAYS, ALL, NONE},
    {"immix", AT_TIMES, ALL, ALL},
    {"sticky-immix", ALWAYS, NONE, NONE},
    {"rc", NEVER, ALL, NONE},
    {"copy", ALWAYS, ALL, ALL},
    {"mark-compact", ALWAYS, ALL, ALL},
    {"generational", ALWAYS, NONE, NONE},
    {"gen-immix", ALWAYS, NONE, NONE},
    {"semispace", ALWAYS, ALL, ALL},
    {"bdw", NEVER, ALL, ALL},
    {"zero", NEVER, NONE, NONE},
};

static bool is_current(const char *name)
{
    return strcmp(gc_collector_name(gc_working_collector(mutator)), name) == 0;
}

const struct behaviour *behaviour(void)
{
    for (size_t i = 0; i < sizeof behaviours / sizeof *behaviours; i++)
        if (is_current(behaviours[i].name))
            return &behaviours[i];
    ck_abort_msg("add a row for %s to tests/gc/behaviour.c",
                 gc_collector_name(gc_working_collector(mutator)));
    return NULL;
}

bool never_frees(void)
{
    return is_current("zero");
}

size_t usable_bytes(size_t limit)
{
    return is_current("semispace") ? limit / 2 : limit;
}

void collect_or_switch(void)
{
    const uint64_t before = used_bytes();
    gc_collect(mutator, GC_FULL);
    if (never_frees()) {
        ck_assert_uint_ge(used_bytes(), before);
        expect_success(gc_switch_collector(mutator, gc_working_collector(mutator)));
    }
}

bool is_exhausted_by_garbage(void)
{
    if (!never_frees())
        return false;
    const uint64_t limit = gc_read_stats(mutator).max_heap_bytes;
    uint64_t bytes = 0;
    while (bytes <= limit && gc_allocate_cell(mutator, NIL, NIL))
        bytes += GC_GRANULE_SIZE;
    ck_assert_uint_gt(bytes, limit * 3 / 4);
    ck_assert_uint_le(bytes, limit);
    return true;
}
