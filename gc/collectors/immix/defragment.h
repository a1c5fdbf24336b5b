/* gc/collectors/immix/defragment.h: which blocks a trace is to empty, and the room that is kept for
 * that. */
#ifndef MIDDEN_GC_COLLECTORS_IMMIX_DEFRAGMENT_H
#define MIDDEN_GC_COLLECTORS_IMMIX_DEFRAGMENT_H

#include "gc/collectors/immix/lines.h"

/* The free blocks that the mutator must leave for the copies. */
size_t gc_defragmentation_reserve(const struct gc_heap *heap);

/* Flags sparse blocks as evacuating, the sparsest first, and as many as there is room to empty. One
 * with a pinned object could not be emptied. Returns how many: none if too little would be gained.
 */
size_t gc_choose_blocks_to_empty(const struct gc_heap *heap, const struct gc_lines *lines,
                                 enum gc_pressure pressure);

/* After a sweep near the heap's limit: whether the room that lies unusable between survivors is
 * large beside what the mutator has. */
bool gc_is_wasteful(const struct gc_heap *heap, const struct gc_lines *lines, size_t live_bytes);

/* Whether the mutator can spare that reserve, after a last resort. */
bool gc_has_plenty_of_free_blocks(const struct gc_heap *heap);

#endif
