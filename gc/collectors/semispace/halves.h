/* gc/collectors/semispace/halves.h: keeping half of the heap's limit free for the copies. */
#ifndef MIDDEN_GC_COLLECTORS_SEMISPACE_HALVES_H
#define MIDDEN_GC_COLLECTORS_SEMISPACE_HALVES_H

#include "gc/heap/salvage.h"

struct gc_halves {
    bool has_copied; /* since the switch to this collector */
    struct gc_salvage salvage;
    uint64_t overdrawn_blocks, slides;
};

/* A block for copies. It is empty only if the system has given the heap too few addresses. */
struct gc_range gc_take_reserved_block(struct gc_heap *heap, struct gc_halves *halves);

/* After a collection or a switch: returns the blocks of the limit that the program cannot have. */
size_t gc_reserve_other_half(const struct gc_heap *heap, struct gc_halves *halves);

/* A window for the program: `rest`, which follows the last copy, or else a free block. After a
 * last resort, a gap in a promoted block will do too. */
struct gc_range gc_take_from_own_half(struct gc_heap *heap, struct gc_halves *halves, size_t bytes,
                                      struct gc_range rest, struct gc_range leftover);

/* Whether the previous collector has left too few free blocks to copy into. */
bool gc_switch_left_no_room(const struct gc_heap *heap, const struct gc_halves *halves);

/* Takes the place of a collection then, and packs the survivors together. */
struct gc_yield gc_finish_switch(struct gc_heap *heap, struct gc_halves *halves,
                                 enum gc_pressure pressure);

/* Checks the invariant "reserved". */
void gc_verify_halves(const struct gc_heap *heap, struct gc_verifier *verifier);

#endif
