/* gc/base/inline.h: for loops that are written once, and compiled in several variants. */
#ifndef MIDDEN_GC_BASE_INLINE_H
#define MIDDEN_GC_BASE_INLINE_H

#ifdef __OPTIMIZE__
#define GC_ALWAYS_INLINE __attribute__((always_inline)) static inline
#else /* With nothing folded away, the copies would come to megabytes. */
#define GC_ALWAYS_INLINE static inline
#endif

#endif
