/* tests/cli/compare_terminal_test.c: `midden compare` at a terminal. */
#include "tests/cli/terminal.h"
#include "tests/run_cases.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static struct terminal terminal;

START_TEST(a_bar_shows_the_progress_and_control_c_keeps_the_results)
{
    setenv("TERM", "xterm", 1);
    const char *const endless_under_copy = "(let on () (when (eq? (gc-algorithm) 'copy) (on)))";
    terminal_start_with(&terminal,
                        (const char *const[]){"midden", "compare", "--gc=immix,copy", "--runs=1",
                                              "--csv=kept.csv", "-e", endless_under_copy, NULL});
    terminal_expect(&terminal, "1/2");
    terminal_expect(&terminal, "copy, grow, run 1");
    terminal_type(&terminal, "\x03");
    terminal_expect(&terminal, " 1 immix ");
    terminal_expect(&terminal, "Interrupted: these are the results so far.");
    const int status = terminal_wait(&terminal);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT);
    ck_assert_int_eq(access("kept.csv", R_OK), 0);
}
END_TEST

/* The terminal sends Ctrl-C to its foreground process group, which the shell leads. */
START_TEST(a_command_with_a_timeout_stays_in_reach_of_control_c)
{
    const pid_t shell = fork();
    if (shell == 0) {
        setpgid(0, 0);
        signal(SIGINT, SIG_DFL);
        execl("/bin/sh", "sh", "-c",
              "\"$MIDDEN\" compare --commands --gc=copy --runs=1 --timeout=50 --midden=\"$MIDDEN\" "
              "-e '(open-output-file \"ready\") (let on () (on))' </dev/null >jobs && . ./jobs; :",
              NULL);
        _exit(1);
    }
    while (access("ready", F_OK) != 0)
        usleep(1000);
    ck_assert_int_eq(kill(-shell, SIGINT), 0);
    char outcome[64] = "";
    while (!outcome[0]) {
        FILE *found = popen("grep -oh '\"outcome\":\"[a-z]*' ./*.log", "r");
        if (!fgets(outcome, sizeof outcome, found))
            usleep(10000);
        pclose(found);
    }
    ck_assert_str_eq(outcome, "\"outcome\":\"interrupted\n");
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 60);
    tcase_add_test(tests, a_bar_shows_the_progress_and_control_c_keeps_the_results);
    tcase_add_test(tests, a_command_with_a_timeout_stays_in_reach_of_control_c);
    return run_cases("compare at a terminal", tests);
}
