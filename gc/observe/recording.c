#include "gc/observe/recording.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    CACHE_LINE_BYTES = 64,
    LEAST_FLUSH_BYTES = 8 << 20, /* as in Garner, Blackburn and Frampton (2007) */
    MOST_FLUSH_BYTES = 64 << 20,
};

static size_t bytes_to_flush(void)
{
#ifdef _SC_LEVEL3_CACHE_SIZE
    const long cache = sysconf(_SC_LEVEL3_CACHE_SIZE);
#else
    const long cache = MOST_FLUSH_BYTES; /* only glibc tells */
#endif
    const size_t wanted = cache > 0 ? 2 * (size_t)cache : 0;
    return gc_min(gc_max(wanted, LEAST_FLUSH_BYTES), MOST_FLUSH_BYTES);
}

bool gc_open_recording(struct gc_recording *recording, struct gc_heap *heap)
{
    *recording = (struct gc_recording){.ballast_bytes = bytes_to_flush()};
    struct gc_shadow *shadow = &recording->shadow;
    recording->entries = recording->stack = gc_make_worklist(&shadow->ledger);
    if (gc_open_shadow(shadow, heap))
        recording->ballast = malloc(recording->ballast_bytes);
    shadow->lacks_memory = !recording->ballast;
    return !shadow->lacks_memory;
}

enum gc_status gc_close_recording(struct gc_recording *recording)
{
    free((void *)recording->ballast);
    gc_free_worklist(&recording->entries);
    gc_free_worklist(&recording->stack);
    return gc_close_shadow(&recording->shadow);
}

void gc_record_trace(struct gc_recording *recording, bool edges)
{
    struct gc_shadow *shadow = &recording->shadow;
    recording->edges = edges;
    recording->objects = recording->bytes = 0;
    gc_reset_worklist(&recording->entries);
    gc_clear_shadow_marks(shadow);
    gc_stack_roots(shadow, &recording->stack, edges);
    while (!gc_worklist_is_empty(&recording->stack)) {
        gc_word entry = gc_pop(&recording->stack);
        if (!edges || gc_shadow_mark(shadow, entry)) {
            gc_stack_children(shadow, &recording->stack, gc_address_of(entry), edges);
            recording->objects++;
            recording->bytes += gc_object_bytes(gc_address_of(entry));
            entry |= GC_FIRST_VISIT;
        }
        gc_shadow_push(shadow, &recording->entries, entry);
    }
    gc_clear_shadow_marks(shadow);
}

void gc_flush_caches(const struct gc_recording *recording)
{
    for (size_t i = 0; i < recording->ballast_bytes; i += CACHE_LINE_BYTES)
        recording->ballast[i] = 1;
    /* The second pass leaves no dirty lines to be written back on the clock. */
    for (size_t i = 0; i < recording->ballast_bytes; i += CACHE_LINE_BYTES)
        gc_consume(recording->ballast[i]);
}
