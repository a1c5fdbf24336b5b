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
    {",gc gene\t", ",gc generational@"},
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

START_TEST(completion_loads_no_library)
{
    start(&repl, "--gc=mark-sweep");
    enter(&repl, "(define (used) (gc) (cdr (assq 'used-bytes (gc-stats))))", "");
    enter(&repl, "(define before (used))", "");
    press("(import (srfi 6\t", "srfi 64)");
    press("\x15(test-beg\t", "(test-begin@");
    press("\x15(< (used) (+ before 4000))\r", "$1 = #t");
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

/* The keys of xterm, tmux, rxvt and the Linux console that mean nothing here, and some reports. */
static const char *const unknown_keys[] = {
    "\x1b[5~",
    "\x1b[6;5~",
    "\x1b[15~",
    "\x1b[24;8~",
    "\x1bOP",
    "\x1b[1;2P",
    "\x1bO2P",
    "\x1b[Z",
    "\x1b[E",
    "\x1b[1;2D",
    "\x1b[1;6A",
    "\x1b[3;5~",
    "\x1b[27;5;13~",
    "\x1b[97;5u",
    "\x1b[2$",
    "\x1b[5^",
    "\x1b[11@",
    "\x1b[d",
    "\x1bOa",
    "\x1b\x1b[5~",
    "\x1b\x1bOP",
    "\x1b[[A",
    "\x1b[[E",
    "\x1b[G",
    "\x1b[I",
    "\x1b[201~",
    "\x1b[<0;12;3M",
    "\x1b[M !!",
    "\x1b[?2004;1$y",
    "\x1b[24;80R",
    "\x1b]11;rgb:0000/0000/0000\a",
    "\x1bP>|a terminal with a long name, version 1\x1b\\",
};

START_TEST(an_unknown_key_inserts_nothing)
{
    write_file(".editrc", _i ? "bind -v\n" : "");
    start(&repl, NULL);
    terminal_type(&repl, "(list 1");
    for (size_t i = 0; i < sizeof unknown_keys / sizeof *unknown_keys; i++)
        if (!_i || unknown_keys[i][1] == '[' || unknown_keys[i][1] == 'O')
            terminal_type(&repl, unknown_keys[i]);
    press("2)\r", "> (list 12)\n$1 = (12)\n");
}
END_TEST

START_TEST(an_unknown_key_does_not_disturb_a_search)
{
    start(&repl, NULL);
    enter(&repl, "(list 'one 'two)", "");
    terminal_type(&repl, "\x12o");
    for (size_t i = 0; i < sizeof unknown_keys / sizeof *unknown_keys; i++)
        terminal_type(&repl, unknown_keys[i]);
    press("n", "  search: on@");
    press("\x1b[1;3D!", "\n> (list 'one '!@two)\n\n");
    press("\x12", "search:");
    press("\x1b", ")@\n\n");
    press("\x01\x0b"
          "42\r",
          "$2 = 42");
}
END_TEST

static const char *const word_keys[][2] = {
    {"\x1b[1;3D", "\x1b[1;3C"},   {"\x1b[1;5D", "\x1b[1;5C"}, {"\x1b\x1b[D", "\x1b\x1b[C"},
    {"\x1b\x1bOD", "\x1b\x1bOC"}, {"\x1bOd", "\x1bOc"},       {"\033b", "\033f"},
};

START_TEST(arrows_with_alt_or_control_move_by_words)
{
    start(&repl, NULL);
    terminal_type(&repl, "one two three");
    press(word_keys[_i][0], "> one two @three\n");
    press(word_keys[_i][0], "> one @two three\n");
    press(word_keys[_i][1], "> one two@ three\n");
}
END_TEST

START_TEST(a_paste_goes_on_after_an_escape_sequence_in_it)
{
    start(&repl, NULL);
    press("\x1b[200~(list \x1b[1m1\x1b[0m\r'~ 2)\x1b[201~\r", "$1 = (1 ~ 2)\n");
}
END_TEST

START_TEST(an_unknown_terminal_draws_no_complaint)
{
    setenv("TERM", "xterm-not-installed", 1);
    start(&repl, NULL);
    press("(* 6 7)\r", "$1 = 42\n");
    ck_assert_ptr_eq(strstr(repl.screen, "midden "), repl.screen);
}
END_TEST

/* The first form holds the REPL until the whole region is in the terminal. */
START_TEST(a_region_from_an_editor_gets_one_prompt)
{
    setenv("TERM", _i ? "xterm" : "dumb", 1);
    setenv("INSIDE_EMACS", _i ? "29.1,comint" : "", 1);
    ck_assert_int_eq(mkfifo("sent", S_IRWXU), 0);
    start(&repl, NULL);
    const char *after_first_prompt = repl.screen + repl.matched;
    terminal_type(&repl, "(define sent (call-with-input-file \"sent\" read))\n");
    for (int i = 0; i < 40; i++)
        terminal_type(&repl, "(define (f x)\n  (* x 7))\n\n");
    terminal_type(&repl, "(f 6)\n\n");
    write_file("sent", "yes");
    terminal_expect(&repl, "$1 = 42\r\n> ");
    ck_assert_str_eq(strchr(after_first_prompt, '>'), "> ");
}
END_TEST

static const char *const editrcs[][2] = {
    {"bind ^T ed-move-to-beg\n", "* 6 7)\x14(\r"},
    {"bind \\\\e[5~ ed-move-to-beg\n", "* 6 7)\x1b[5~(\r"},
    {"bind \\\\e[1;3D ed-move-to-beg\n", "* 6 7)\x1b[1;3D(\r"},
    {"bind -v\n", "(* 9 77)\x1b[1;3D\x1b[1;3Dr6wx\r"},
    {"bind -v\n", "(* 6 9)\x1bhr7\r"},
    {"bind -v\n", "(* 9 77)\x1b\x1b\x1b[1;5D\x1b\x1b[D\x1b[Dr6\x1b[C\x1b[Cx\r"},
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
    tcase_add_test(tests, completion_loads_no_library);
    tcase_add_test(tests, control_r_searches_the_history);
    tcase_add_loop_test(tests, an_unknown_key_inserts_nothing, 0, 2);
    tcase_add_test(tests, an_unknown_key_does_not_disturb_a_search);
    tcase_add_loop_test(tests, arrows_with_alt_or_control_move_by_words, 0,
                        sizeof word_keys / sizeof *word_keys);
    tcase_add_test(tests, a_paste_goes_on_after_an_escape_sequence_in_it);
    tcase_add_test(tests, an_unknown_terminal_draws_no_complaint);
    tcase_add_loop_test(tests, a_region_from_an_editor_gets_one_prompt, 0, 2);
    tcase_add_loop_test(tests, editrc_applies, 0, sizeof editrcs / sizeof *editrcs);
    tcase_add_test(tests, a_dumb_terminal_gets_no_escape_sequence);
    tcase_add_test(tests, results_are_in_colour_by_default);
    tcase_add_test(tests, results_are_laid_out_and_shortened);
    return run_cases("editor", tests);
}
