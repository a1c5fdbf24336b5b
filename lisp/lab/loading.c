#include "lisp/lab/loading.h"

#include "lisp/lab/bytes.h"
#include "lisp/lab/log_reader.h"
#include "lisp/lab/messages.h"
#include "lisp/lab/results.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <uniconv.h>
#include <unistd.h>

enum {
    LOG_VERSION = 1
};

static bool starts_with(const struct bytes *text, const char *start)
{
    return strncmp(text->data, start, strlen(start)) == 0;
}

/* Editors and shells of other systems add a byte-order mark, or turn the text into UTF-16. */
static void decode(struct bytes *text)
{
    if (starts_with(text, "\xff\xfe") || starts_with(text, "\xfe\xff")) {
        size_t length = 0;
        uint8_t *const decoded = u8_conv_from_encoding("UTF-16", iconveh_question_mark, text->data,
                                                       text->length, NULL, NULL, &length);
        if (decoded) {
            text->length = 0;
            add_bytes(text, (const char *)decoded, length);
        }
        free(decoded);
    }
    if (starts_with(text, "\xef\xbb\xbf"))
        memset(text->data, ' ', 3);
}

static struct bytes read_text(const char *path)
{
    struct bytes text = {0};
    const int descriptor =
        strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0 || !read_all(&text, descriptor))
        give_up("cannot read \"%s\": %s", path, strerror(errno));
    close(descriptor);
    decode(&text);
    return text;
}

static void check_version(const char *path, double version, int known)
{
    if (version > known)
        give_up("\"%s\" is in version %g of its format, and this midden reads up to version %d; "
                "use a newer midden",
                path, version, known);
    if (version < 1)
        give_up("\"%s\" is damaged: it does not give the version of its format", path);
}

static void load_results(json_t *results, const json_t *saved, const char *path)
{
    check_version(path, amount_at(saved, "version"), RESULTS_VERSION);
    const json_t *const runs = json_object_get(saved, "runs");
    if (!json_is_array(runs))
        give_up("\"%s\" is damaged: it has no list of runs", path);
    FOR_EACH (run, runs) {
        if (!text_at(run, "collector")[0] || !text_at(run, "outcome")[0] ||
            !json_is_number(json_object_get(run, "seconds")))
            give_up("\"%s\" is damaged: run %zu lacks its collector, outcome or seconds", path,
                    run_index + 1);
        json_array_append(json_object_get(results, "runs"), run);
    }
    const json_t *const remarks = json_object_get(saved, "remarks");
    FOR_EACH (remark, remarks)
        if (json_is_string(remark))
            add_remark(results, formatted("%s", json_string_value(remark)));
    static const char *const settings[] = {"program", "arguments", "options", "least_heap",
                                           "timeout"};
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        copy_member(results, saved, settings[i]);
    if (json_is_true(json_object_get(saved, "interrupted")))
        copy_member(results, saved, "interrupted");
}

/* A kill may come before the first line is whole. */
static bool is_start_of_log(const struct bytes *text)
{
    static const char start[] = "{\"event\":\"start\"";
    const size_t length = text->length < sizeof start - 1 ? text->length : sizeof start - 1;
    return memcmp(text->data, start, length) == 0 && !strchr(text->data, '\n');
}

static void explain_lack_of_runs(json_t *results, const struct bytes *text, const char *path)
{
    if (is_start_of_log(text)) {
        warn_user("\"%s\" ends before its first line does, and is left out", path);
        add_remark(results, formatted("\"%s\" was cut short before its first line ended.", path));
    } else if (strstr(text->data, "\"midden-gc-trace\"")) {
        give_up("\"%s\" is a trace for Perfetto; report reads what --gc-log writes", path);
    } else if (strstr(text->data, "\"" RESULTS_FORMAT "\"")) {
        give_up("\"%s\" is damaged: the results in it are not whole JSON in UTF-8", path);
    } else if (strstr(text->data, "\"" LOG_FORMAT "\"")) {
        give_up("\"%s\" is damaged: a log has one JSON object on each line, in UTF-8", path);
    } else {
        give_up("\"%s\" is neither a log of --gc-log nor results of --json", path);
    }
}

static void load_log(json_t *results, const struct bytes *text, const char *path, bool keeps_logs)
{
    struct log_reading reading = {.keeps_lines = keeps_logs};
    json_t *const runs = read_log(text, &reading);
    if (json_array_size(runs) == 0)
        explain_lack_of_runs(results, text, path);
    FOR_EACH (run, runs) {
        check_version(path, amount_at(run, "log_version"), LOG_VERSION);
        if (!text_at(run, "collector")[0])
            give_up("\"%s\" is damaged: it names no collector", path);
        set_text(run, "name", path);
    }
    if (reading.damaged_lines > 0)
        add_remark(results, formatted("Lines of \"%s\" that are no part of a log were passed over: "
                                      "%zu. If they were pauses, its figures are too low.",
                                      path, reading.damaged_lines));
    json_array_extend(json_object_get(results, "runs"), runs);
    json_decref(runs);
}

void load_file(json_t *results, const char *path, bool keeps_logs)
{
    struct bytes text = read_text(path);
    json_t *const whole = json_loadb(text.data, text.length, 0, NULL);
    if (text_is(whole, "format", RESULTS_FORMAT))
        load_results(results, whole, path);
    else
        load_log(results, &text, path, keeps_logs);
    json_decref(whole);
    free(text.data);
}
