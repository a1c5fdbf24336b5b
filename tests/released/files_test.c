/* tests/released/files_test.c: what the release stored opens whole, and what is written today has
 * every key that the release wrote. */
#include "tests/cli/prompt.h"
#include "tests/run_cases.h"

#include <jansson.h>
#include <stdio.h>

enum likeness {
    SAME_VALUES,
    SAME_TYPES,
};

/* Commands find the release's files in the folder `old`. */
static void shell(const char *command)
{
    ck_assert_msg(system(command) == 0, "failed: %s", command);
}

static void enter_folder(void)
{
    enter_new_home();
    shell("cp -r \"$TESTS/released/0.1.0\" old");
}

static json_t *load(const char *path)
{
    json_error_t error;
    json_t *json = json_load_file(path, JSON_REJECT_DUPLICATES, &error);
    ck_assert_msg(json, "%s: %s", path, error.text);
    return json;
}

static json_t *load_lines(const char *path)
{
    FILE *file = fopen(path, "r");
    ck_assert(file);
    json_t *lines = json_array(), *line;
    while ((line = json_loadf(file, JSON_DISABLE_EOF_CHECK, NULL)))
        json_array_append_new(lines, line);
    ck_assert(feof(file));
    fclose(file);
    return lines;
}

static bool has_text(const json_t *object, const char *key, const char *text)
{
    const char *found = json_string_value(json_object_get(object, key));
    return found && strcmp(found, text) == 0;
}

static double number_at(const json_t *object, const char *key)
{
    ck_assert_msg(json_is_number(json_object_get(object, key)), "%s is no number", key);
    return json_number_value(json_object_get(object, key));
}

/* `new` may have further keys. For SAME_TYPES, the first element stands for its array. */
static void expect_within(json_t *old, json_t *new, enum likeness likeness, const char *name)
{
    ck_assert_msg(new, "%s is lost", name);
    const bool are_numbers = json_is_number(old) && json_is_number(new);
    const bool are_booleans = json_is_boolean(old) && json_is_boolean(new);
    ck_assert_msg(are_numbers || are_booleans || json_typeof(old) == json_typeof(new),
                  "%s has another type", name);
    const char *key;
    size_t index;
    json_t *part;
    if (json_is_object(old)) {
        json_object_foreach(old, key, part)
            expect_within(part, json_object_get(new, key), likeness, key);
    } else if (json_is_array(old) && likeness == SAME_VALUES) {
        ck_assert_msg(json_array_size(old) == json_array_size(new), "%s has another length", name);
        json_array_foreach(old, index, part)
            expect_within(part, json_array_get(new, index), likeness, name);
    } else if (json_array_size(old) > 0 && json_array_size(new) > 0) {
        expect_within(json_array_get(old, 0), json_array_get(new, 0), likeness, name);
    } else if (likeness == SAME_VALUES) {
        ck_assert_msg(are_numbers ? json_number_value(old) == json_number_value(new)
                                  : json_equal(old, new),
                      "%s has changed", name);
    }
}

/* Each record of `old` has the keys of the first one in `new` that has the same text at `key`. */
static void expect_records_like(json_t *old, json_t *new, const char *key)
{
    for (size_t i = 0; i < json_array_size(old); i++) {
        json_t *record = json_array_get(old, i);
        const char *text = json_string_value(json_object_get(record, key));
        size_t match = 0;
        while (match < json_array_size(new) && !has_text(json_array_get(new, match), key, text))
            match++;
        expect_within(record, json_array_get(new, match), SAME_TYPES, text);
    }
    json_decref(old);
    json_decref(new);
}

START_TEST(the_log_opens_whole)
{
    shell("\"$MIDDEN\" report --json=new.json old/trees.log >table && grep -q mark-split table");
    json_t *log = load_lines("old/trees.log"), *results = load("new.json");
    json_t *run = json_array_get(json_object_get(results, "runs"), 0);
    ck_assert_uint_eq(json_array_size(log), 5);
    expect_within(log, json_object_get(run, "log"), SAME_VALUES, "the log");
    ck_assert(has_text(run, "outcome", "ok") && number_at(run, "collections") == 3);
    ck_assert(number_at(run, "seconds") == number_at(json_array_get(log, 4), "seconds"));
    for (size_t i = 0; i < 3; i++)
        expect_within(json_object_get(json_array_get(log, 1 + i), "seconds"),
                      json_array_get(json_object_get(run, "pauses"), i), SAME_VALUES, "a pause");
    json_decref(log);
    json_decref(results);
}
END_TEST

static const char *const saved_results[] = {"old/results.json", "old/growing.json"};

