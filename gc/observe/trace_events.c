/* gc/observe/trace_events.c: the log in the Trace Event format, which Perfetto opens.
 *
 * It is that format's array form, whose closing bracket may be missing. A comma goes before each
 * event, not after it, so a file that was cut short lacks nothing else.
 */
#include <stdio.h>

#include "gc/observe/log.h"

enum {
    FORMAT_VERSION = 1,
    PROCESS = 1,
    THREAD = 1,
};

#define METADATA "M"
#define SLICE "X"
#define INSTANT "i"
#define COUNTER "C"

static void open_event(struct gc_json *json, const char *type, const char *name, double start)
{
    gc_json_open(json, NULL, '{');
    gc_json_string(json, "name", name);
    gc_json_string(json, "cat", "gc");
    gc_json_string(json, "ph", type);
    gc_json_count(json, "pid", PROCESS);
    gc_json_count(json, "tid", THREAD);
    gc_json_microseconds(json, "ts", gc_nanoseconds(start));
}

static void begin_event(struct gc_json *json, const char *type, const char *name, double start)
{
    gc_json_raw(json, ",\n");
    open_event(json, type, name, start);
}

static void begin_arguments(struct gc_json *json)
{
    gc_json_open(json, "args", '{');
}

static void end_arguments_and_event(struct gc_json *json)
{
    gc_json_raw(json, "}}");
}

/* Both ends are rounded, and not the length, lest a phase stick out of its pause. */
static void begin_slice(struct gc_json *json, const char *name, double start, double seconds)
{
    begin_event(json, SLICE, name, start);
    gc_json_microseconds(json, "dur", gc_nanoseconds(start + seconds) - gc_nanoseconds(start));
}

static void begin_instant(struct gc_json *json, const char *name, double start)
{
    begin_event(json, INSTANT, name, start);
    gc_json_string(json, "s", "p"); /* it concerns the whole process */
    begin_arguments(json);
}

static void write_counters(struct gc_json *json, double time, uint64_t used, uint64_t size)
{
    begin_event(json, COUNTER, "heap", time);
    begin_arguments(json);
    gc_json_count(json, "used", used);
    gc_json_count(json, "free", size > used ? size - used : 0);
    end_arguments_and_event(json);
}

static void write_start(struct gc_log *log)
{
    struct gc_json *json = &log->json;
    gc_json_raw(json, "[");
    open_event(json, METADATA, "process_name", 0);
    begin_arguments(json);
    gc_json_string(json, "name", log->config.program ? log->config.program : "midden");
    end_arguments_and_event(json);

    begin_event(json, METADATA, "thread_name", 0);
    begin_arguments(json);
    gc_json_string(json, "name", "pauses");
    end_arguments_and_event(json);

    begin_instant(json, "start", 0);
    gc_json_string(json, "format", "midden-gc-trace");
    gc_json_count(json, "version", FORMAT_VERSION);
    gc_log_run(log);
    end_arguments_and_event(json);
}

static void write_pause(struct gc_log *log, const struct gc_event *pause)
{
    struct gc_json *json = &log->json;
    const char *collector = gc_collector_name(pause->collector);
    char name[80];
    if (pause->kind == GC_EVENT_SWITCH)
        snprintf(name, sizeof name, "switch to %s", collector);
    else
        snprintf(name, sizeof name, "%s %s", collector, gc_event_kind_name(pause->kind));
    write_counters(json, pause->start, pause->before_bytes, pause->heap_bytes);
    begin_slice(json, name, pause->start, pause->seconds);
    begin_arguments(json);
    gc_log_pause_names(log, pause);
    gc_log_pause_counts(log, pause);
    end_arguments_and_event(json);
    for (const struct gc_span *span = pause->spans; span < pause->spans + pause->span_count;
         span++) {
        begin_slice(json, gc_phase_name(span->phase), span->start, span->seconds);
        gc_json_close(json, '}');
    }
    write_counters(json, pause->start + pause->seconds, pause->after_bytes, pause->heap_bytes);
}

static void write_decision(struct gc_log *log, const struct gc_event *decision)
{
    begin_instant(&log->json, "decision", decision->start);
    gc_log_choice(log, decision);
    end_arguments_and_event(&log->json);
}

static void write_end(struct gc_log *log, enum gc_outcome outcome, int status)
{
    write_counters(&log->json, log->end.start, log->end.after_bytes, log->end.heap_bytes);
    begin_instant(&log->json, "end", log->end.start);
    gc_log_ending(log, outcome, status);
    end_arguments_and_event(&log->json);
    gc_json_raw(&log->json, "]\n");
}

const struct gc_log_writer gc_trace_events_writer = {write_start, write_pause, write_decision,
                                                     write_end};
