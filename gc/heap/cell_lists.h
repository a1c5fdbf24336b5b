/* gc/heap/cell_lists.h: a free list of cells for each size class.
 *
 * A window cannot serve objects of different sizes from different blocks. So a collector that keeps
 * sizes apart gives windows that hold just the object asked for, and lends the thread these lists,
 * which gc_allocate_slowly() tries before anything else.
 */
#ifndef MIDDEN_GC_HEAP_CELL_LISTS_H
#define MIDDEN_GC_HEAP_CELL_LISTS_H

#include "gc/gc.h"

enum {
    GC_MOST_SIZE_CLASSES = 48,
    GC_SMALL_SIZES = GC_LARGE_OBJECT_BYTES / GC_GRANULE_SIZE,
};

/* Here a cell is the room for one object of a class, whatever its size. */
struct gc_free_cell {
    struct gc_free_cell *next;
};

/* Class 0 is that of no object, and its list stays empty. */
struct gc_cell_lists {
    struct gc_free_cell *first[GC_MOST_SIZE_CLASSES];
    uint64_t cells_taken;
    uint8_t class_of[GC_SMALL_SIZES]; /* by granules */
};

/* NULL if the list is empty, or if no small object has that size. */
static inline gc_word *gc_take_cell(struct gc_cell_lists *lists, size_t bytes)
{
    if (bytes & ~(size_t)(GC_LARGE_OBJECT_BYTES - GC_GRANULE_SIZE))
        return NULL;
    struct gc_free_cell **first = &lists->first[lists->class_of[bytes / GC_GRANULE_SIZE]];
    struct gc_free_cell *cell = *first;
    if (!cell)
        return NULL;
    *first = cell->next;
    lists->cells_taken++;
    return (gc_word *)cell;
}

#endif