START_TEST(results_open_whole)
{
    setenv("RESULTS", saved_results[_i], 1);
    shell("\"$MIDDEN\" report --json=new.json \"$RESULTS\" >table");
    shell("\"$MIDDEN\" report new.json | cmp - table");
    json_t *old = load(saved_results[_i]), *new = load("new.json");
    ck_assert_uint_eq(json_array_size(json_object_get(old, "runs")), 4);
    /* The sentences are worked out afresh, so their words may change. */
    ck_assert(json_array_size(json_object_get(new, "notes")) > 0);
    json_object_del(old, "notes");
    expect_within(old, new, SAME_VALUES, "the results");
    json_decref(old);
    json_decref(new);
}
END_TEST

START_TEST(the_rows_of_a_spreadsheet_keep_their_columns)
{
    shell("\"$MIDDEN\" report --csv=new.csv old/growing.json >table");
    shell("awk '{ sub(/\\r$/, \"\") } NR == FNR { old[NR] = $0; next } "
          "index($0 \",\", old[FNR] \",\") == 1 { same++ } END { exit same != 5 }' "
          "old/growing.csv new.csv");
}
END_TEST

/* Perfetto reads traces, and midden does not. This one is of the same run as the log, so each of
 * its events is held against that. */
START_TEST(the_trace_tells_what_the_log_tells)
{
    json_t *trace = load("old/trees.trace.json"), *log = load_lines("old/trees.log"), *line = NULL;
    size_t lines = 0, phases = 0;
    for (size_t i = 0; i < json_array_size(trace); i++) {
        json_t *event = json_array_get(trace, i), *arguments = json_object_get(event, "args");
        const char *name = json_string_value(json_object_get(event, "name"));
        if (has_text(event, "ph", "M")) {
            ck_assert(has_text(arguments, "name", i == 0 ? "trees.scm" : "pauses"));
        } else if (has_text(event, "ph", "C")) {
            ck_assert(number_at(arguments, "used") + number_at(arguments, "free") == 4 << 20);
        } else if (arguments) {
            line = json_array_get(log, lines++);
            ck_assert(lines > 1 || has_text(arguments, "format", "midden-gc-trace"));
            json_object_del(arguments, "format");
            expect_within(arguments, line, SAME_VALUES, name);
        } else {
            ck_assert(number_at(event, "dur") / 1e6 <=
                      number_at(json_object_get(line, "phases"), name) + 1e-8);
            phases++;
        }
    }
    ck_assert(lines == json_array_size(log) && phases >= 3 * 6);
    json_decref(trace);
    json_decref(log);
}
END_TEST

START_TEST(todays_logs_and_traces_have_the_keys_of_the_release)
{
    shell("\"$MIDDEN\" --gc=mark-split --heap=4M --gc-log=new.log --gc-trace=new.json "
          "old/trees.scm");
    expect_records_like(load_lines("old/trees.log"), load_lines("new.log"), "event");
    expect_records_like(load("old/trees.trace.json"), load("new.json"), "name");
}
END_TEST

START_TEST(todays_results_have_the_keys_of_the_release)
{
    shell("\"$MIDDEN\" compare --midden=\"$MIDDEN\" --gc=copy,rc-immix --heap=4M --runs=2 "
          "--json=new.json old/trees.scm >table");
    json_t *old = load("old/results.json"), *new = load("new.json");
    expect_within(old, new, SAME_TYPES, "the results");
    json_decref(old);
    json_decref(new);
}
END_TEST

/* Running an entry appends it, so the oldest one is always three steps up. */
START_TEST(every_entry_of_the_history_comes_back)
{
    static struct terminal repl;
    shell("mkdir midden && cp old/history midden");
    start(&repl, NULL);
    enter(&repl, UP UP UP, "");
    enter(&repl, UP UP UP, "a\b\r\n");
    enter(&repl, UP UP UP, " = 1522756\r\n");
    leave(&repl);
    shell("{ cat old/history; tail -n 3 old/history; } | cmp - midden/history");
}
END_TEST

START_TEST(the_history_is_found_below_the_home_folder)
{
    static struct terminal repl;
    unsetenv("XDG_STATE_HOME");
    shell("mkdir -p .local/state/midden && cp old/history .local/state/midden");
    start(&repl, NULL);
    enter(&repl, UP, " = 1522756\r\n");
    leave(&repl);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("files");
    tcase_set_timeout(tests, 60);
    tcase_add_checked_fixture(tests, enter_folder, NULL);
    tcase_add_test(tests, the_log_opens_whole);
    tcase_add_loop_test(tests, results_open_whole, 0, 2);
    tcase_add_test(tests, the_rows_of_a_spreadsheet_keep_their_columns);
    tcase_add_test(tests, the_trace_tells_what_the_log_tells);
    tcase_add_test(tests, todays_logs_and_traces_have_the_keys_of_the_release);
    tcase_add_test(tests, todays_results_have_the_keys_of_the_release);
    tcase_add_test(tests, every_entry_of_the_history_comes_back);
    tcase_add_test(tests, the_history_is_found_below_the_home_folder);
    return run_cases("released files", tests);
}
