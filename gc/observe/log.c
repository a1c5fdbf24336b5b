#include "gc/observe/log.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "gc/base/control_groups.h"
#include "gc/base/system.h"
#include "gc/heap/heap.h"

enum {
    MOST_END_BYTES = 2048
};

/* ---- The machine ----------------------------------------------------------------------------- */

static void log_machine(struct gc_json *json)
{
    struct utsname names = {.sysname = ""};
    (void)uname(&names);
    char system[sizeof names];
    snprintf(system, sizeof system, "%s %s %s", names.sysname, names.release, names.machine);
    const struct gc_system_field cpu = gc_processor_model();
    gc_json_open(json, "machine", '{');
    gc_json_string(json, "cpu", cpu.text[0] ? cpu.text : names.machine);
    gc_json_count(json, "cores", gc_processors_at_hand());
    gc_json_count(json, "memory", gc_min(gc_installed_memory(), gc_container_memory()));
    gc_json_string(json, "system", system);
    gc_json_close(json, '}');
}

/* ---- What both formats say ------------------------------------------------------------------- */

static void log_options(struct gc_log *log)
{
    struct gc_json *json = &log->json;
    gc_json_open(json, "options", '{');
    for (size_t i = 0; i < gc_option_count(); i++) {
        const struct gc_option *option = gc_option_at(i);
        const int64_t setting = gc_get_option(log->mutator, option);
        if (option->type == GC_OPTION_BOOLEAN)
            gc_json_boolean(json, option->name, setting != 0);
        else if (option->type == GC_OPTION_CHOICE)
            gc_json_string(json, option->name, option->choices[setting]);
        else
            gc_json_integer(json, option->name, setting);
    }
    gc_json_close(json, '}');
}

void gc_log_run(struct gc_log *log)
{
    struct gc_json *json = &log->json;
    gc_json_string(json, "midden", log->config.version);
    gc_json_string(json, "program", log->config.program);
    gc_json_open(json, "arguments", '[');
    for (const char *const *argument = log->config.arguments; argument && *argument; argument++)
        gc_json_string(json, NULL, *argument);
    gc_json_close(json, ']');
    gc_json_string(json, "collector", gc_collector_name(gc_current_collector(log->mutator)));
    gc_json_count(json, "fixed_heap", log->mutator->heap->config.fixed_bytes);
    gc_json_count(json, "max_heap", gc_read_stats(log->mutator).max_heap_bytes);
    log_options(log);
    log_machine(json);
}

void gc_log_pause_names(struct gc_log *log, const struct gc_event *pause)
{
    struct gc_json *json = &log->json;
    gc_json_count(json, "number", pause->number);
    if (pause->from)
        gc_json_string(json, "from", gc_collector_name(pause->from));
    gc_json_string(json, "collector", gc_collector_name(pause->collector));
    gc_json_string(json, "kind", gc_event_kind_name(pause->kind));
    gc_json_string(json, "cause", gc_cause_name(pause->cause));
    gc_json_string(json, "reason", pause->reason);
}

static void log_figure(const char *name, uint64_t figure, void *json)
{
    gc_json_count(json, name, figure);
}

void gc_log_pause_counts(struct gc_log *log, const struct gc_event *pause)
{
    struct gc_json *json = &log->json;
    gc_json_count(json, "allocated", pause->allocated_bytes);
    gc_json_count(json, "before", pause->before_bytes);
    gc_json_count(json, "after", pause->after_bytes);
    gc_json_count(json, "heap", pause->heap_bytes);
    gc_json_count(json, "moved", pause->moved_objects);
    gc_json_count(json, "pinned", pause->pinned_objects);
    gc_json_open(json, "figures", '{');
    gc_each_collector_figure(log->mutator, log_figure, json);
    gc_json_close(json, '}');
}

void gc_log_choice(struct gc_log *log, const struct gc_event *decision)
{
    gc_json_string(&log->json, "collector", gc_collector_name(decision->collector));
    gc_json_string(&log->json, "choice", gc_collector_name(decision->choice));
    gc_json_string(&log->json, "reason", decision->reason);
}

