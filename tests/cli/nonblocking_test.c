/* Every stream of midden's may have been set not to block. It must then wait, and lose nothing. */
#include "tests/run_cases.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const struct {
    const char *arguments; /* for a shell, in which descriptor 9 is the pipe */
    int status;
    const char *text; /* near the end of what is written */
} writers[] = {
    {"--help >&9", 0, "uncaught error"},
    {"--version >&9", 0, "Chart.js"},
    {"--no-such-option 2>&9", 2, "midden: "},
    {"--gc-stats p.scm 2>&9", 0, "max-pause-seconds"},
    {"-p 12345 >&9", 0, "12345"},
    {"-e '(car 1)' 2>&9", 70, "expected a pair"},
    {"--gc-log=- p.scm >&9", 0, "\"end\""},
    {"--gc-trace=/dev/fd/9 p.scm", 0, "\"end\""},
    {"compare --help >&9", 0, "could not be written"},
    {"compare --commands --gc=copy --runs=200 p.scm >&9", 0, "-200.log"},
    {"report run.log >&9", 0, "copy"},
    {"report run.log --html=- >&9 2>/dev/null", 0, "</html>"},
    {"report run.log --csv=- 2>&9 >/dev/null", 0, "copy"},
    {"report missing.log 2>&9", 2, "missing.log"},
};

static const struct {
    const char *arguments, *file;
} readers[] = {
    {"report - <&9 >/dev/null", "run.log"},
    {"<&9", "p.scm"},
    {"-e '(exit (eqv? (read) 1))' <&9", "p.scm"},
};

static pid_t start(const char *arguments, int end)
{
    char command[256];
    snprintf(command, sizeof command, "exec \"$MIDDEN\" </dev/null %s", arguments);
    const pid_t child = fork();
    if (child == 0) {
        dup2(end, 9);
        execl("/bin/sh", "sh", "-c", command, NULL);
        _exit(1);
    }
    return child;
}

static int status_of(pid_t child)
{
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void wait_until_asleep_or_ended(pid_t child)
{
    char path[32], line[512];
    snprintf(path, sizeof path, "/proc/%d/stat", (int)child);
    for (;; usleep(1000)) {
        FILE *file = fopen(path, "r");
        ck_assert(file && fgets(line, sizeof line, file));
        fclose(file);
        if (strchr("SZ", strrchr(line, ')')[2]))
            return;
    }
}

static void make_files(void)
{
    FILE *file = fopen("p.scm", "w");
    ck_assert(file && fputs("1\n", file) >= 0 && fclose(file) == 0);
    ck_assert_int_eq(status_of(start("--gc=copy --gc-log=run.log p.scm", STDIN_FILENO)), 0);
}

START_TEST(a_full_pipe_is_waited_for)
{
    static char text[1 << 21];
    int ends[2];
    ck_assert_int_eq(pipe2(ends, O_CLOEXEC), 0);
    fcntl(ends[1], F_SETFL, O_NONBLOCK);
    memset(text, ' ', 4096);
    while (write(ends[1], text, 4096) > 0)
        continue;
    const pid_t child = start(writers[_i].arguments, ends[1]);
    close(ends[1]);
    wait_until_asleep_or_ended(child);
    size_t size = 0;
    for (ssize_t got; (got = read(ends[0], text + size, sizeof text - 1 - size)) > 0;)
        size += (size_t)got;
    text[size] = '\0';
    ck_assert_msg(strstr(text, writers[_i].text), "%s", writers[_i].arguments);
    ck_assert_int_eq(status_of(child), writers[_i].status);
}
END_TEST

START_TEST(an_empty_pipe_is_waited_for)
{
    char text[4096];
    int ends[2];
    ck_assert_int_eq(pipe2(ends, O_CLOEXEC), 0);
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    const pid_t child = start(readers[_i].arguments, ends[0]);
    wait_until_asleep_or_ended(child);
    const int file = open(readers[_i].file, O_RDONLY);
    for (ssize_t got; (got = read(file, text, sizeof text)) > 0;)
        ck_assert_int_eq(write(ends[1], text, (size_t)got), got);
    close(ends[1]);
    ck_assert_msg(status_of(child) == 0, "%s", readers[_i].arguments);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 60);
    tcase_add_checked_fixture(tests, make_files, NULL);
    tcase_add_loop_test(tests, a_full_pipe_is_waited_for, 0, sizeof writers / sizeof *writers);
    tcase_add_loop_test(tests, an_empty_pipe_is_waited_for, 0, sizeof readers / sizeof *readers);
    return run_cases("streams that do not block", tests);
}
