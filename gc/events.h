/* gc/events.h: hearing of every pause, writing a log or a trace of them, and mapping the blocks.
 *
 * Times are seconds since the heap was made. docs/log.md describes the files.
 */
#ifndef MIDDEN_GC_EVENTS_H
#define MIDDEN_GC_EVENTS_H

#include "gc.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* ---- Events -----------------------------------------------------------------------------------
 *
 * Later releases may add kinds, causes and phases, and fields at the end of an event.
 */
enum gc_event_kind {
    GC_EVENT_ORDINARY,    /* a collection that may have left garbage */
    GC_EVENT_FULL,        /* one that left none */
    GC_EVENT_LAST_RESORT, /* one that also spared no time to make the free memory usable */
    GC_EVENT_SWITCH,
    GC_EVENT_DECISION, /* no pause: a policy chose `choice` */
    GC_EVENT_SHUTDOWN, /* no pause: gc_destroy() has been called */
};

enum gc_cause {
    GC_CAUSE_REQUESTED,
    GC_CAUSE_HEAP_FULL,
    GC_CAUSE_NURSERY_FULL,
    GC_CAUSE_RESIZE, /* the heap may be far too large, which only a full collection can tell */
    GC_CAUSE_STRESS,
    GC_CAUSE_SHUFFLE,
    GC_CAUSE_AUTO,
    GC_CAUSE_FINALIZERS, /* objects may be waiting for theirs */
};

enum gc_phase {
    GC_PHASE_MARK,
    GC_PHASE_ROOTS,
    GC_PHASE_SPLIT,    /* marking that splits free intervals as it goes */
    GC_PHASE_EVACUATE, /* marking that copies some objects as it goes */
    GC_PHASE_COPY,
    GC_PHASE_CARDS,
    GC_PHASE_COUNT,
    GC_PHASE_WEAK,
    GC_PHASE_SWEEP,
    GC_PHASE_FREE, /* reclaiming without a sweep */
    GC_PHASE_COMPACT,
    GC_PHASE_RELEASE,
    GC_PHASE_ADOPT,
    GC_PHASE_RESIZE,
    GC_PHASE_OTHER,
};

enum {
    GC_PHASE_LIMIT = 32 /* above every phase, with room for new ones */
};

/* One stretch of a pause. */
struct gc_span {
    enum gc_phase phase;
    double start, seconds;
};

struct gc_event {
    enum gc_event_kind kind;
    enum gc_cause cause;
    uint64_t number;                      /* of a pause, from 1; switches count too */
    const struct gc_collector *collector; /* at work from now on */
    const struct gc_collector *from;      /* of a switch; else NULL */
    const struct gc_collector *choice;    /* of a decision; else NULL */
    const char *reason;                   /* may be NULL */
    double start, seconds;

    uint64_t allocated_bytes; /* since the heap was made */
    uint64_t before_bytes;    /* of all objects not yet freed, dead or alive */
    uint64_t after_bytes;
    uint64_t heap_bytes; /* the heap's size afterwards */
    uint64_t moved_objects, pinned_objects;

    double phase_seconds[GC_PHASE_LIMIT]; /* they sum to `seconds` */
    const struct gc_span *spans;          /* in order; a pause with very many lacks the last */
    size_t span_count;
};

static inline bool gc_is_pause(const struct gc_event *event)
{
    return event->kind <= GC_EVENT_SWITCH;
}

const char *gc_event_kind_name(enum gc_event_kind kind);
const char *gc_cause_name(enum gc_cause cause);
const char *gc_phase_name(enum gc_phase phase);

double gc_heap_seconds(const struct gc_mutator *mutator);

/* Called on the mutator's thread once a pause is over, outside its time. The event and what it
 * points to last until the call returns. A listener may read statistics and figures, take a
 * snapshot, and remove itself; it must not allocate in the heap, collect or switch. */
typedef void gc_listener_function(const struct gc_event *event, void *context);

/* Listeners are called in the order in which they were added. Phases are timed only while there is
 * one. To miss no collection, add it in `gc_config.on_start`. */
enum gc_status gc_add_listener(struct gc_mutator *mutator, gc_listener_function *listener,
                               void *context);
void gc_remove_listener(struct gc_mutator *mutator, gc_listener_function *listener, void *context);

/* ---- Snapshots of the blocks ----------------------------------------------------------------- */

enum {
    GC_TILE_FULL = 10
};

/* One block, or several neighbours. */
struct gc_tile {
    bool in_use;      /* if not, all else is zero */
    bool pinned;      /* an ambiguous root points at an object here */
    bool large;       /* holds a large object, or a part of one */
    uint8_t fullness; /* the nearest tenth that objects take, dead ones too until they are freed */
    uint8_t age;      /* the pauses that its oldest block has been in use through, up to 255 */
};

struct gc_snapshot {
    size_t tile_count, blocks_per_tile;
    size_t block_bytes, block_count, used_blocks;
};

/* Describes the heap in address order, in at most `most_tiles` tiles. It
 * reads every object's first word, and neither allocates nor collects. */
struct gc_snapshot gc_snapshot_blocks(struct gc_mutator *mutator, struct gc_tile *tiles,
                                      size_t most_tiles);

/* ---- Logs and traces ------------------------------------------------------------------------- */

struct gc_log;

enum gc_log_format {
    GC_LOG_JSON_LINES,
    GC_LOG_TRACE_EVENTS, /* for Perfetto */
};

/* A field left zero is left out. The strings are read only by gc_open_log(); any bytes will do. */
struct gc_log_config {
    enum gc_log_format format;
    int descriptor; /* stays the client's to close */
    bool maps;      /* of the blocks, in JSON Lines */
    const char *version;
    const char *program;
    const char *const *arguments; /* ends with NULL */
    /* Hears the `errno` of the first failure to write. Nothing is written after that. */
    void (*on_failure)(int error, void *context);
    void *context;
};

enum gc_outcome {
    GC_OUTCOME_OK,
    GC_OUTCOME_ERROR,
    GC_OUTCOME_OUT_OF_MEMORY,
    GC_OUTCOME_INTERRUPTED,
    GC_OUTCOME_TIMEOUT,
};

/* Writes the opening, with the options as they are now, and then each event as it happens. */
enum gc_status gc_open_log(struct gc_mutator *mutator, const struct gc_log_config *config,
                           struct gc_log **opened);

/* Is given the text of one event and the config's `context`, and returns 0 or an `errno`. It must
 * not use the heap. */
typedef int gc_log_sink(const char *bytes, size_t size, void *context);

/* Like gc_open_log(), but the text goes to `sink` and not to the descriptor. */
enum gc_status gc_open_log_with_sink(struct gc_mutator *mutator, const struct gc_log_config *config,
                                     gc_log_sink *sink, struct gc_log **opened);

/* Writes the end and frees the log, before or after gc_destroy(). Returns whether all was written.
 * `status` is the client's exit status. */
bool gc_close_log(struct gc_log *log, enum gc_outcome outcome, int status);

/* For a signal handler on the heap's thread that goes on to end the process, even within a pause.
 * Writes the end, but neither allocates, frees, nor reports a failure. */
void gc_abandon_log(struct gc_log *log, enum gc_outcome outcome, int status);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
