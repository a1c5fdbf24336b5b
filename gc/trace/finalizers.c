#include "gc/trace/finalizers.h"

#include "gc/trace/weak.h"

enum gc_status gc_add_finalizer_to(struct gc_mutator *mutator, size_t queue, gc_word object,
                                   gc_word token)
{
    struct gc_heap *heap = mutator->heap;
    if (queue >= GC_FINALIZER_QUEUES || !gc_refers_to_object(&heap->space, object))
        return GC_BAD_VALUE;
    return gc_enter_finalizer(&heap->finalizers, queue, object, token) ? GC_OK : GC_OUT_OF_MEMORY;
}

bool gc_next_finalized_from(struct gc_mutator *mutator, size_t queue, gc_word *object,
                            gc_word *token)
{
    return queue < GC_FINALIZER_QUEUES &&
           gc_take_finalized(&mutator->heap->finalizers, queue, object, token);
}

enum gc_status gc_add_finalizer(struct gc_mutator *mutator, gc_word object, gc_word token)
{
    return gc_add_finalizer_to(mutator, 0, object, token);
}

bool gc_next_finalized(struct gc_mutator *mutator, gc_word *object, gc_word *token)
{
    return gc_next_finalized_from(mutator, 0, object, token);
}

void gc_cancel_finalizers(struct gc_mutator *mutator, size_t queue,
                          bool (*is_needless)(gc_word token, void *context), void *context)
{
    const struct gc_finalizers *table = &mutator->heap->finalizers;
    for (size_t i = 0; i < table->count; i++) {
        struct gc_finalizer *entry = &table->entries[i];
        if (entry->queue == queue && (entry->state == GC_WAITING || entry->state == GC_QUEUED))
            entry->is_cancelled |= is_needless(entry->token, context);
    }
}

/* The first entry after `entry`, or from the start if that is NULL, that has this state. */
static struct gc_finalizer *next_in_state(const struct gc_heap *heap, struct gc_finalizer *entry,
                                          enum gc_finalizer_state state)
{
    const struct gc_finalizers *table = &heap->finalizers;
    for (size_t i = entry ? (size_t)(entry - table->entries) + 1 : 0; i < table->count; i++)
        if (table->entries[i].state == state)
            return &table->entries[i];
    return NULL;
}

void gc_visit_queued(struct gc_heap *heap, struct gc_visitor *visitor)
{
    for (struct gc_finalizer *entry = NULL; (entry = next_in_state(heap, entry, GC_QUEUED));) {
        entry->object = gc_visit(visitor, entry->object);
        entry->token = gc_visit(visitor, entry->token);
    }
}

void gc_visit_waiting_tokens(struct gc_heap *heap, struct gc_visitor *visitor)
{
    for (struct gc_finalizer *entry = NULL; (entry = next_in_state(heap, entry, GC_WAITING));)
        entry->token = gc_visit(visitor, entry->token);
}

void gc_visit_finalizable(struct gc_heap *heap, struct gc_visitor *visitor)
{
    for (struct gc_finalizer *entry = NULL; (entry = next_in_state(heap, entry, GC_WAITING));)
        entry->object = gc_visit(visitor, entry->object);
}

size_t gc_visit_tokens_of_reached(struct gc_heap *heap, struct gc_visitor *visitor)
{
    size_t unreached = 0;
    for (struct gc_finalizer *entry = NULL; (entry = next_in_state(heap, entry, GC_WAITING));) {
        if (gc_is_reached(heap, entry->object))
            entry->token = gc_visit(visitor, entry->token);
        else
            unreached++;
    }
    return unreached;
}

size_t gc_queue_unreached(struct gc_heap *heap, struct gc_visitor *visitor)
{
    size_t queued = 0;
    heap->finalizers.old_died = false;
    for (struct gc_finalizer *entry = NULL; (entry = next_in_state(heap, entry, GC_WAITING));) {
        if (gc_is_reached(heap, entry->object))
            continue;
        entry->state = GC_QUEUED;
        heap->finalizers.old_died |= entry->is_old;
        queued++;
    }
    gc_visit_finalizable(heap, visitor);
    if (queued)
        gc_visit_queued(heap, visitor);
    return queued;
}
