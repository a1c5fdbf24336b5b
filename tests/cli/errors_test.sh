# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

test_an_unreadable_file() {
    midden missing.scm
    expect_failure 2 missing.scm 'No such file'
    midden .
    expect_failure 2 'Is a directory'
}

test_the_report_shows_the_place_the_line_and_the_calls() {
    printf '(define (first-of x)\n  (+ 1 (car x)))\n(first-of 5)\n' >sums.scm
    midden sums.scm
    expect_status 70
    expect_exactly stderr \
        'sums.scm:2:8: car: expected a pair, got 5' \
        '    2 |   (+ 1 (car x)))' \
        '      |        ^' \
        '  in first-of, called at sums.scm:3:1'
}

test_the_caret_allows_for_tabs_wide_characters_and_crlf() {
    printf '1\r\n\t"日本" (error "stop:" "a" 1)\r\n' >wide.scm
    midden wide.scm
    expect_exactly stderr \
        'wide.scm:2:7: stop: "a" 1' \
        $'    2 | \t"日本" (error "stop:" "a" 1)' \
        $'      | \t       ^'
}

test_the_place_is_in_the_program_when_a_library_fails() {
    printf '1\n  (display (map car (list 1 2)))\n' >program.scm
    midden program.scm
    expect_failure 70 program.scm:2:12: 'car: expected a pair'
}

test_syntax_errors() {
    printf '(display 1)\n  (display (+ 1 2)\n' >open.scm
    midden open.scm
    expect_failure 70 open.scm:2:3:
    printf '\n (if)\n' >if.scm
    midden if.scm
    expect_failure 70 if.scm:2:2:
}

test_any_object_can_be_raised() {
    midden -e "(raise (list 'oops \"text\"))"
    expect_failure 70 '<-e>:1:1: uncaught exception: (oops "text")'
}

test_output_before_an_error_is_kept() {
    midden -e '(display "so far") (vector-ref (vector) 0)'
    expect_status 70
    expect_exactly stdout 'so far'
}

test_the_report_goes_to_standard_error_whatever_is_current() {
    midden -e '(parameterize ((current-error-port (open-output-string))) (error "still seen"))'
    expect_failure 70 'still seen'
}

test_huge_and_cyclic_values_and_long_lines_are_shortened() {
    midden -e "$(printf '%5000s' '') (define ring (list 1)) (set-cdr! ring ring) \
               (apply error \"big\" ring (make-string 100000 #\\a) (make-list 1000 0))"
    expect_failure 70 big ... '(apply error'
    (($(wc -c <stderr) < 1500)) || fail "the report is too long"
}

test_repeated_calls_are_folded() {
    midden -e '(define (down n) (if (= n 0) (car n) (+ 1 (down (- n 1))))) (down 9)'
    expect_failure 70 'in down, called at <-e>:1:43 (9 times)' 'in down, called at <-e>:1:61'
}

test_a_full_heap_names_the_limit_under_every_collector() {
    local collector
    midden -p '(gc-algorithms)'
    for collector in $(tr -d '()' <stdout); do
        midden --gc="$collector" --max-heap=8M -e "(define all '())
            (let loop () (set! all (cons all all)) (loop))"
        expect_failure 70 '<-e>:2:' 'out of memory' 8M --max-heap
    done
}

test_endless_recursion_names_the_limit_and_the_procedure() {
    midden --max-stack=4M -e '(define (forever n) (+ 1 (forever n))) (forever 0)'
    expect_failure 70 --max-stack 'in forever'
    (($(wc -l <stderr) < 12)) || fail "the report is too long"
}

run_tests
