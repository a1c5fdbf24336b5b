/* lisp/compile/workspace.c: a bump allocator over chunks from malloc. */
#include "lisp/compile/workspace.h"

#include <stdlib.h>

enum {
    SMALLEST_CHUNK = 8 * 1024,
    LARGEST_CHUNK = 1024 * 1024,
    /* However small the heap is made for an experiment, the program may still be long. */
    LEAST_LIMIT = 512 * 1024 * 1024,
};

struct chunk {
    struct chunk *older;
    max_align_t bytes[];
};

static void release_chunks(void *context)
{
    struct workspace *space = context;
    while (space->chunks) {
        struct chunk *older = space->chunks->older;
        free(space->chunks);
        space->chunks = older;
    }
    space->kept = FALSE;
}

void open_workspace(struct midden *vm, struct workspace *space)
{
    const size_t heap_limit = gc_read_stats(vm->heap).max_heap_bytes;
    *space = (struct workspace){.vm = vm,
                                .most_bytes = heap_limit > LEAST_LIMIT ? heap_limit : LEAST_LIMIT,
                                .kept = make_vector(vm, 32, FALSE)};
    push_cleanup(vm, &space->cleanup, release_chunks, space);
}

static void add_chunk(struct workspace *space, size_t needed)
{
    size_t size = space->bytes < LARGEST_CHUNK ? space->bytes + SMALLEST_CHUNK : LARGEST_CHUNK;
    if (size < needed)
        size = needed;
    struct chunk *chunk =
        space->bytes + size <= space->most_bytes ? malloc(sizeof *chunk + size) : NULL;
    if (!chunk)
        raise_out_of_memory(space->vm);
    chunk->older = space->chunks;
    space->chunks = chunk;
    space->bytes += size;
    space->next = (char *)chunk->bytes;
    space->end = space->next + size;
}

void *workspace_allocate(struct workspace *space, size_t bytes)
{
    bytes = (bytes + sizeof(void *) - 1) & ~(sizeof(void *) - 1);
    if (!space->chunks || bytes > (size_t)(space->end - space->next))
        add_chunk(space, bytes);
    void *memory = memset(space->next, 0, bytes);
    space->next += bytes;
    return memory;
}

void *workspace_grow(struct workspace *space, const void *items, size_t *capacity,
                     size_t item_bytes)
{
    const size_t larger = *capacity ? 2 * *capacity : 4;
    void *grown = workspace_allocate(space, larger * item_bytes);
    if (items)
        memcpy(grown, items, *capacity * item_bytes);
    *capacity = larger;
    return grown;
}

struct kept keep_later(struct workspace *space)
{
    if (space->kept_count == object_length(space->kept))
        space->kept = grow_vector(space->vm, space->kept, 2 * space->kept_count);
    return (struct kept){space->kept_count++ << FIXNUM_SHIFT | GC_TAG_CELL};
}

void keep_at(struct workspace *space, struct kept place, value v)
{
    ASSERT(gc_is_reference(place.word) && place.word >> FIXNUM_SHIFT < space->kept_count,
           "the place came from keep_later()");
    vector_set(space->vm, space->kept, place.word >> FIXNUM_SHIFT, v);
}

struct kept keep(struct workspace *space, value v)
{
    if (!gc_is_reference(v))
        return (struct kept){v};
    const struct kept place = keep_later(space);
    keep_at(space, place, v);
    return place;
}
