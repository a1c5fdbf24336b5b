#include "gc/trace/roots.h"

#include <stdlib.h>

#include "gc/heap/heap.h"
#include "gc/trace/finalizers.h"
#include "gc/trace/pins.h"

static enum gc_status add_source(struct gc_heap *heap, struct gc_root_source wanted)
{
    if (!wanted.roots && !wanted.scan)
        return GC_BAD_VALUE;
    struct gc_root_source *source = malloc(sizeof *source);
    if (!source)
        return GC_OUT_OF_MEMORY;
    *source = wanted;
    source->next = heap->root_sources;
    heap->root_sources = source;
    return GC_OK;
}

void gc_remove_root_source(struct gc_heap *heap, struct gc_root_source like)
{
    for (struct gc_root_source **link = &heap->root_sources; *link; link = &(*link)->next) {
        struct gc_root_source *source = *link;
        if (source->roots == like.roots && source->scan == like.scan &&
            source->context == like.context) {
            *link = source->next;
            free(source);
            return;
        }
    }
}

enum gc_status gc_add_roots(struct gc_mutator *mutator, gc_root_function *roots, void *context)
{
    return add_source(mutator->heap, (struct gc_root_source){.roots = roots, .context = context});
}

void gc_remove_roots(struct gc_mutator *mutator, gc_root_function *roots, void *context)
{
    gc_remove_root_source(mutator->heap,
                          (struct gc_root_source){.roots = roots, .context = context});
}

enum gc_status gc_add_scan_function(struct gc_mutator *mutator, gc_scan_function *scan,
                                    void *context)
{
    return add_source(mutator->heap, (struct gc_root_source){.scan = scan, .context = context});
}

void gc_remove_scan_function(struct gc_mutator *mutator, gc_scan_function *scan, void *context)
{
    gc_remove_root_source(mutator->heap, (struct gc_root_source){.scan = scan, .context = context});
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
        if (source->roots)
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
