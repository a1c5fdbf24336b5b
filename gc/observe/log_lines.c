/* gc/observe/log_lines.c: the log as JSON Lines; docs/log.md defines the format. */
#include "gc/observe/log.h"

enum {
    FORMAT_VERSION = 1,
    OLDEST_AGE_SHOWN = 9,

    /* The pauses from one map to the next double after this many maps. */
    MAPS_PER_DOUBLING = 32,
    /* A map reads every object. Beyond an allowance, maps may read this part of all allocation. */
    SURVEY_ALLOWANCE_BYTES = 256 * 1024 * 1024,
    SURVEY_FRACTION = 2,
};

static void begin_line(struct gc_json *json, const char *event)
{
    gc_json_open(json, NULL, '{');
    gc_json_string(json, "event", event);
}

static void end_line(struct gc_json *json)
{
    gc_json_raw(json, "}\n");
}

/* ---- Maps ------------------------------------------------------------------------------------ */

static char show_fullness(struct gc_tile tile)
{
    return ".0123456789a"[tile.in_use + tile.fullness];
}

static char show_age(struct gc_tile tile)
{
    return ".0123456789"[tile.in_use + (tile.age < OLDEST_AGE_SHOWN ? tile.age : OLDEST_AGE_SHOWN)];
}

static char show_flags(struct gc_tile tile)
{
    return ".pLP"[tile.pinned + 2 * tile.large];
}

static void write_row(struct gc_log *log, const char *key, size_t count,
                      char (*show)(struct gc_tile tile))
{
    struct gc_log_maps *maps = &log->maps;
    for (size_t i = 0; i < count; i++)
        maps->row[i] = show(maps->tiles[i]);
    maps->row[count] = '\0';
    gc_json_string(&log->json, key, maps->row);
}

static void write_map_if_due(struct gc_log *log, const struct gc_event *pause)
{
    struct gc_log_maps *maps = &log->maps;
    if (pause->number < maps->next_pause ||
        maps->surveyed_bytes > SURVEY_ALLOWANCE_BYTES + pause->allocated_bytes / SURVEY_FRACTION)
        return;
    maps->next_pause = pause->number + ((uint64_t)1 << ++maps->count / MAPS_PER_DOUBLING);
    maps->surveyed_bytes += pause->after_bytes;

    const struct gc_snapshot snapshot = gc_snapshot_blocks(log->mutator, maps->tiles, GC_LOG_TILES);
    gc_json_open(&log->json, "map", '{');
    gc_json_count(&log->json, "blocks_per_cell", snapshot.blocks_per_tile);
    write_row(log, "fullness", snapshot.tile_count, show_fullness);
    write_row(log, "age", snapshot.tile_count, show_age);
    write_row(log, "flags", snapshot.tile_count, show_flags);
    gc_json_close(&log->json, '}');
}

/* ---- Lines ----------------------------------------------------------------------------------- */

static void write_start(struct gc_log *log)
{
    begin_line(&log->json, "start");
    gc_json_string(&log->json, "format", "midden-gc-log");
    gc_json_count(&log->json, "version", FORMAT_VERSION);
    gc_log_run(log);
    end_line(&log->json);
}

/* The pause's length is summed from the rounded phases, so that the two agree to the digit. */
static void write_times(struct gc_json *json, const struct gc_event *pause)
{
    uint64_t total = 0;
    for (size_t phase = 0; phase < GC_PHASE_LIMIT; phase++)
        total += gc_nanoseconds(pause->phase_seconds[phase]);
    gc_json_seconds(json, "start", gc_nanoseconds(pause->start));
    gc_json_seconds(json, "seconds", total);
    gc_json_open(json, "phases", '{');
    for (size_t phase = 0; phase < GC_PHASE_LIMIT; phase++)
        if (pause->phase_seconds[phase] > 0)
            gc_json_seconds(json, gc_phase_name((enum gc_phase)phase),
                            gc_nanoseconds(pause->phase_seconds[phase]));
    gc_json_close(json, '}');
}

static void write_pause(struct gc_log *log, const struct gc_event *pause)
{
    begin_line(&log->json, pause->kind == GC_EVENT_SWITCH ? "switch" : "collection");
    gc_log_pause_names(log, pause);
    write_times(&log->json, pause);
    gc_log_pause_counts(log, pause);
    if (log->config.maps)
        write_map_if_due(log, pause);
    end_line(&log->json);
}

static void write_decision(struct gc_log *log, const struct gc_event *decision)
{
    begin_line(&log->json, "decision");
    gc_json_seconds(&log->json, "start", gc_nanoseconds(decision->start));
    gc_log_choice(log, decision);
    end_line(&log->json);
}

static void write_end(struct gc_log *log, enum gc_outcome outcome, int status)
{
    begin_line(&log->json, "end");
    gc_json_seconds(&log->json, "seconds", gc_nanoseconds(log->end.start));
    gc_log_ending(log, outcome, status);
    end_line(&log->json);
}

const struct gc_log_writer gc_json_lines_writer = {write_start, write_pause, write_decision,
                                                   write_end};
