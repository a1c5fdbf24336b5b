/* gc/observe/log.h: a listener that writes to a file, and what each of its formats supplies. */
#ifndef MIDDEN_GC_OBSERVE_LOG_H
#define MIDDEN_GC_OBSERVE_LOG_H

#include "gc/events.h"
#include "gc/observe/log_json.h"

enum {
    GC_LOG_TILES = 1024
};

/* What thinning needs, and room for one map: on the stack it would leave stale words behind. */
struct gc_log_maps {
    uint64_t count, next_pause, surveyed_bytes;
    struct gc_tile tiles[GC_LOG_TILES];
    char row[GC_LOG_TILES + 1];
};

struct gc_log {
    struct gc_mutator *mutator; /* NULL once the heap is gone */
    struct gc_log_config config;
    const struct gc_log_writer *writer;
    gc_log_sink *sink; /* NULL for the descriptor */
    struct gc_json json;
    bool has_failed;
    struct gc_event end;
    struct gc_log_maps maps;
};

/* Each adds to `log->json`. */
struct gc_log_writer {
    void (*start)(struct gc_log *log);
    void (*pause)(struct gc_log *log, const struct gc_event *pause);
    void (*decision)(struct gc_log *log, const struct gc_event *decision);
    void (*end)(struct gc_log *log, enum gc_outcome outcome, int status);
};

extern const struct gc_log_writer gc_json_lines_writer, gc_trace_events_writer;

/* The members that both formats have. */
void gc_log_run(struct gc_log *log);
void gc_log_pause_names(struct gc_log *log, const struct gc_event *pause);
void gc_log_pause_counts(struct gc_log *log, const struct gc_event *pause);
void gc_log_choice(struct gc_log *log, const struct gc_event *decision);
void gc_log_ending(struct gc_log *log, enum gc_outcome outcome, int status);

#endif
