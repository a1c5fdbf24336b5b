# shellcheck shell=bash source=tests/cli/harness.sh
# What only a whole run shows of the libraries that a program finds without an import.
. "$(dirname "$0")/harness.sh"

test_a_later_definition_wins_in_an_interactive_environment() {
    midden -e '(define (f) (list (1+ 1) (random 1) nil (assert 1)))' -p '(car (f))' \
        -e "(define (1+ n) 'a) (define (random n) 'b)" -e "(define nil 'c) (define assert -)" \
        -p '(f)' -e '(define time 3)' -p time
    expect_success 2 '(a b c -1)' 3
}

test_a_definition_changes_no_library() {
    midden -e "(define (stream-cdr s) 'mine)" -p '(stream-ref (stream 1 2 3) 2)'
    expect_success 3
}

test_streams_are_walked_in_constant_space() {
    cat >walk.scm <<'END'
(define (from n) (cons-stream n (from (+ n 1))))
(define (upto a b) (if (> a b) the-empty-stream (cons-stream a (upto (+ a 1) b))))
(define far 500000)
(define (rare? n) (= 0 (remainder n far)))
(write-line (stream-ref (from 0) far))
(write-line (stream-ref (stream-map + (from 0) (stream-map 1+ (from 0))) far))
(write-line (stream-ref (stream-filter rare? (from 1)) 1))
(write-line (stream->list (stream-head (stream-filter rare? (from 1)) 2)))
(write-line (stream-length (stream-append (upto 1 far) (upto 1 far))))
(stream-for-each (lambda (n) (if (= n far) (write-line n))) (upto 1 far))
END
    local collector
    for collector in $("$MIDDEN" -p '(gc-algorithms)' | tr -d '()'); do
        midden --gc="$collector" --max-heap=8M walk.scm
        if [[ $collector == zero ]]; then
            expect_failure 70 'out of memory'
        else
            expect_success 500000 1000001 1000000 '(500000 1000000)' 1000000 500000
        fi
    done
}

test_a_misused_macro_is_reported_where_it_is_used() {
    printf '(define-macro (twice x) (list (quote begin) x x))\n(twice 1 2)' >macro.scm
    midden macro.scm
    expect_failure 70 'macro.scm:2:1:' '(twice x) (twice 1 2)'
}

test_time_reports_on_standard_error() {
    midden -p '(time (begin (gc) (values 1 2)))'
    expect_status 0
    expect_exactly stdout 1 2
    expect_within stderr 'time: ' ' bytes allocated, 1 collection in '
}

run_tests
