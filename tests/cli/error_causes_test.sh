# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

# Runs a program that has these lines.
run_lines() {
    printf '%s\n' "$@" >p.scm
    midden p.scm
}

test_the_place_of_a_fault_in_a_macro_is_its_use() {
    run_lines '(define-syntax head (syntax-rules () ((_ x) (car x))))' '(display' '  (head 5))'
    expect_failure 70 'p.scm:3:3: car: expected a pair, got 5'
}

test_the_place_of_a_fault_in_an_accessor_is_its_call() {
    run_lines '(define-record-type point (make-point x) point? (x point-x))' \
        '(define (f p) (+ 1 (point-x p)))' '(f 5)'
    expect_failure 70 'p.scm:2:20: point-x: expected' 'got 5' 'in f, called at p.scm:3:1'
}

test_inlined_procedures_are_listed() {
    run_lines '(import (scheme base))' '(define (a x) (car x))' '(define (b x) (+ 1 (a x)))' '(b 5)'
    expect_failure 70 p.scm:2:15: 'in a, called at p.scm:3:20' 'in b, called at p.scm:4:1'
}

test_the_place_is_in_the_users_library() {
    printf '(define-library (tools) (import (scheme base)) (export f)\n (begin (define (f x) (car x))))' >tools.sld
    run_lines '(import (tools))' '(f 5)'
    expect_failure 70 'tools.sld:2:23: car:' 'in f, called at p.scm:2:1'
}

test_the_place_of_a_fault_in_eval_is_its_call() {
    local form
    for form in '(car 5)' '(if)' 'nowhere'; do
        run_lines 1 " (eval '$form (interaction-environment))"
        expect_failure 70 p.scm:2:2:
    done
}

test_the_place_is_in_the_loaded_file() {
    printf '(define (f x) (car x))\n(f 5)\n' >part.scm
    run_lines '(load "part.scm")'
    expect_failure 70 'part.scm:1:15: car:' 'in f, called at part.scm:2:1' 'p.scm:1:1'
    run_lines 1 '(load "absent.scm")'
    expect_failure 70 p.scm:2:1: absent.scm
    run_lines '(load "p.scm")'
    expect_failure 70 p.scm:1:1: 'load each other'
}

test_an_unbound_name_suggests_a_spelling() {
    run_lines '(define total 1)' '(display totla)'
    expect_failure 70 'p.scm:2:10: unbound variable: totla' 'hint: did you mean total?'
    run_lines '(define (f width) (* 2 widht))' '(f 1)'
    expect_failure 70 'did you mean width?'
    run_lines '(import (prefix (scheme base) s:))' '(s:vector-lenght 1)'
    expect_failure 70 'did you mean s:vector-length?'
    run_lines '(dispaly 1)'
    expect_failure 70 'did you mean display?'
    run_lines '(defien (f x) x)'
    expect_failure 70 'unbound variable: defien' 'did you mean define?'
}

test_no_hint_is_better_than_a_wrong_one() {
    run_lines '(define (f quantity) quantity)' 'quantiyt'
    expect_exactly stderr 'p.scm:2:1: unbound variable: quantiyt' '    2 | quantiyt' '      | ^'
}

test_an_unbound_name_suggests_a_library() {
    run_lines '(import (scheme base))' '(display 1)'
    expect_failure 70 'unbound variable: display' 'add (import (scheme write))'
    run_lines '(import (scheme base))' '(define f (case-lambda ((x) x) ((x y) y)))'
    expect_failure 70 'unbound variable: case-lambda' 'add (import (scheme case-lambda))'
    run_lines '(import (scheme base))' '(define f (case-lambda (() 0)))'
    expect_failure 70 'case-lambda, which is unbound' 'add (import (scheme case-lambda))'
    run_lines '(import (scheme write))' '(define (f x) x)'
    expect_failure 70 'unbound variable: define' 'add (import (scheme base))'
}

test_a_library_without_imports_is_told_so() {
    run_lines '(define-library (a) (export x) (begin (define x 1)))'
    expect_failure 70 'unbound variable: define' 'add (import (scheme base))'
}

test_a_macro_that_is_used_too_early() {
    run_lines '(define (f) (m 1))' '(define-syntax m (syntax-rules () ((_ x) x)))' '(f)'
    expect_failure 70 p.scm:1:13: 'define the macro m before'
}

