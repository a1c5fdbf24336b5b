/* gc/observe/listeners.h: telling the client of events. */
#ifndef MIDDEN_GC_OBSERVE_LISTENERS_H
#define MIDDEN_GC_OBSERVE_LISTENERS_H

#include "gc/events.h"

void gc_announce(struct gc_heap *heap, const struct gc_event *event);

/* Tells that a policy wants `choice`, which may be the collector at work. */
void gc_announce_decision(struct gc_heap *heap, const struct gc_collector *choice,
                          const char *reason);

/* Announces the heap's end, and removes the listeners. */
void gc_dismiss_listeners(struct gc_heap *heap);

#endif
