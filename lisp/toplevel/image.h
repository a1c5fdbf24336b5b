/* lisp/toplevel/image.h: the built-in libraries, as objects ready to be copied into a heap.
 *
 * The first stage runs boot/ and writes down the objects that each library leaves behind, a segment
 * for each. An object belongs to the first segment that reaches it. Loading a library copies its
 * segment and those that it refers to, and runs nothing.
 *
 *   image     the number of segments, the number of names, the directory, the names, the segments
 *   segment   the number of objects, the set of segments it needs, its root, the objects
 *   object    a header and its payload; or IMAGE_PAIR and two words; or IMAGE_SYMBOL and a text
 *
 * Segment 0 has ROOT_HOOKS as its root, and every other one a library. An image is only ever read
 * by the build that made it.
 */
#ifndef MIDDEN_TOPLEVEL_IMAGE_H
#define MIDDEN_TOPLEVEL_IMAGE_H

#include "lisp/object/interpreter.h"

enum {
    MOST_SEGMENTS = 64
};

struct image_entry {
    uint64_t hash;  /* of a library's key, or of an exported name */
    uint64_t place; /* where the library's segment starts, or the number of the name's */
};

struct image_header {
    uint64_t segment_count;
    uint64_t name_count;
    struct image_entry entries[]; /* the directory; then the names, sorted by hash */
};

struct image_segment {
    uint64_t object_count;
    uint64_t needed; /* a bit for each segment */
    uint64_t root;
    uint64_t objects[];
};

/* An immediate stands for itself. A reference keeps its tag, and has a segment and an index above
 * it. Words with the tag that no value has stand for the rest. */
enum {
    IMAGE_INDEX_SHIFT = 8,
    IMAGE_SEGMENT_SHIFT = 40,
    IMAGE_ESCAPE_TAG = 0x0a,
    IMAGE_PAIR = 0x0a,
    IMAGE_SYMBOL = 0x1a,
    IMAGE_HANDLER = 0x2a,   /* the index is an opcode */
    IMAGE_PRIMITIVE = 0x3a, /* the index is that of primitive_at() */
};

void load_image_core(struct midden *vm);
/* A library, or FALSE. */
value image_library(struct midden *vm, value key);
value image_provider(struct midden *vm, value symbol);
/* A list of all of them, which it loads. */
value image_libraries(struct midden *vm);

#endif
