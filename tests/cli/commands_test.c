/* tests/cli/commands_test.c: the REPL's commands, typed through a pseudo-terminal. */
#include "tests/cli/prompt.h"
#include "tests/run_cases.h"

#include <stdio.h>

static struct terminal repl;

/* Each is a series of entries, with a part of the answer after each. */
static const char *const dialogues[][12] = {
    {",help", ",apropos TEXT", ",h car", "(car pair)  in (scheme base)\r\n  is the first",
     ",help fold", "in (srfi 1)", ",help if", "(if test consequent [alternative])", ",help mpa",
     "did you mean map?"},
    {"(define (car a b) (+ a b))", "", ",help car",
     "car is a procedure of 2 arguments, from <repl>:1:"},
    {"(define my-pad 5)", "", ",apropos -PAD", "my-pad is 5\r\n(string-pad-left string"},
    {",tiem 1", "did you mean ,time?", ",time", ",time takes FORM", ",heap 1", "takes no argument"},
    {",time (begin\r(gc) (gc) 7)", " allocated, 2 collections in ", "$1", "$2 = 7", ",time 1",
     " 0 collections\r\n"},
    {"(define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t)))))", "",
     ",expand (swap! t u)", "((lambda (t.1) (set! t u) (set! u t.1)) t)",
     ",expand (define (car) (when 1 2))", "(define car (lambda () (if 1 2)))", "(car '(5))",
     "$1 = 5"},
    {"(define (f x) (lambda () (+ x 1)))", "", ",disassemble f", "<lambda>, r1", ",d 5",
     "expected a procedure"},
    {"(define (f n) (if (= n 0) 1 (* n (f (- n 1)))))", "", ",trace (f 1)",
     "\n(f 1)\r\n| (f 0)\r\n| => 1\r\n=> 1\r\n$1 = 1", ",trace (f 'a)", "expected a number",
     "(f 0)", "l\r\n$2 = 1"},
    {"(define (f) (values 1 2))", "", ",trace f", "", "(f)", "=> (values 1 2)", ",untrace", "",
     "(f)", "l\r\n$3 = 1"},
    {",backtrace", "no backtrace", "(define (f x) (+ 1 (car x)))", "", "(list (f 1))", "",
     ",backtrace", "#1 the top level, at <repl>:1:7\r\n    1 | (list (f 1))"},
    {"(with-output-to-file \"a b.scm\" (lambda () (write '(define x 42))))", "", ",load a b.scm",
     "", "x", "= 42", ",load \"none\"", "none"},
    {"(make-vector 1000 0)", "", "(define box (make-weak-box $1))", "", ",clear", "", "$1",
     "unbound variable: $1", "(gc) (weak-box-value box)", "$2 = #f"},
    {",gc immix", "to immix.", ",gc", "\n* immix ", ",heap", "immix: ", ",gc imix", "got imix"},
    {",watch", "Watching", "(gc)", "mark-sweep, full (requested): ", ",gc rc",
     "switch from mark-sweep to rc", ",watch", "Not watching", "(gc) 1", "l\r\n$1 = 1"},
};

START_TEST(a_command_answers)
{
    start(&repl, "--gc=mark-sweep");
    for (const char *const *step = dialogues[_i]; *step; step += 2)
        enter(&repl, step[0], step[1]);
    terminal_type(&repl, ",quit\r");
    ck_assert_int_eq(terminal_wait(&repl), 0);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("commands");
    tcase_set_timeout(tests, 60);
    tcase_add_checked_fixture(tests, enter_new_home, NULL);
    tcase_add_loop_test(tests, a_command_answers, 0, sizeof dialogues / sizeof *dialogues);
    return run_cases("commands", tests);
}
