#include "lisp/lab/log_reader.h"

#include "lisp/cli/size.h"

#include <math.h>

json_t *new_run(void)
{
    return json_pack("{ss si ss ss sb ss sf sf si s[] s[]}", "collector", "", "heap", 0,
                     "heap_label", "", "name", "", "timed", true, "outcome", "cut-short", "seconds",
                     0.0, "gc_seconds", 0.0, "collections", 0, "pauses", "log");
}

static json_t *start_run(const json_t *line)
{
    json_t *const run = new_run();
    const double heap = amount_at(line, "fixed_heap");
    set_text(run, "collector", text_at(line, "collector"));
    set_count(run, "heap", heap);
    set_text(run, "heap_label", heap > 0 ? format_size((uint64_t)heap).text : "grow");
    set_count(run, "log_version", amount_at(line, "version"));
    static const char *const shared[] = {"midden", "program", "arguments", "max_heap", "machine"};
    for (size_t i = 0; i < COUNT_OF(shared); i++)
        copy_member(run, line, shared[i]);
    json_object_set(run, "gc_options", json_object_get(line, "options"));
    return run;
}

/* A collection in which `copy` left blocks in place for want of room, or slid, is no copying one.
 */
static void count_collection(json_t *run, const json_t *line)
{
    set_count(run, "collections", amount_at(run, "collections") + 1);
    const json_t *const figures = json_object_get(line, "figures");
    if (amount_at(figures, "stranded-blocks") > 0 ||
        (json_object_get(figures, "stranded-blocks") && text_is(line, "kind", "last-resort")))
        set_count(run, "without_room", amount_at(run, "without_room") + 1);
}

static void add_pause(json_t *run, const json_t *line)
{
    const double seconds = amount_at(line, "seconds");
    json_array_append_new(json_object_get(run, "pauses"), json_real(seconds));
    set_real(run, "gc_seconds", amount_at(run, "gc_seconds") + seconds);
    set_real(run, "seconds", fmax(amount_at(run, "seconds"), amount_at(line, "start") + seconds));
    if (text_is(line, "event", "collection"))
        count_collection(run, line);
    if (json_object_get(line, "map"))
        json_object_set_new(run, "has_maps", json_true());
}

static void end_run(json_t *run, const json_t *line)
{
    static const char *const shared[] = {"outcome", "seconds", "status", "allocated",
                                         "peak_resident"};
    if (!json_is_number(json_object_get(line, "seconds")))
        return;
    for (size_t i = 0; i < COUNT_OF(shared); i++)
        copy_member(run, line, shared[i]);
}

static bool is_blank(const char *start, const char *end)
{
    return start + strspn(start, " \t\r") >= end;
}

json_t *read_log(const struct bytes *text, struct log_reading *reading)
{
    json_t *const runs = json_array(), *run = NULL;
    for (size_t at = 0; at < text->length;) {
        const char *const start = text->data + at;
        const char *const newline = memchr(start, '\n', text->length - at);
        const size_t length = newline ? (size_t)(newline - start) : text->length - at;
        at += length + 1;
        json_t *const line = json_loadb(start, length, 0, NULL);
        if (text_is(line, "event", "start") && text_is(line, "format", LOG_FORMAT)) {
            run = start_run(line);
            json_array_append_new(runs, run);
        }
        if (!run || !json_is_object(line))
            reading->damaged_lines += newline && !is_blank(start, newline);
        else if (text_is(line, "event", "collection") || text_is(line, "event", "switch"))
            add_pause(run, line);
        else if (text_is(line, "event", "end"))
            end_run(run, line);
        if (run && json_is_object(line) && reading->keeps_lines)
            json_array_append(json_object_get(run, "log"), line);
        json_decref(line);
    }
    return runs;
}
