#include "gc/trace/roots.h"

#include <stdlib.h>

#include "gc/heap/heap.h"
#include "gc/trace/finalizers.h"
#include "gc/trace/pins.h"

enum gc_status gc_add_roots(struct gc_mutator *mutator, gc_root_function *roots, void *context)
{
    if (!roots)
        return GC_BAD_VALUE;
    struct gc_root_source *source = malloc(sizeof *source);
    if (!source)
        return GC_OUT_OF_MEMORY;
    *source = (struct gc_root_source){roots, context, mutator->heap->root_sources};
    mutator->heap->root_sources = source;
    return GC_OK;
}

void gc_remove_roots(struct gc_mutator *mutator, gc_root_function *roots, void *context)
{
    for (struct gc_root_source **link = &mutator->heap->root_sources; *link;
         link = &(*link)->next) {
        struct gc_root_source *source = *link;
        if (source->roots == roots && source->context == context) {
            *link = source->next;
            free(source);
            return;
        }
    }
}

gc_word gc_visit(struct gc_visitor *visitor, gc_word root)
{
    return gc_is_reference(root) ? visitor->visit(visitor, root) : root;
}

static void visit_ambiguous_root(gc_word *object, void *visitor)
{
    gc_visit(visitor, gc_reference_to(object));
}

void gc_visit_ambiguous_roots(struct gc_heap *heap, struct gc_visitor *visitor)
{
    gc_each_ambiguous_root(heap, visit_ambiguous_root, visitor);
}

void gc_visit_client_roots(struct gc_heap *heap, struct gc_visitor *visitor)
{
    for (const struct gc_root_source *source = heap->root_sources; source; source = source->next)
        source->roots(visitor, source->context);
}

void gc_visit_program_roots(struct gc_heap *heap, struct gc_visitor *visitor)
{
    gc_visit_ambiguous_roots(heap, visitor);
    gc_visit_client_roots(heap, visitor);
}

void gc_visit_precise_roots(struct gc_heap *heap, struct gc_visitor *visitor)
{
    gc_visit_client_roots(heap, visitor);
    gc_visit_queued(heap, visitor);
    gc_visit_waiting_tokens(heap, visitor);
}

void gc_visit_strong_roots(struct gc_heap *heap, struct gc_visitor *visitor)
{
    gc_visit_ambiguous_roots(heap, visitor);
    gc_visit_precise_roots(heap, visitor);
}

void gc_visit_all_roots(struct gc_heap *heap, struct gc_visitor *visitor)
{
    gc_visit_strong_roots(heap, visitor);
    gc_visit_finalizable(heap, visitor);
}