void gc_log_ending(struct gc_log *log, enum gc_outcome outcome, int status)
{
    static const char *const outcomes[] = {
        [GC_OUTCOME_OK] = "ok",
        [GC_OUTCOME_ERROR] = "error",
        [GC_OUTCOME_OUT_OF_MEMORY] = "out-of-memory",
        [GC_OUTCOME_INTERRUPTED] = "interrupted",
        [GC_OUTCOME_TIMEOUT] = "timeout",
    };
    gc_json_integer(&log->json, "status", status);
    gc_json_string(&log->json, "outcome", outcomes[outcome]);
    gc_json_count(&log->json, "allocated", log->end.allocated_bytes);
    gc_json_count(&log->json, "peak_resident", gc_peak_resident_bytes());
}

/* ---- Listening ------------------------------------------------------------------------------- */

static int write_all(int descriptor, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written = write(descriptor, bytes + done, size - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno == EAGAIN)
            (void)poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

/* Writes what was gathered, and empties the buffer. Returns 0 or an `errno`. */
static int deliver(struct gc_log *log)
{
    const size_t size = log->json.size;
    log->json.size = 0;
    if (log->json.is_short_of_memory)
        return ENOMEM;
    return log->sink ? log->sink(log->json.bytes, size, log->config.context)
                     : write_all(log->config.descriptor, log->json.bytes, size);
}

static void flush(struct gc_log *log)
{
    const int error = deliver(log);
    log->has_failed = error != 0;
    if (error && log->config.on_failure)
        log->config.on_failure(error, log->config.context);
}

static void write_event(const struct gc_event *event, void *context)
{
    struct gc_log *log = context;
    if (event->kind == GC_EVENT_SHUTDOWN) {
        log->end = *event;
        log->mutator = NULL;
    } else if (!log->has_failed) {
        (gc_is_pause(event) ? log->writer->pause : log->writer->decision)(log, event);
        flush(log);
    }
}

enum gc_status gc_open_log(struct gc_mutator *mutator, const struct gc_log_config *config,
                           struct gc_log **opened)
{
    return gc_open_log_with_sink(mutator, config, NULL, opened);
}

enum gc_status gc_open_log_with_sink(struct gc_mutator *mutator, const struct gc_log_config *config,
                                     gc_log_sink *sink, struct gc_log **opened)
{
    *opened = NULL;
    struct gc_log *log = calloc(1, sizeof *log);
    if (!log || gc_add_listener(mutator, write_event, log) != GC_OK) {
        free(log);
        return GC_OUT_OF_MEMORY;
    }
    log->mutator = mutator;
    log->config = *config;
    log->sink = sink;
    log->writer =
        config->format == GC_LOG_TRACE_EVENTS ? &gc_trace_events_writer : &gc_json_lines_writer;
    log->writer->start(log);
    flush(log);
    *opened = log;
    return GC_OK;
}

bool gc_close_log(struct gc_log *log, enum gc_outcome outcome, int status)
{
    if (log->mutator) {
        log->end = gc_make_instant(log->mutator->heap, GC_EVENT_SHUTDOWN);
        gc_remove_listener(log->mutator, write_event, log);
    }
    if (!log->has_failed) {
        log->writer->end(log, outcome, status);
        flush(log);
    }
    const bool is_whole = !log->has_failed;
    free(log->json.bytes);
    free(log);
    return is_whole;
}

void gc_abandon_log(struct gc_log *log, enum gc_outcome outcome, int status)
{
    if (log->has_failed)
        return;
    if (log->mutator)
        log->end = gc_make_instant(log->mutator->heap, GC_EVENT_SHUTDOWN);
    /* The signal may have come while an event was being gathered, even inside realloc(). */
    char room[MOST_END_BYTES];
    log->json = (struct gc_json){.bytes = room, .capacity = sizeof room};
    log->writer->end(log, outcome, status);
    (void)deliver(log);
    log->json = (struct gc_json){0};
    log->has_failed = true;
}
