/* `midden report`: gathers runs from files, and keeps apart those that are not alike. */
#include "lisp/cli/options.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/json.h"
#include "lisp/lab/lab.h"
#include "lisp/lab/loading.h"
#include "lisp/lab/messages.h"
#include "lisp/lab/request.h"
#include "lisp/lab/results.h"

#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>

enum {
    /* Once this many lines of logs are kept, only the first log of each cell is added. */
    AMPLE_LOG_LINES = 20000
};

struct gathering {
    json_t *results;
    json_t *files_seen, *cells_seen; /* sets */
    size_t log_lines;
    bool keeps_logs;
};

/* Frees the key. */
static bool is_first_sight(json_t *seen, char *key)
{
    const bool is_first = !json_object_get(seen, key);
    json_object_set_new(seen, key, json_true());
    free(key);
    return is_first;
}

static void thin_out_log(struct gathering *gathering, json_t *run)
{
    json_t *const log = json_object_get(run, "log");
    if (is_first_sight(gathering->cells_seen, cell_key(run)) ||
        gathering->log_lines < AMPLE_LOG_LINES)
        gathering->log_lines += json_array_size(log);
    else if (json_object_get(run, "output") == NULL) /* saved results are kept whole */
        json_array_clear(log);
}

/* A file that is named twice counts once: its copy would pass for a run without noise. */
static void gather_file(struct gathering *gathering, const char *path)
{
    struct stat file;
    if (stat(path, &file) == 0 &&
        !is_first_sight(gathering->files_seen,
                        formatted("%ju %ju", (uintmax_t)file.st_dev, (uintmax_t)file.st_ino)))
        return;
    const json_t *const runs = json_object_get(gathering->results, "runs");
    const size_t first = json_array_size(runs);
    load_file(gathering->results, path, gathering->keeps_logs);
    for (size_t i = first; i < json_array_size(runs); i++)
        thin_out_log(gathering, json_array_get(runs, i));
}

static int is_named_like_log(const struct dirent *entry)
{
    const char *const suffix = strrchr(entry->d_name, '.');
    return suffix && strcmp(suffix, ".log") == 0;
}

static void gather(struct gathering *gathering, const char *path)
{
    struct dirent **entries;
    const int count = scandir(path, &entries, is_named_like_log, versionsort);
    if (count < 0) {
        gather_file(gathering, path);
        return;
    }
    if (count == 0)
        give_up("the folder \"%s\" has no files named *.log", path);
    for (int i = 0; i < count; i++) {
        char *const inner = formatted("%s/%s", path, entries[i]->d_name);
        gather_file(gathering, inner);
        free(inner);
        free(entries[i]);
    }
    free(entries);
}

/* ---- Runs that are not alike ----------------------------------------------------------------- */

/* `inner` names a member of the member `key`, or is NULL. */
static const json_t *setting_of(const json_t *run, const char *key, const char *inner)
{
    const json_t *const setting = json_object_get(run, key);
    return inner ? json_object_get(setting, inner) : setting;
}

static bool differs_among(const json_t *runs, const char *key, const char *inner)
{
    const json_t *first = NULL;
    FOR_EACH (run, runs) {
        const json_t *const setting = setting_of(run, key, inner);
        if (first && setting && !json_equal(first, setting))
            return true;
        first = first ? first : setting;
    }
    return false;
}

/* If the runs differ in a setting, it becomes part of the names of their collectors. */
static bool tell_apart_by(const json_t *runs, const char *key, const char *inner)
{
    if (!differs_among(runs, key, inner))
        return false;
    FOR_EACH (run, runs) {
        const json_t *const setting = setting_of(run, key, inner);
        if (!setting || (json_is_array(setting) && json_array_size(setting) == 0))
            continue;
        char *const text = json_is_string(setting)
                               ? formatted("%s", json_string_value(setting))
                               : need(json_dumps(setting, JSON_ENCODE_ANY | JSON_COMPACT));
        char *const name = formatted("%s %s%s%s", text_at(run, "collector"), inner ? inner : "",
                                     inner ? "=" : "", text);
        if (!json_object_get(run, "algorithm"))
            json_object_set(run, "algorithm", json_object_get(run, "collector"));
        set_text(run, "collector", name);
        free(name);
        free(text);
    }
    return true;
}

static void tell_runs_apart(json_t *results)
{
    const json_t *const runs = json_object_get(results, "runs");
    FOR_EACH (run, runs)
        json_object_set(run, "collector", json_object_get(run, "algorithm"));
    const bool programs_differ = tell_apart_by(runs, "program", NULL);
    if (tell_apart_by(runs, "arguments", NULL) || programs_differ) {
        add_note(results, formatted("The runs are of different programs or arguments, so their "
                                    "ranks do not compare the collectors alone."));
        FOR_EACH (run, runs)
            json_object_del(run, "output_digest");
    }
    bool options_differ = false;
    json_t *const gc_options = json_object_get(json_array_get(runs, 0), "gc_options");
    for (void *at = json_object_iter(gc_options); at; at = json_object_iter_next(gc_options, at))
        options_differ |= tell_apart_by(runs, "gc_options", json_object_iter_key(at));
    if (!options_differ)
        tell_apart_by(runs, "options", NULL);
}

static void describe_setting(json_t *results)
{
    const json_t *const runs = json_object_get(results, "runs");
    static const char *const shared[] = {"midden", "program", "arguments", "options", "machine"};
    for (size_t i = 0; i < COUNT_OF(shared); i++)
        copy_member(results, json_array_get(runs, 0), shared[i]);
    if (differs_among(runs, "program", NULL))
        set_text(results, "program", "Several programs");
    if (differs_among(runs, "machine", "cpu") || differs_among(runs, "machine", "cores"))
        add_note(results, formatted("The runs were made on different kinds of machine."));
    if (differs_among(runs, "midden", NULL))
        add_note(results, formatted("The runs were made by different versions of midden."));
    bool has_timed_maps = false;
    FOR_EACH (run, runs)
        has_timed_maps |= is_timed(run) && json_object_get(run, "has_maps");
    if (has_timed_maps)
        add_note(results, formatted("Total times include the making of maps; for timing, write "
                                    "logs with --gc-log-maps=off."));
}

int report_command(char *const *words)
{
    prepare_json();
    struct request request = parse_report(words);
    check_outputs(&request.outputs, request.files.items);
    struct gathering gathering = {new_results(), json_object(), json_object(),
                                  .keeps_logs = outputs_hold_logs(&request.outputs)};
    json_t *const results = gathering.results;
    for (size_t i = 0; i < request.files.count; i++)
        gather(&gathering, request.files.items[i]);
    if (json_array_size(json_object_get(results, "runs")) == 0)
        give_up("there are no runs to report on");
    tell_runs_apart(results);
    describe_setting(results);
    const int status = publish(results, &request.outputs);
    json_decref(gathering.files_seen);
    json_decref(gathering.cells_seen);
    json_decref(results);
    free_request(&request);
    /* That no run finished is a finding about the logs, and no failure to report on them. */
    return status == STATUS_INCONCLUSIVE ? EXIT_SUCCESS : status;
}
