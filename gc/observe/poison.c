/* The object map says what is free under every collector, so none of them needs to take part. */
#include "gc/observe/poison.h"

#include <stdlib.h>

#include "gc/heap/heap.h"

/* `links` has a bit for each granule of the space. */
static void find_links(const struct gc_heap *heap, uint64_t *links)
{
    const struct gc_free_list *list = heap->collector->free_list(heap);
    for (unsigned class = 0; class < GC_HOLE_CLASSES; class ++)
        for (const struct gc_hole *hole = list->holes[class]; hole; hole = hole->next)
            gc_bitmap_add(links, ((uintptr_t)hole - heap->space.base) / GC_GRANULE_SIZE);
}

static void poison(uintptr_t start, uintptr_t end)
{
    for (gc_word *word = (gc_word *)start; word < (gc_word *)end; word++)
        *word = GC_POISON_WORD;
}

static void poison_gaps(const struct gc_space *space, size_t block, const uint64_t *links)
{
    const uintptr_t end = gc_block_start(space, block + 1);
    for (uintptr_t at = gc_block_start(space, block); at < end;) {
        if (*gc_metadata_of(space, at) & GC_START) {
            at += gc_object_bytes((const gc_word *)at);
            continue;
        }
        if (!gc_bitmap_has(links, (at - space->base) / GC_GRANULE_SIZE))
            poison(at, at + GC_GRANULE_SIZE);
        at += GC_GRANULE_SIZE;
    }
}

static void poison_free_blocks(const struct gc_space *space)
{
    size_t block = 0;
    for (size_t seen = 0; seen < space->resident_blocks; seen++, block++) {
        block = gc_bitmap_find(space->resident, block, space->capacity, true);
        if (!gc_bitmap_has(space->in_use, block))
            poison(gc_block_start(space, block), gc_block_start(space, block + 1));
    }
}

void gc_poison_free_memory(struct gc_heap *heap)
{
    const struct gc_space *space = &heap->space;
    poison_free_blocks(space);
    uint64_t *links = calloc(space->frontier + 1, GC_BLOCK_GROUPS * sizeof *links);
    if (!links)
        return;
    if (heap->collector->free_list)
        find_links(heap, links);
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        if (space->blocks[block].kind == GC_BLOCK_SMALL)
            poison_gaps(space, block, links);
    free(links);
}
