#include "gc/observe/listeners.h"

#include <errno.h>
#include <stdlib.h>

#include "gc/heap/heap.h"

enum gc_status gc_add_listener(struct gc_mutator *mutator, gc_listener_function *listener,
                               void *context)
{
    struct gc_listener **link = &mutator->heap->journal.listeners;
    while (*link)
        link = &(*link)->next;
    *link = malloc(sizeof **link);
    if (!*link)
        return GC_OUT_OF_MEMORY;
    **link = (struct gc_listener){listener, context, NULL};
    return GC_OK;
}

void gc_remove_listener(struct gc_mutator *mutator, gc_listener_function *listener, void *context)
{
    for (struct gc_listener **link = &mutator->heap->journal.listeners; *link;
         link = &(*link)->next) {
        struct gc_listener *found = *link;
        if (found->function == listener && found->context == context) {
            *link = found->next;
            free(found);
            return;
        }
    }
}

void gc_announce(struct gc_heap *heap, const struct gc_event *event)
{
    /* The client may be allocating the message for a failed call. */
    const int client_errno = errno;
    for (const struct gc_listener *next = heap->journal.listeners; next;) {
        const struct gc_listener listener = *next;
        next = listener.next;
        listener.function(event, listener.context);
    }
    errno = client_errno;
}

void gc_announce_decision(struct gc_heap *heap, const struct gc_collector *choice,
                          const char *reason)
{
    if (!heap->journal.listeners)
        return;
    struct gc_event decision = gc_make_instant(heap, GC_EVENT_DECISION);
    decision.cause = GC_CAUSE_AUTO;
    decision.choice = choice;
    decision.reason = reason;
    gc_announce(heap, &decision);
}

void gc_dismiss_listeners(struct gc_heap *heap)
{
    if (!heap->journal.listeners)
        return;
    const struct gc_event end = gc_make_instant(heap, GC_EVENT_SHUTDOWN);
    gc_announce(heap, &end);
    for (const struct gc_listener *first; (first = heap->journal.listeners);)
        gc_remove_listener(&heap->thread.mutator, first->function, first->context);
}
