#include "gc/heap/invariants.h"

#include "gc/heap/object_map.h"

void gc_report(struct gc_verifier *verifier, const char *invariant, const void *object,
               const gc_word *slot, const char *detail)
{
    verifier->violations++;
    if (verifier->report)
        verifier->report(&(struct gc_violation){invariant, object, slot, detail},
                         verifier->context);
}

bool gc_is_well_formed(const struct gc_space *space, const gc_word *object)
{
    const enum gc_layout layout = gc_object_layout(object);
    if (layout > GC_LAYOUT_EPHEMERON ||
        (layout == GC_LAYOUT_EPHEMERON && gc_header_length(object[0]) != 2 &&
         gc_header_length(object[0]) % GC_EPHEMERON_ENTRY_WORDS))
        return false;
    const struct gc_block *block = gc_block_of(space, (uintptr_t)object);
    const size_t offset = (uintptr_t)object % GC_BLOCK_BYTES;
    const size_t bytes = gc_object_bytes(object);
    if (block->kind == GC_BLOCK_SMALL)
        return offset + bytes <= GC_BLOCK_BYTES;
    return offset == 0 && gc_blocks_for(bytes) == block->span;
}

bool gc_refers_to_object(const struct gc_space *space, gc_word word)
{
    return gc_is_reference(word) && gc_starts_object(space, (uintptr_t)gc_address_of(word));
}

static bool is_clear(const struct gc_space *space, struct gc_range range)
{
    uint8_t seen = 0;
    for (uintptr_t at = range.start; at < range.end; at += GC_GRANULE_SIZE)
        seen |= *gc_metadata_of(space, at);
    return seen == 0;
}

void gc_verify_vacant(struct gc_verifier *verifier, struct gc_range range)
{
    const struct gc_space *space = verifier->space;
    const void *start = (const void *)range.start;
    if (range.start == range.end)
        return;
    if (!gc_is_in_used_block(space, range.start) ||
        gc_block_of(space, range.start)->kind != GC_BLOCK_SMALL ||
        gc_range_bytes(range) > GC_BLOCK_BYTES - range.start % GC_BLOCK_BYTES)
        gc_report(verifier, "vacant", start, NULL, "free memory is not within one small block");
    else if (!is_clear(space, range) || gc_find_object(space, range.start))
        gc_report(verifier, "vacant", start, NULL, "free memory overlaps an object");
}
