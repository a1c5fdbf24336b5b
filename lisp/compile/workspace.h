/* lisp/compile/workspace.h: memory for the trees of one piece of code, freed all at once. */
#ifndef MIDDEN_COMPILE_WORKSPACE_H
#define MIDDEN_COMPILE_WORKSPACE_H

#include "lisp/object/object.h"

/* A value as a tree holds it. Trees are outside the heap, so a reference is kept in the
 * workspace's vector and this has its index; an immediate stands for itself. */
struct kept {
    value word;
};

/* Lives on the C stack, which keeps its vector alive. */
struct workspace {
    struct midden *vm;
    struct chunk *chunks;
    char *next, *end;
    size_t bytes, most_bytes;
    value kept;
    size_t kept_count;
    struct cleanup cleanup;
};

/* It is released by pop_cleanup(), or by an error. */
void open_workspace(struct midden *vm, struct workspace *space);

/* Zeroed. */
void *workspace_allocate(struct workspace *space, size_t bytes);

#define NEW(space, type) ((type *)workspace_allocate(space, sizeof(type)))
#define NEW_ARRAY(space, type, count) ((type *)workspace_allocate(space, (count) * sizeof(type)))

/* A growable array in a workspace. Zero is an empty one. */
#define ARRAY_OF(type)                                                                             \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

void *workspace_grow(struct workspace *space, const void *items, size_t *capacity,
                     size_t item_bytes);

#define APPEND(space, array, ...)                                                                  \
    do {                                                                                           \
        const __typeof__(*(array)->items) appended = __VA_ARGS__;                                  \
        if ((array)->count == (array)->capacity)                                                   \
            (array)->items = workspace_grow(space, (array)->items, &(array)->capacity,             \
                                            sizeof(__typeof__(appended)));                         \
        (array)->items[(array)->count++] = appended;                                               \
    } while (0)

struct kept keep(struct workspace *space, value v);
/* A place for a reference that keep_at() supplies later. */
struct kept keep_later(struct workspace *space);
void keep_at(struct workspace *space, struct kept place, value v);

static inline value kept_value(const struct workspace *space, struct kept kept)
{
    ASSERT(!gc_is_reference(kept.word) || kept.word >> FIXNUM_SHIFT < space->kept_count,
           "the value is kept in this workspace");
    return gc_is_reference(kept.word) ? vector_items(space->kept)[kept.word >> FIXNUM_SHIFT]
                                      : kept.word;
}

#endif
