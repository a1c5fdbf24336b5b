/* What --gc-log and --gc-trace write, read back by a JSON parser that is not ours. */
#include "tests/run_cases.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define SWITCHING "(gc) (gc-set-algorithm 'copy) (gc-collect)"
#define AWKWARD "a\"b\\c\n\001é"

/* The argument ends in a byte that is not UTF-8. Returns the exit status. */
static int run(const char *option, const char *program)
{
    FILE *file = fopen("p.scm", "w");
    ck_assert(file && fputs(program, file) >= 0 && fclose(file) == 0);
    const char *midden = getenv("MIDDEN");
    ck_assert_ptr_nonnull(midden);
    const pid_t child = fork();
    if (child == 0) {
        execl(midden, midden, "--gc=mark-sweep", "--heap=2M", option, "p.scm", AWKWARD "\xff",
              NULL);
        _exit(1);
    }
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return WEXITSTATUS(status);
}

static json_t *read_lines(const char *path)
{
    json_t *lines = json_array();
    FILE *file = fopen(path, "r");
    ck_assert_ptr_nonnull(file);
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, file) > 0;) {
        json_error_t error;
        ck_assert_msg(json_array_append_new(lines, json_loads(line, 0, &error)) == 0, "%s",
                      error.text);
    }
    free(line);
    fclose(file);
    return lines;
}

static const char *text(const json_t *object, const char *key)
{
    const char *found = json_string_value(json_object_get(object, key));
    ck_assert_msg(found, "no text for %s", key);
    return found;
}

static double amount(const json_t *object, const char *key)
{
    ck_assert_msg(json_is_number(json_object_get(object, key)), "no number for %s", key);
    return json_number_value(json_object_get(object, key));
}

START_TEST(the_log_has_a_line_for_each_pause)
{
    ck_assert_int_eq(run("--gc-log=log", SWITCHING), 0);
    json_t *lines = read_lines("log");
    const char *const events[] = {"start", "collection", "switch", "collection", "end"};
    ck_assert_uint_eq(json_array_size(lines), 5);
    for (size_t i = 0; i < 5; i++)
        ck_assert_str_eq(text(json_array_get(lines, i), "event"), events[i]);

    const json_t *start = json_array_get(lines, 0);
    ck_assert_str_eq(text(start, "format"), "midden-gc-log");
    ck_assert_double_eq(amount(start, "version"), 1);
    ck_assert_double_eq(amount(start, "fixed_heap"), 2 << 20);
    ck_assert_str_eq(json_string_value(json_array_get(json_object_get(start, "arguments"), 0)),
                     AWKWARD "\xef\xbf\xbd");
    ck_assert_str_eq(text(json_array_get(lines, 2), "from"), "mark-sweep");

    const json_t *copying = json_array_get(lines, 3);
    ck_assert_str_eq(text(copying, "collector"), "copy");
    ck_assert_double_gt(amount(copying, "moved"), 0);
    ck_assert_uint_eq(strlen(text(json_object_get(copying, "map"), "fullness")), 64);
    const char *phase;
    json_t *seconds;
    double sum = 0;
    json_object_foreach(json_object_get(copying, "phases"), phase, seconds) sum +=
        json_number_value(seconds);
    ck_assert_double_eq_tol(sum, amount(copying, "seconds"), 1e-10);
    json_decref(lines);
}
END_TEST

static const struct {
    const char *program, *outcome;
    int status;
} endings[] = {
    {"1", "ok", 0},
    {"(exit 3)", "error", 3},
    {"(car 1)", "error", 70},
    {"(let more ((all '())) (more (cons all all)))", "out-of-memory", 70},
};

START_TEST(the_last_line_says_how_the_program_ended)
{
    ck_assert_int_eq(run("--gc-log=log", endings[_i].program), endings[_i].status);
    json_t *lines = read_lines("log");
    const json_t *end = json_array_get(lines, json_array_size(lines) - 1);
    ck_assert_str_eq(text(end, "outcome"), endings[_i].outcome);
    ck_assert_double_eq(amount(end, "status"), endings[_i].status);
    json_decref(lines);
}
END_TEST

START_TEST(the_trace_nests_phases_in_pauses)
{
    ck_assert_int_eq(run("--gc-trace=trace", SWITCHING), 0);
    json_t *events = json_load_file("trace", 0, NULL);
    const char *const names[] = {"mark-sweep full", "switch to copy", "copy full"};
    size_t pauses = 0, phases = 0;
    double start = 0, end = 0;
    for (size_t i = 0; i < json_array_size(events); i++) {
        const json_t *event = json_array_get(events, i);
        if (strcmp(text(event, "ph"), "X") != 0)
            continue;
        if (json_object_get(event, "args")) {
            ck_assert_uint_lt(pauses, 3);
            ck_assert_str_eq(text(event, "name"), names[pauses]);
            pauses++;
            start = amount(event, "ts");
            end = start + amount(event, "dur");
        } else {
            phases++;
            ck_assert_double_ge(amount(event, "ts"), start);
            ck_assert_double_le(amount(event, "ts") + amount(event, "dur"), end + 1e-4);
        }
    }
    ck_assert_uint_eq(pauses, 3);
    ck_assert_uint_ge(phases, 9);
    json_decref(events);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("all");
    tcase_add_test(tests, the_log_has_a_line_for_each_pause);
    tcase_add_loop_test(tests, the_last_line_says_how_the_program_ended, 0,
                        sizeof endings / sizeof *endings);
    tcase_add_test(tests, the_trace_nests_phases_in_pauses);
    return run_cases("log writing", tests);
}