test_private_names_of_built_in_libraries_are_not_shown() {
    run_lines '(define (f x) (car x))' '(map f (list 1))'
    expect_exactly stderr 'p.scm:1:15: car: expected a pair, got 1' '    1 | (define (f x) (car x))' \
        '      |               ^' '  in f' '  in map, called at p.scm:2:1'
    run_lines '(define (f x) (car x))' "(define (g) (map f (list 1)))" '(set! g g)' '(g)'
    expect_failure 70 'in map, called at p.scm:'
    run_lines "(define (g) (map car (list 1)))" '(set! g g)' '(g)'
    expect_failure 70 p.scm:1:13:
}

test_a_procedure_that_has_returned_is_not_listed() {
    run_lines '(define (adder n) (lambda (x) (+ x n)))' '(define add (adder 1))' '(add #t)'
    expect_failure 70 'in an anonymous procedure, called at p.scm:3:1'
    (($(wc -l <stderr) == 4)) || fail "only one call should be listed"
}

test_a_program_in_capitals_is_told_of_fold_case() {
    local program
    for program in '(DEFINE (F X) X)' '(IMPORT (SCHEME BASE))' '(DEFINE F (LAMBDA () 1))'; do
        run_lines "$program"
        expect_failure 70 '#!fold-case'
    done
}

test_an_unclosed_string_points_at_its_start() {
    run_lines '(display "abc)' '(newline)'
    expect_failure 70 p.scm:1:10:
}

test_a_wrong_argument_count_names_the_procedure_and_both_counts() {
    run_lines '(define (f a b) a)' '(display (f 1 2 3))'
    expect_failure 70 'p.scm:2:10: f: expected 2 arguments, got 3'
    run_lines '(car 1 2)'
    expect_failure 70 'p.scm:1:1: car: expected 1 argument, got 2'
    run_lines '(define (f a b . c) a)' '(map f (list 1))'
    expect_failure 70 'p.scm:2:1: f: expected at least 2 arguments, got 1'
}

test_a_missing_library_lists_the_folders() {
    echo '(import (no such))' >p.scm
    midden -I one -I two p.scm
    expect_failure 70 'p.scm:1:9: no library (no such)' no/such.sld 'two, one, .'
}

test_libraries_that_import_each_other_are_named() {
    echo '(define-library (a) (import (b)))' >a.sld
    echo '(define-library (b) (import (a)))' >b.sld
    run_lines '(import (a))'
    expect_failure 70 b.sld:1:29: '(a) imports (b) imports (a)'
}

test_messages_of_other_styles() {
    run_lines "(error 'fetch \"no key:\" \"k\")"
    expect_failure 70 'p.scm:1:1: fetch: no key: "k"'
    run_lines '(error #f "no key:" 1)'
    expect_failure 70 'p.scm:1:1: no key: 1'
    run_lines '(error (list "a" 1) 2)'
    expect_failure 70 'p.scm:1:1: ("a" 1) 2'
}

test_a_handler_that_returns_is_reported_at_the_raise() {
    run_lines '(with-exception-handler (lambda (e) 0)' "  (lambda () (+ 1 (raise 'oops))))"
    expect_failure 70 'p.scm:2:19: an exception handler returned' oops
    run_lines '(with-exception-handler (lambda (e) 0)' '  (lambda () (+ 1 (car 5))))'
    expect_failure 70 'p.scm:2:19: an exception handler returned' 'car: expected a pair, got'
}

test_a_guard_that_declines_keeps_the_place() {
    run_lines '(guard (e ((string? e) 0))' "  (+ 1 (raise 'oops)))"
    expect_failure 70 'p.scm:2:8: uncaught exception: oops'
}

test_guard_catches_every_kind() {
    echo '(define-library (a) (import (a)))' >a.sld
    echo '(car' >open.scm
    local form
    for form in nowhere '((lambda (x) x))' "(eval '(if))" '(load "open.scm")' '(load "absent")' \
        "(environment '(a))" "(environment '(no such))" '(read (open-input-string "\"a"))'; do
        midden -p "(guard (e ((error-object? e) (string? (error-object-message e)))) $form)"
        expect_success '#t'
    done
}

run_tests
