# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

# Unlike -e, a file sees only what it imports.
run_program() {
    echo "$1" >p.scm
    midden p.scm
}

test_declarations_and_includes_are_relative_to_their_file() {
    mkdir -p lib/parts
    echo '(define-library (lib one) (include-library-declarations "parts/head.scm")
            (cond-expand (no-such (begin (define c 0))) (else (include-ci "parts/loud.scm"))))' >lib/one.sld
    echo '(import (scheme base)) (export (rename a b) (rename b a) c) (include "body.scm")' >lib/parts/head.scm
    echo '(define a 1) (include "more.scm")' >lib/parts/body.scm
    echo '(define b 2)' >lib/parts/more.scm
    echo "(DEFINE C 'Quiet)" >lib/parts/loud.scm
    run_program '(import (scheme base) (scheme write) (lib one)) (write (list a b c))'
    expect_success '(2 1 quiet)'
}

write_counter() {
    echo '(define-library (counter) (import (scheme base) (scheme write))
            (export bump! count define-bumper pick by)
            (begin (define count 0) (define (step) 1) (display "loaded ")
              (define-syntax by (syntax-rules ()))
              (define-syntax pick (syntax-rules (by) ((_ by) 1) ((_ x) 2)))
              (define-syntax bump! (syntax-rules () ((_) (set! count (+ count (step))))))
              (define-syntax define-bumper (syntax-rules ()
                ((_ name) (define-syntax name (syntax-rules () ((_) (bump!)))))))))' >counter.sld
}

test_macros_use_and_assign_hidden_helpers() {
    write_counter
    run_program '(import (scheme base) (scheme write) (prefix (counter) c:))
        (define (step) 100) (define count 50) (c:define-bumper up) (c:bump!) (up)
        (write (list c:count count (c:pick c:by) (c:pick by)))'
    expect_success 'loaded (2 50 1 2)'
}

test_a_library_is_run_once_and_shared_with_eval() {
    write_counter
    run_program "(import (scheme base) (scheme write) (scheme eval) (counter))
        (eval '(bump!) (environment '(counter))) (write count)"
    expect_success 'loaded 1'
}

test_a_program_cannot_assign_an_import_but_the_repl_can() {
    run_program '(import (scheme base)) (set! car cdr)'
    expect_failure 70 'imported variable'
    printf '%s\n' '(import (scheme base))' '(set! car cdr)' "(car '(1 2))" "(map + '(3) '(4))" >input
    midden -i <input
    expect_within stdout '(2)' '(7)'
}

test_renamed_keywords_keep_their_meaning() {
    run_program "(import (rename (scheme base) (else otherwise) (... etc) (_ any) (define def)) (scheme write))
        (define-syntax m (syntax-rules () ((any any any x etc) (list x etc))))
        (def a (cond (#f 1) (otherwise (m 0 0 1 2)))) (write a)"
    expect_success '(1 2)'
}

test_a_library_that_failed_can_be_imported_again() {
    echo '(define-library (bad) (import (scheme base)) (begin (raise 1)))' >bad.sld
    midden -p "(define (try) (guard (e (#t e)) (environment '(bad)))) (list (try) (try))"
    expect_success '(1 1)'
}

test_a_program_without_import_may_redefine_anything() {
    midden -p "(define (early) (list (length '(1)) (when 1 2)))
        (define old-length length) (define (length x) (+ 10 (old-length x))) (define (when a b) 'mine)
        (define (reverse x) 0) (set! car cdr) (list (early) (car '(1 2)) (map - '(1 2)))"
    expect_success '((11 mine) (2) (-1 -2))'
    midden -p "(define (f) (assert 1)) (define-values (assert) (lambda (x) 'mine)) (f)"
    expect_success mine
    midden -p "(define (f) (delay 1)) (begin (define ((delay x)) 'mine)) ((f))"
    expect_success mine
    midden -e "#0=(begin #0#)"
    expect_status 70
    midden -e "(define #0=(#0#) 1)"
    expect_status 70
}

test_eval_and_load_may_redefine_what_was_compiled() {
    echo '(define (f) 2) (define (reverse x) 3)' >part.scm
    midden -p '(define (f) 1) (define (g) (list (f) (reverse (list)))) (load "part.scm") (g)'
    expect_success '(2 3)'
}

test_load_sees_earlier_macros_and_takes_an_environment() {
    echo '(define-syntax two (syntax-rules () ((_) 2))) (define x (two))' >part.scm
    midden -p "(define x 1) (define e (environment '(scheme base))) (load \"part.scm\" e) (list x (eval 'x e))"
    expect_success '(1 2)'
}

test_a_continuation_holds_the_rest_of_a_loaded_file() {
    echo '(call/cc (lambda (c) (set! k c))) (display "file ")' >part.scm
    midden -e '(define k #f) (define n 0)
        (let () (load "part.scm") (set! n (+ n 1)) (display n) (if (< n 2) (k 0)))'
    expect_success 'file 12'
    echo '(display (raise-continuable 1)) (display 3)' >part.scm
    midden -e '(with-exception-handler (lambda (e) 2)
                 (lambda () (guard (e (#f 0)) (load "part.scm")) (display 4)))'
    expect_success 234
}

test_exit_leaves_extents_and_emergency_exit_does_not() {
    echo '(dynamic-wind list (lambda () (exit 3)) (lambda () (display 1)))' >part.scm
    midden -e '(guard (e (#t 0)) (dynamic-wind list (lambda () (load "part.scm")) (lambda () (display 2))))'
    expect_status 3
    expect_exactly stdout 12
    midden -e '(dynamic-wind list (lambda () (emergency-exit #f)) (lambda () (display 1)))'
    expect_status 1
    expect_exactly stdout
}

test_every_tail_context_runs_in_constant_space() {
    local context
    for context in '(cond (n => (lambda (x) @)))' '(case 1 ((1) @))' '(case 1 (else => (lambda (x) @)))' \
        '(and 1 (or #f (when 1 (unless #f @))))' '(let*-values (((a) 1)) (let-values ((b 1)) @))' \
        '(letrec ((a 1)) (letrec* ((b 1)) @))' '(let-syntax () (letrec-syntax () @))' '(do () (#t @))' \
        '((case-lambda ((a) 1) (() @)))' '(guard (e (#t @)) (raise 1))' '(cond-expand (else @))' \
        "(eval (list 'f (- n 1)) (interaction-environment))" '(call-with-values list (lambda (x) @))'; do
        midden --max-stack=1M --max-heap=4M -p "(define (f n) (if (= n 0) 'done ${context/@/(f (- n 1))})) (f 200000)"
        expect_success 'done'
    done
}

run_tests
