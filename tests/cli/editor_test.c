/* tests/cli/editor_test.c: editing and results, as the window of a terminal shows them. */
#include "tests/cli/prompt.h"
#include "tests/run_cases.h"

#include <stdio.h>
#include <sys/stat.h>

static struct terminal repl;

static void press(const char *keys, const char *window)
{
    terminal_type(&repl, keys);
    terminal_expect_window(&repl, window);
}

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

START_TEST(a_form_is_indented_and_edited_as_a_whole)
{
    start(&repl, NULL);
    press("(define (f n)\r", "f n)\n    @\n");
    press("(if (< n 2)\r", "2)\n        @\n");
    press("(list \"(\" #\\(\r", "#\\(\n              @\n");
    press("n) 0))", "> {(}define (f n)\n");
    press(UP UP "\x05" LEFT BACKSPACE "9\r",
          "> (define (f n)\n    (if (< n 9)\n        (list \"(\" #\\(\n              n) 0))\n> @");
    press("(f 5)\r", "$1 = (\"(\" #\\( 5)\n> @");
    press("draft" UP UP, "5)\n> {(}define (f n)\n    (if (< n 9)\n");
    press(DOWN DOWN, "5)\n> draft@\n\n");
}
END_TEST

START_TEST(the_partner_of_a_parenthesis_is_marked_only_while_editing)
{
    start(&repl, NULL);
    press("(list '(1 \")\")", "> (list '{(}1 \")\")@\n");
    press(")\x01", "> @(list '(1 \")\"){)}\n");
    press("\r", "> (list '(1 \")\"))\n$1");
}
END_TEST

START_TEST(a_form_follows_the_size_of_the_window)
{
    start(&repl, NULL);
    press("(list 1\r2\r3\r4", "4@");
    terminal_resize(&repl, 2, 200);
    terminal_expect_window(&repl, "help.\n  3\n  4@\n");
    terminal_resize(&repl, 24, 11);
    press(" 567890 12", "help.\n> (list 1\n  2\n  3\n  4 567890\n 12@\n");
}
END_TEST

START_TEST(a_long_program_can_be_pasted)
{
    static char paste[1 << 16];
    char *end = stpcpy(paste, _i ? "\x1b[200~" : "");
    for (int i = 0; i < 1000; i++)
        end += sprintf(end, "(define (f%d x)\r\t(+ x\t%d)) ; λ\r", i, i);
    stpcpy(stpcpy(end, ",gc copy\r(list (f0 1) (f999 1) (gc-algorithm))"),
           _i ? "\x1b[201~\r" : "\r");
    start(&repl, NULL);
    terminal_type(&repl, paste);
    terminal_expect(&repl, "$1 = (1 1000 copy)");
    ck_assert_ptr_null(strstr(repl.screen, "<repl>"));
}
END_TEST

static const char *const completions[][2] = {
    {"(my-lo\t", "(my-long-name@"},
    {"(hash-table-wa\t", "(hash-table-walk@"},
    {"(string-pad-\t", "string-pad-left   string-pad-right\n> (string-pad-@"},
    {",disa\t", ",disassemble @"},
    {",gc gen\t", ",gc generational@"},
    {",load my\t", ",load my lib/@"},
    {"(open-input-file \"my lib/é\t", "\"my lib/é.scm\"@"},
    {"(import (only (scheme ca\t", "scheme case-lambda)@"},
    {"(import (own th\t", "own things)@"},
    {"(gc-set-algorithm 'sti\t", "'sticky-immix@"},
    {"(gc-set-option 'lazy\t", "'lazy-sweep@"},
    {"(gc-set-option 'enqueue 'e\t", "'edge@"},
};

START_TEST(tab_completes_what_belongs_there)
{
    ck_assert(mkdir("my lib", S_IRWXU) == 0 && mkdir("own", S_IRWXU) == 0);
    write_file("my lib/é.scm", "");
    write_file("own/things.sld", "");
    start(&repl, NULL);
    enter(&repl, "(define my-long-name 1)", "");
    press(completions[_i][0], completions[_i][1]);
}
END_TEST

START_TEST(control_r_searches_the_history)
{
    start(&repl, NULL);
    enter(&repl, "(* 6\r7)", "");
    enter(&repl, "'other", "");
    press("\x12* 6", "  7)\n  search: * 6@");
    press("\r", "$3 = 42\n");
}
END_TEST

static const char *const editrcs[][2] = {
    {"bind ^T ed-move-to-beg\n", "* 6 7)\x14(\r"},
    {"bind -v\n", "(* 6 9)\x1bhr7\r"},
    {"edit off\n", "(* 6 7)\r"},
};

START_TEST(editrc_applies)
{
    write_file(".editrc", editrcs[_i][0]);
    start(&repl, NULL);
    press(editrcs[_i][1], "$1 = 42\n");
}
END_TEST

START_TEST(a_dumb_terminal_gets_no_escape_sequence)
{
    setenv("TERM", "dumb", 1);
    unsetenv("NO_COLOR");
    start(&repl, NULL);
    press("(car\r5)\r,help car\r(* 6 7)\r", "$1 = 42\n> @");
    ck_assert_ptr_null(strchr(repl.screen, '\033'));
    leave(&repl);
}
END_TEST

START_TEST(results_are_in_colour_by_default)
{
    unsetenv("NO_COLOR");
    start(&repl, NULL);
    enter(&repl, "42", "\x1b[36m$1 = 42\x1b[0m");
}
END_TEST

START_TEST(results_are_laid_out_and_shortened)
{
    start(&repl, NULL);
    terminal_resize(&repl, 24, 40);
    press(
        "(define-record-type p (p a) p? (a a))\r(list (p (iota 14)) (p '>) \"]\")\r",
        "$1 = (#<p\n        a: (0 1 2 3 4 5 6 7 8 9 10 11\n            12 13)>\n      #<p a: >>\n      \"]\")\n");
    press("(circular-list 1 2)\r", "$2 = #0=(1 2 . #0#)\n");
    press("(iota 100000)\r", "...)\n> @");
    press("(length $3)\r", "$4 = 100000\n");
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("editor");
    tcase_set_timeout(tests, 60);
    tcase_add_checked_fixture(tests, enter_new_home, NULL);
    tcase_add_test(tests, a_form_is_indented_and_edited_as_a_whole);
    tcase_add_test(tests, the_partner_of_a_parenthesis_is_marked_only_while_editing);
    tcase_add_test(tests, a_form_follows_the_size_of_the_window);
    tcase_add_loop_test(tests, a_long_program_can_be_pasted, 0, 2);
    tcase_add_loop_test(tests, tab_completes_what_belongs_there, 0,
                        sizeof completions / sizeof *completions);
    tcase_add_test(tests, control_r_searches_the_history);
    tcase_add_loop_test(tests, editrc_applies, 0, sizeof editrcs / sizeof *editrcs);
    tcase_add_test(tests, a_dumb_terminal_gets_no_escape_sequence);
    tcase_add_test(tests, results_are_in_colour_by_default);
    tcase_add_test(tests, results_are_laid_out_and_shortened);
    return run_cases("editor", tests);
}
