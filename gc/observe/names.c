/* gc/observe/names.c: what events, their causes and their phases are called in a log. */
#include "gc/events.h"

#define NAME_IN(names, index)                                                                      \
    ((size_t)(index) < sizeof(names) / sizeof *(names) ? (names)[index] : "unknown")

const char *gc_event_kind_name(enum gc_event_kind kind)
{
    static const char *const names[] = {
        [GC_EVENT_ORDINARY] = "ordinary",       [GC_EVENT_FULL] = "full",
        [GC_EVENT_LAST_RESORT] = "last-resort", [GC_EVENT_SWITCH] = "switch",
        [GC_EVENT_DECISION] = "decision",       [GC_EVENT_SHUTDOWN] = "end",
    };
    return NAME_IN(names, kind);
}

const char *gc_cause_name(enum gc_cause cause)
{
    static const char *const names[] = {
        [GC_CAUSE_REQUESTED] = "requested",
        [GC_CAUSE_HEAP_FULL] = "heap-full",
        [GC_CAUSE_NURSERY_FULL] = "nursery-full",
        [GC_CAUSE_RESIZE] = "resize",
        [GC_CAUSE_STRESS] = "stress",
        [GC_CAUSE_SHUFFLE] = "shuffle",
        [GC_CAUSE_AUTO] = "auto",
        [GC_CAUSE_FINALIZERS] = "finalizers",
    };
    return NAME_IN(names, cause);
}

const char *gc_phase_name(enum gc_phase phase)
{
    static const char *const names[] = {
        [GC_PHASE_MARK] = "mark",       [GC_PHASE_ROOTS] = "roots",
        [GC_PHASE_SPLIT] = "split",     [GC_PHASE_EVACUATE] = "evacuate",
        [GC_PHASE_COPY] = "copy",       [GC_PHASE_CARDS] = "cards",
        [GC_PHASE_COUNT] = "count",     [GC_PHASE_WEAK] = "weak",
        [GC_PHASE_SWEEP] = "sweep",     [GC_PHASE_FREE] = "free",
        [GC_PHASE_COMPACT] = "compact", [GC_PHASE_RELEASE] = "release",
        [GC_PHASE_ADOPT] = "adopt",     [GC_PHASE_RESIZE] = "resize",
        [GC_PHASE_OTHER] = "other",
    };
    return NAME_IN(names, phase);
}
