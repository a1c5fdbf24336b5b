/* lisp/command/summary.c: what --gc-stats prints. Its lines are named like the keys of (gc-stats).
 */
#include "lisp/command/summary.h"

#include "lisp/cli/size.h"

#include <inttypes.h>

#define LABEL "%-26s "

static void print_count(const char *name, uint64_t count, void *stream)
{
    fprintf(stream, LABEL "%" PRIu64 "\n", name, count);
}

static void print_bytes(const char *name, uint64_t bytes, FILE *stream)
{
    fprintf(stream, LABEL "%" PRIu64 " (%s)\n", name, bytes, format_size(bytes).text);
}

void print_gc_summary(FILE *stream, const struct gc_mutator *heap)
{
    const struct gc_stats stats = gc_read_stats(heap);
    fprintf(stream, LABEL "%s\n", "algorithm", gc_collector_name(gc_working_collector(heap)));
    print_count("collections", stats.collections, stream);
    print_count("full-collections", stats.full_collections, stream);
    print_count("switches", stats.switches, stream);
    print_bytes("allocated-bytes", stats.allocated_bytes, stream);
    print_bytes("used-bytes", stats.used_bytes, stream);
    print_bytes("heap-bytes", stats.heap_bytes, stream);
    print_bytes("metadata-bytes", stats.metadata_bytes, stream);
    print_bytes("resident-bytes", stats.resident_bytes, stream);
    print_count("moved-objects", stats.moved_objects, stream);
    print_count("pinned-objects", stats.pinned_objects, stream);
    fprintf(stream, LABEL "%.6f\n", "gc-seconds", stats.gc_seconds);
    fprintf(stream, LABEL "%.6f\n", "max-pause-seconds", stats.max_pause_seconds);
    gc_each_collector_figure(heap, print_count, stream);
}
