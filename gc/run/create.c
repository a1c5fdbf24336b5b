/* gc/run/create.c: making and destroying a heap. */
#include <stdlib.h>

#include "gc/base/system.h"
#include "gc/observe/listeners.h"
#include "gc/run/runner.h"
#include "gc/trace/roots.h"

const char *gc_status_message(enum gc_status status)
{
    switch (status) {
    case GC_OK:
        return "success";
    case GC_OUT_OF_MEMORY:
        return "not enough memory";
    case GC_UNKNOWN_COLLECTOR:
        return "unknown collector";
    case GC_UNKNOWN_OPTION:
        return "unknown option";
    case GC_BAD_VALUE:
        return "value out of range";
    case GC_BAD_CALLER:
        return "called from another thread or stack, or during a pause";
    }
    return "unknown status";
}

static const struct gc_collector *default_collector(void)
{
    return gc_find_collector(GC_HAS_BARRIER ? "auto" : "mark-sweep");
}

static enum gc_status set_up(struct gc_heap *heap, const struct gc_config *config)
{
    heap->config = *config;
    heap->journal.origin = gc_seconds_now();
    const struct gc_collector *named = config->collector ? config->collector : default_collector();
    if (config->collector_name)
        named = gc_find_collector(config->collector_name);
    if (!named)
        return GC_UNKNOWN_COLLECTOR;
    gc_set_default_options(heap);
    heap->collector = gc_engage_pilot(heap, named);
    heap->collector_state = calloc(1, heap->collector->state_bytes);
    heap->finalizers.ledger = &heap->ledger;
    heap->pins.objects = gc_make_worklist(&heap->ledger);
    heap->hashes.ledger = &heap->ledger;
    heap->thread.owner = pthread_self();
    if (!heap->collector_state || !gc_find_own_stack(&heap->thread.stack))
        return GC_OUT_OF_MEMORY;
    return gc_size_new_heap(heap, config);
}

enum gc_status gc_create(const struct gc_config *config, struct gc_mutator **mutator)
{
    *mutator = NULL;
    struct gc_runner *runner = calloc(1, sizeof *runner);
    if (!runner)
        return GC_OUT_OF_MEMORY;
    struct gc_heap *heap = &runner->heap;
    enum gc_status status = set_up(heap, config ? config : &(struct gc_config){0});
    if (status != GC_OK) {
        free(heap->collector_state);
        free(runner);
        return status;
    }
    heap->thread.mutator = (struct gc_mutator){.metadata = heap->space.metadata, .heap = heap};
    heap->latest = heap->collector->adopt(heap, 0, GC_AMPLE);
    if (heap->config.on_start)
        status = heap->config.on_start(&heap->thread.mutator, heap->config.start_context);
    if (status != GC_OK) {
        gc_destroy(&heap->thread.mutator);
        return status;
    }
    if (heap->named->is_automatic)
        gc_pilot_announce_start(heap);
    *mutator = &heap->thread.mutator;
    return GC_OK;
}

void gc_destroy(struct gc_mutator *mutator)
{
    if (!mutator)
        return;
    struct gc_heap *heap = mutator->heap;
    gc_dismiss_listeners(heap);
    if (heap->collector->release)
        heap->collector->release(heap);
    free(heap->collector_state);
    gc_stop_pool(&heap->pool);
    while (heap->root_sources)
        gc_remove_root_source(heap, *heap->root_sources);
    gc_free_finalizers(&heap->finalizers);
    gc_free_worklist(&heap->pins.objects);
    gc_free_map(&heap->hashes);
    gc_unreserve_space(&heap->space);
    free(gc_runner_of(heap));
}
