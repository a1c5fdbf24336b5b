#include "gc/trace/finalizers.h"

#include "gc/trace/weak.h"

struct finalizer {
    gc_word object, token;
};

static struct finalizer *finalizers_of(const struct gc_heap *heap)
{
    return (struct finalizer *)heap->finalizers.pairs.items;
}

static size_t finalizer_count(const struct gc_heap *heap)
{
    return gc_worklist_length(&heap->finalizers.pairs) / 2;
}

enum gc_status gc_add_finalizer(struct gc_mutator *mutator, gc_word object, gc_word token)
{
    if (!gc_is_reference(object) ||
        !gc_starts_object(&mutator->heap->space, (uintptr_t)gc_address_of(object)))
        return GC_BAD_VALUE;
    return gc_push_both(&mutator->heap->finalizers.pairs, object, token) ? GC_OK : GC_OUT_OF_MEMORY;
}

bool gc_next_finalized(struct gc_mutator *mutator, gc_word *object, gc_word *token)
{
    struct gc_heap *heap = mutator->heap;
    if (heap->finalizers.ready == 0)
        return false;
    struct finalizer *taken = &finalizers_of(heap)[--heap->finalizers.ready];
    *object = taken->object;
    *token = taken->token;
    *taken = finalizers_of(heap)[finalizer_count(heap) - 1];
    heap->finalizers.pairs.top -= 2;
    return true;
}

static void visit_objects(struct gc_heap *heap, struct gc_visitor *visitor, size_t first,
                          size_t end)
{
    struct finalizer *finalizers = finalizers_of(heap);
    for (size_t i = first; i < end; i++)
        finalizers[i].object = gc_visit(visitor, finalizers[i].object);
}

void gc_visit_tokens_and_queue(struct gc_heap *heap, struct gc_visitor *visitor)
{
    struct finalizer *finalizers = finalizers_of(heap);
    for (size_t i = 0; i < finalizer_count(heap); i++)
        finalizers[i].token = gc_visit(visitor, finalizers[i].token);
    visit_objects(heap, visitor, 0, heap->finalizers.ready);
}

void gc_visit_finalizable(struct gc_heap *heap, struct gc_visitor *visitor)
{
    visit_objects(heap, visitor, heap->finalizers.ready, finalizer_count(heap));
}

void gc_queue_unreached(struct gc_heap *heap, struct gc_visitor *visitor)
{
    struct finalizer *finalizers = finalizers_of(heap);
    const size_t first = heap->finalizers.ready;
    for (size_t i = first; i < finalizer_count(heap); i++) {
        const struct finalizer finalizer = finalizers[i];
        if (!gc_is_reached(heap, finalizer.object)) {
            finalizers[i] = finalizers[heap->finalizers.ready];
            finalizers[heap->finalizers.ready++] = finalizer;
        }
    }
    visit_objects(heap, visitor, first, finalizer_count(heap));
}
