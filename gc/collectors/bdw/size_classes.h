/* gc/collectors/bdw/size_classes.h: the sizes of cells, and which of them a block holds.
 *
 * Invariants, checked by gc_verify_size_classes():
 *   one class  Each object of a block with a class is of that class, and starts a cell.
 *   vacant     A cell on a free list is a cell of a block of that class, and holds no object.
 *   unswept    No such cell lies in a block that waits for its sweep, which would list it again.
 */
#ifndef MIDDEN_GC_COLLECTORS_BDW_SIZE_CLASSES_H
#define MIDDEN_GC_COLLECTORS_BDW_SIZE_CLASSES_H

#include "gc/heap/heap.h"

enum {
    GC_NO_CLASS = 0 /* of a large object, and of a block of mixed sizes from another collector */
};

struct gc_class_block {
    uint32_t next_unswept; /* of the same class: its index plus one, or 0 */
    uint16_t objects;      /* that the latest collection left */
    uint8_t size_class;
    bool is_unswept;
};

struct gc_size_classes {
    struct gc_cell_lists lists;
    uint16_t cell_bytes[GC_MOST_SIZE_CLASSES];
    struct gc_class_block *blocks; /* for each block */
};

void gc_make_size_classes(struct gc_space *space, struct gc_size_classes *classes);

/* Gives a class to each block in use whose objects happen to fit one. */
void gc_classify_blocks(const struct gc_space *space, struct gc_size_classes *classes);

/* Makes every block one of mixed sizes, and empties the lists. */
void gc_forget_classes(const struct gc_space *space, struct gc_size_classes *classes);

void gc_verify_size_classes(struct gc_verifier *verifier, const struct gc_size_classes *classes);

static inline uint8_t gc_class_for(const struct gc_size_classes *classes, size_t bytes)
{
    return classes->lists.class_of[bytes / GC_GRANULE_SIZE];
}

static inline size_t gc_cells_in_block(const struct gc_size_classes *classes, uint8_t size_class)
{
    return GC_BLOCK_BYTES / classes->cell_bytes[size_class];
}

#endif
