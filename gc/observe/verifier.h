/* gc/observe/verifier.h: the walk that checks the whole heap. */
#ifndef MIDDEN_GC_OBSERVE_VERIFIER_H
#define MIDDEN_GC_OBSERVE_VERIFIER_H

#include "gc/gc.h"

void gc_verify_if_configured(struct gc_heap *heap);

#endif
