/* tests/cli/repl_test.c: the REPL, typed at through a pseudo-terminal. */
#include "tests/cli/prompt.h"

#include "tests/run_cases.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static struct terminal repl, other;

static const char *read_history(void)
{
    static char text[1024];
    FILE *file = fopen("midden/history", "r");
    ck_assert_ptr_nonnull(file);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

static void write_history(const char *text)
{
    mkdir("midden", S_IRWXU);
    FILE *file = fopen("midden/history", "w");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

START_TEST(collectors_are_switched_at_the_prompt)
{
    start(&repl, NULL);
    enter(&repl, "(define squares (map (lambda (n) (expt n 100)) '(1 2 3)))", "");
    enter(&repl, "(gc-set-algorithm 'mark-split)", " = auto\r\n");
    enter(&repl, "(gc-set-algorithm 'rc-immix)", " = mark-split\r\n");
    enter(&repl, "(length squares)", " = 3\r\n");
    leave(&repl);
}
END_TEST

START_TEST(results_and_the_prompt_start_their_own_lines)
{
    start(&repl, NULL);
    enter(&repl, "(values 1 \"two\")", "\n$1 = 1\r\n$2 = \"two\"\r\n");
    enter(&repl, "(begin (display 12) 34)", "\n12\r\n$3 = 34\r\n");
    enter(&repl, "(display 56)", "\n56\r\n");
    leave(&repl);
}
END_TEST

START_TEST(a_form_may_span_lines_and_be_pasted)
{
    start(&repl, NULL);
    enter(&repl, "(+\t100 ; a comment with (\r(string-length \"a\rb\")\r)", " = 103\r\n");
    leave(&repl);
}
END_TEST

START_TEST(editing_goes_by_characters_in_any_locale)
{
    start(&repl, NULL);
    enter(&repl, "(string->list \"λ日\")" LEFT LEFT BACKSPACE "é", " = (#\\λ #\\é)\r\n");
    leave(&repl);
}
END_TEST

START_TEST(an_error_leaves_definitions_intact_and_extents_left)
{
    start(&repl, NULL);
    enter(&repl, "(define level (make-parameter 1000))", "");
    enter(&repl, "(parameterize ((level 2)) (car 5))", "car: expected a pair, got 5");
    enter(&repl, ")", "<repl>:1:1:");
    enter(&repl, "(dynamic-wind list (lambda () (raise 1)) (lambda () (raise 22)))", ": 22");
    enter(&repl, "(level)", " = 1000\r\n");
    leave(&repl);
}
END_TEST

START_TEST(control_c_stops_a_loop)
{
    start(&repl, NULL);
    enter(&repl, "(define kept 'before)", "");
    terminal_type(&repl, "(dynamic-wind list (lambda () (display (* 111 3)) (newline) (do () (#f)))"
                         " (lambda () (set! kept 'after)))\r");
    terminal_expect(&repl, "333\r\n");
    terminal_type(&repl, CONTROL_C);
    terminal_expect(&repl, "interrupted\r\n" PROMPT);
    enter(&repl, ",backtrace", "#0 ");
    enter(&repl, "kept", " = after\r\n");
    leave(&repl);
}
END_TEST

START_TEST(control_c_drops_the_form_being_typed)
{
    start(&repl, NULL);
    terminal_type(&repl, "(list 1\r(list 2");
    terminal_expect(&repl, "list 2");
    terminal_type(&repl, CONTROL_C);
    terminal_expect(&repl, "\n" PROMPT);
    enter(&repl, "(* 6 7)", " = 42\r\n");
    leave(&repl);
}
END_TEST

START_TEST(control_c_ends_a_program_by_its_signal)
{
    terminal_start(&repl, "-e", "(display \"looping\\n\") (do () (#f))");
    terminal_expect(&repl, "looping");
    terminal_type(&repl, CONTROL_C);
    const int status = terminal_wait(&repl);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT);
}
END_TEST

START_TEST(the_repl_goes_on_after_a_full_heap)
{
    start(&repl, "--max-heap=8M");
    enter(&repl, "(define all '())", "");
    enter(&repl, "(do () (#f) (set! all (cons 0 all)))", "out of memory");
    enter(&repl, "(set! all '())", "");
    enter(&repl, "(length (make-list 100000 0))", " = 100000\r\n");
    leave(&repl);
}
END_TEST

START_TEST(a_program_can_read_from_the_terminal)
{
    start(&repl, NULL);
    terminal_type(&repl, "(begin (display (* 111 3)) (newline) (string-length (read-line)))\r");
    terminal_expect(&repl, "333\r\n");
    enter(&repl, "seven..", " = 7\r\n");
    leave(&repl);
}
END_TEST

START_TEST(exit_and_signals_restore_the_terminal)
{
    start(&repl, NULL);
    terminal_type(&repl, "(exit 5)\r");
    const int status = terminal_wait(&repl);
    ck_assert(WIFEXITED(status) && WEXITSTATUS(status) == 5 && terminal_is_restored(&repl));

    start(&other, NULL);
    ck_assert(!terminal_is_restored(&other));
    kill(other.child, SIGTERM);
    terminal_wait(&other);
    ck_assert(terminal_is_restored(&other));
}
END_TEST

START_TEST(a_form_comes_back_whole_in_the_next_run)
{
    start(&repl, NULL);
    enter(&repl, "(+ 1000\r(string-length \"\\n\"))", " = 1001\r\n");
    leave(&repl);
    start(&other, NULL);
    enter(&other, UP, " = 1001\r\n");
    leave(&other);
}
END_TEST

START_TEST(two_repls_keep_each_others_history)
{
    start(&repl, NULL);
    start(&other, NULL);
    enter(&repl, "1", "");
    enter(&other, "'(#\\a\r2)", "(#\\a 2)");
    enter(&repl, "3", "");
    leave(&other);
    leave(&repl);
    ck_assert_str_eq(read_history(), "midden history 1\n1\n'(#\\\\a\\n2)\n3\n");
}
END_TEST

START_TEST(history_of_an_unknown_version_is_left_alone)
{
    write_history("midden history 99\nsomething new\n");
    start(&repl, NULL);
    enter(&repl, "(* 6 7)", " = 42\r\n");
    leave(&repl);
    ck_assert_str_eq(read_history(), "midden history 99\nsomething new\n");
}
END_TEST

START_TEST(history_that_cannot_be_saved_still_works_within_the_run)
{
    setenv("XDG_STATE_HOME", "/dev/null/state", 1);
    start(&repl, NULL);
    enter(&repl, "(* 6 7)", " = 42\r\n");
    enter(&repl, UP, " = 42\r\n");
    leave(&repl);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("repl");
    tcase_set_timeout(tests, 60);
    tcase_add_checked_fixture(tests, enter_new_home, NULL);
    tcase_add_test(tests, collectors_are_switched_at_the_prompt);
    tcase_add_test(tests, results_and_the_prompt_start_their_own_lines);
    tcase_add_test(tests, a_form_may_span_lines_and_be_pasted);
    tcase_add_test(tests, editing_goes_by_characters_in_any_locale);
    tcase_add_test(tests, an_error_leaves_definitions_intact_and_extents_left);
    tcase_add_test(tests, control_c_stops_a_loop);
    tcase_add_test(tests, control_c_drops_the_form_being_typed);
    tcase_add_test(tests, control_c_ends_a_program_by_its_signal);
    tcase_add_test(tests, the_repl_goes_on_after_a_full_heap);
    tcase_add_test(tests, a_program_can_read_from_the_terminal);
    tcase_add_test(tests, exit_and_signals_restore_the_terminal);
    tcase_add_test(tests, a_form_comes_back_whole_in_the_next_run);
    tcase_add_test(tests, two_repls_keep_each_others_history);
    tcase_add_test(tests, history_of_an_unknown_version_is_left_alone);
    tcase_add_test(tests, history_that_cannot_be_saved_still_works_within_the_run);

    return run_cases("repl", tests);
}
