/* gc/collectors/swiper/verify.h: the checks of Swiper's invariants, which generational.c states. */
#ifndef MIDDEN_GC_COLLECTORS_SWIPER_VERIFY_H
#define MIDDEN_GC_COLLECTORS_SWIPER_VERIFY_H

#include "gc/collectors/swiper/cards.h"
#include "gc/heap/invariants.h"

void gc_verify_generations(struct gc_verifier *verifier, const struct gc_generations *generations,
                           size_t expected_old_bytes);

#endif
