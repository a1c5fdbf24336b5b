#include "gc/collectors/bdw/size_classes.h"

#include <string.h>

enum {
    /* A class is about a quarter larger than the one before it, and at least a granule. */
    STEP_FRACTION = 4
};

/* Each size is then raised as far as it can be without a block holding fewer cells. */
static void choose_sizes(struct gc_size_classes *classes)
{
    size_t size_class = GC_NO_CLASS, cell = 0; /* in granules */
    for (size_t granules = 1; granules < GC_SMALL_SIZES; granules++) {
        if (granules > cell) {
            const size_t wanted = gc_max(granules, cell + cell / STEP_FRACTION);
            cell = GC_BLOCK_GRANULES / (GC_BLOCK_GRANULES / wanted);
            size_class++;
            GC_ASSERT(size_class < GC_MOST_SIZE_CLASSES, "there is a list for each class");
            classes->cell_bytes[size_class] = (uint16_t)(cell * GC_GRANULE_SIZE);
        }
        classes->lists.class_of[granules] = (uint8_t)size_class;
    }
}

static bool starts_cell(const struct gc_size_classes *classes, uint8_t size_class,
                        uintptr_t address)
{
    const size_t offset = address % GC_BLOCK_BYTES, bytes = classes->cell_bytes[size_class];
    return offset % bytes == 0 && offset + bytes <= GC_BLOCK_BYTES;
}

static bool fits_class(const struct gc_size_classes *classes, uint8_t size_class,
                       const gc_word *object)
{
    const size_t bytes = gc_object_bytes(object);
    return bytes < GC_LARGE_OBJECT_BYTES && gc_class_for(classes, bytes) == size_class &&
           starts_cell(classes, size_class, (uintptr_t)object);
}

void gc_classify_blocks(const struct gc_space *space, struct gc_size_classes *classes)
{
    size_t previous = GC_NO_BLOCK;
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (const gc_word *object; (object = gc_next_object(&walk));) {
        const size_t block = gc_block_index(space, (uintptr_t)object);
        uint8_t *size_class = &classes->blocks[block].size_class;
        if (block != previous && space->blocks[block].kind == GC_BLOCK_SMALL)
            *size_class = gc_class_for(classes, gc_object_bytes(object));
        if (*size_class != GC_NO_CLASS && !fits_class(classes, *size_class, object))
            *size_class = GC_NO_CLASS;
        previous = block;
    }
}

void gc_make_size_classes(struct gc_space *space, struct gc_size_classes *classes)
{
    classes->blocks = gc_borrow_table(space, sizeof *classes->blocks);
    choose_sizes(classes);
}

void gc_forget_classes(const struct gc_space *space, struct gc_size_classes *classes)
{
    memset(classes->blocks, 0, space->frontier * sizeof *classes->blocks);
    memset((void *)classes->lists.first, 0, sizeof classes->lists.first);
}

/* A list never has more cells than a block. */
static void verify_list(struct gc_verifier *verifier, const struct gc_size_classes *classes,
                        uint8_t size_class)
{
    const struct gc_space *space = verifier->space;
    size_t seen = 0;
    for (const struct gc_free_cell *cell = classes->lists.first[size_class]; cell;
         cell = cell->next) {
        const uintptr_t start = (uintptr_t)cell;
        const size_t block = gc_block_index(space, start);
        if (!gc_is_in_used_block(space, start) || classes->blocks[block].size_class != size_class ||
            !starts_cell(classes, size_class, start) ||
            ++seen > gc_cells_in_block(classes, size_class)) {
            gc_report(verifier, "vacant", NULL, NULL, "a link of a free list is damaged");
            return;
        }
        if (*gc_metadata_of(space, start))
            gc_report(verifier, "vacant", cell, NULL, "a free cell holds an object");
        if (classes->blocks[block].is_unswept)
            gc_report(verifier, "unswept", cell, NULL, "a free cell's block is yet to be swept");
    }
}

void gc_verify_size_classes(struct gc_verifier *verifier, const struct gc_size_classes *classes)
{
    struct gc_walk walk = gc_walk_objects(verifier->space, GC_START);
    for (const gc_word *object; (object = gc_next_object(&walk));) {
        const size_t block = gc_block_index(verifier->space, (uintptr_t)object);
        const uint8_t size_class = classes->blocks[block].size_class;
        if (size_class != GC_NO_CLASS && !fits_class(classes, size_class, object))
            gc_report(verifier, "one class", object, NULL, "it does not fit its block's cells");
    }
    for (size_t size_class = GC_NO_CLASS + 1; size_class < GC_MOST_SIZE_CLASSES; size_class++)
        verify_list(verifier, classes, (uint8_t)size_class);
}
