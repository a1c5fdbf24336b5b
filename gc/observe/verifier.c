#include "gc/observe/verifier.h"

#include <stdio.h>

#include "gc/heap/heap.h"
#include "gc/trace/roots.h"

struct root_checker {
    struct gc_visitor visitor;
    struct gc_verifier *verifier;
};

static void verify_word(struct gc_verifier *verifier, const gc_word *object, const gc_word *slot,
                        gc_word word)
{
    if (gc_is_header(word) || (word & GC_TAG_MASK) == GC_TAG_FORWARDED)
        gc_report(verifier, "well formed", object, slot, "a slot holds a reserved word");
    if (!gc_is_reference(word))
        return;
    if (!gc_refers_to_object(verifier->space, word))
        gc_report(verifier, "closed", object, slot,
                  slot ? "a slot refers to no object" : "a root refers to no object");
    else if (((word & GC_TAG_MASK) == GC_TAG_CELL) == gc_is_header(*gc_address_of(word)))
        gc_report(verifier, "closed", object, slot, "a reference's tag does not fit its object");
}

static gc_word verify_root(struct gc_visitor *visitor, gc_word root)
{
    verify_word(((struct root_checker *)visitor)->verifier, NULL, NULL, root);
    return root;
}

static void verify_objects(struct gc_verifier *verifier)
{
    const struct gc_space *space = verifier->space;
    uintptr_t previous_end = 0;
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));) {
        if (!gc_is_well_formed(space, object)) {
            gc_report(verifier, "well formed", object, NULL, "the header is impossible here");
            continue;
        }
        if ((uintptr_t)object < previous_end)
            gc_report(verifier, "well formed", object, NULL, "it starts inside another object");
        previous_end = (uintptr_t)object + gc_object_bytes(object);
        const struct gc_slots slots = gc_object_slots(object);
        for (const gc_word *slot = slots.first; slot < slots.end; slot++) {
            verify_word(verifier, object, slot, *slot);
            if (gc_is_weak_object(object) &&
                gc_role_in_weak_object(object, slot) == GC_SPARE_SLOT && gc_is_reference(*slot))
                gc_report(verifier, "well formed", object, slot,
                          "the third word of an entry is a reference");
        }
    }
}

static void verify_nothing_pinned(struct gc_verifier *verifier)
{
    struct gc_walk walk = gc_walk_objects(verifier->space, GC_PINNED);
    for (const gc_word *object; (object = gc_next_object(&walk));)
        gc_report(verifier, "unpinned", object, NULL, "a pin has outlived its pause");
}

static void verify_nothing_watched(struct gc_verifier *verifier)
{
    const struct gc_space *space = verifier->space;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        if (gc_metadata_any(gc_block_metadata(space, block),
                            (size_t)space->blocks[block].span * GC_BLOCK_GRANULES, GC_WATCHED))
            gc_report(verifier, "unwatched", (void *)gc_block_start(space, block), NULL,
                      "a granule of this block is watched, but the collector has no barrier");
}

size_t gc_verify(struct gc_mutator *mutator, gc_violation_function *report, void *context)
{
    struct gc_heap *heap = mutator->heap;
    struct gc_verifier verifier = {&heap->space, report, context, 0};
    verify_objects(&verifier);
    gc_visit_all_roots(heap, &(struct root_checker){{verify_root}, &verifier}.visitor);
    gc_verify_vacant(&verifier, (struct gc_range){mutator->cursor, heap->thread.window.end});
    if (!heap->pins.are_set)
        verify_nothing_pinned(&verifier);
    if (!heap->collector->before_store)
        verify_nothing_watched(&verifier);
    if (heap->collector->free_list)
        gc_verify_free_list(&verifier, heap->collector->free_list(heap), heap->thread.window);
    if (heap->collector->verify)
        heap->collector->verify(heap, &verifier);
    return verifier.violations;
}

void gc_on_violation(struct gc_mutator *mutator, gc_violation_function *report, void *context)
{
    mutator->heap->report_violation = report;
    mutator->heap->violation_context = context;
}

static void print_violation(const struct gc_violation *violation, void *context)
{
    (void)context;
    (void)fprintf(stderr, "gc: invariant \"%s\" is broken at object %p, slot %p: %s\n",
                  violation->invariant, violation->object, (const void *)violation->slot,
                  violation->detail);
}

void gc_verify_if_configured(struct gc_heap *heap)
{
    if (heap->config.verify)
        gc_verify(&heap->thread.mutator,
                  heap->report_violation ? heap->report_violation : print_violation,
                  heap->violation_context);
}
