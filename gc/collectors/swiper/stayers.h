/* gc/collectors/swiper/stayers.h: young objects that could not be copied, and the gaps around them.
 *
 * The paper has no such objects, since its roots are exact. Here one that is pinned, or that finds
 * no room, stays where it is and keeps its block young.
 */
#ifndef MIDDEN_GC_COLLECTORS_SWIPER_STAYERS_H
#define MIDDEN_GC_COLLECTORS_SWIPER_STAYERS_H

#include "gc/collectors/swiper/cards.h"

/* For a condemned block that has stayers: erases the other objects. The block stays young, unless a
 * stayer is an elder. Then it becomes old, and the size of its objects is
 * returned. */
size_t gc_keep_stayers(const struct gc_generations *generations, size_t block);

struct gc_gap_search {
    uintptr_t from;        /* the start of a block, or the end of an object */
    size_t too_many_bytes; /* no gap from there on is this large */
};

/* The next gap of at least `bytes` in a retained block, or with `in_any_block` in any small one. A
 * search that fails returns an empty range, and leaves its place as it was, for smaller objects. */
struct gc_range gc_take_gap(const struct gc_generations *generations, struct gc_gap_search *search,
                            size_t bytes, bool in_any_block);

#endif
