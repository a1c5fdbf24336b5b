/* gc/collectors/registry.c: the list of collectors. */
#include <strings.h>

#include "gc/heap/collector.h"

/* The work of `auto` is in run/pilot.c. */
static const struct gc_collector automatic = {
    .name = "auto",
    .summary = "watches the program, and switches among the others",
    .is_automatic = true,
};

#define EACH_COLLECTOR(X)                                                                          \
    X(gc_mark_sweep)                                                                               \
    X(gc_mark_split)                                                                               \
    X(gc_linear_mark)                                                                              \
    X(gc_rc_immix)                                                                                 \
    X(gc_immix)                                                                                    \
    X(gc_sticky_immix)                                                                             \
    X(gc_rc)                                                                                       \
    X(gc_copy)                                                                                     \
    X(gc_mark_compact)                                                                             \
    X(gc_generational)                                                                             \
    X(gc_gen_immix)                                                                                \
    X(gc_semispace)                                                                                \
    X(gc_bdw)                                                                                      \
    X(gc_zero)

#define DECLARE(collector) extern const struct gc_collector collector;
#define ENTER(collector) &(collector),

EACH_COLLECTOR(DECLARE)

static const struct gc_collector *const collectors[] = {EACH_COLLECTOR(ENTER) ENTER(automatic)};

static bool needs_barrier(const struct gc_collector *collector)
{
    return collector->before_store || collector->is_automatic;
}

const struct gc_collector *gc_collector_at(size_t index)
{
    for (size_t i = 0; i < sizeof collectors / sizeof collectors[0]; i++)
        if ((GC_HAS_BARRIER || !needs_barrier(collectors[i])) && index-- == 0)
            return collectors[i];
    return NULL;
}

size_t gc_collector_count(void)
{
    size_t count = 0;
    while (gc_collector_at(count))
        count++;
    return count;
}

const struct gc_collector *gc_find_collector(const char *name)
{
    for (size_t i = 0; name && i < gc_collector_count(); i++) {
        const struct gc_collector *collector = gc_collector_at(i);
        if (strcasecmp(name, collector->name) == 0 ||
            (collector->other_name && strcasecmp(name, collector->other_name) == 0))
            return collector;
    }
    return NULL;
}

const char *gc_collector_name(const struct gc_collector *collector)
{
    return collector ? collector->name : NULL;
}

const char *gc_collector_summary(const struct gc_collector *collector)
{
    return collector ? collector->summary : NULL;
}
