# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

test_a_file_gets_its_arguments() {
    printf '#!/usr/bin/env midden\n(write (command-line))' >program.scm
    midden program.scm one --help 'λ two'
    expect_success '("program.scm" "one" "--help" "λ two")'
}

test_standard_input_is_a_program() {
    midden <<<'(define x 6) (display (* x 7)) x'
    expect_success 42
    midden - argument <<<'(write (cdr (command-line)))'
    expect_success '("argument")'
}

test_expressions_run_in_order_and_share_definitions() {
    midden -e '(define x 2)' -p '(* x 21)' -p '"text"' -p '(values 1 2)' -p '(values)' -p '(if #f #f)'
    expect_success 42 '"text"' 1 2
}

test_a_program_with_imports_sees_only_those() {
    midden <<<'(import (scheme base)) (display 1)'
    expect_failure 70 display
}

test_the_repl_follows_a_program_and_survives_errors() {
    echo '(import (scheme base)) (define x 20)' >program.scm
    midden -i program.scm <<<$'(car x)\n(+ x\n 1)\n; a comment\n\n(+ x'
    expect_status 0
    expect_exactly stdout 21
    expect_within stderr 'car: expected a pair, got 20' '(+ x'
}

test_exit_statuses() {
    local pair
    for pair in :0 '#t:0' '#f:1' 0:0 3:3 255:255 256:1 -1:255; do
        midden -e "(exit ${pair%:*})"
        expect_status "${pair#*:}"
    done
}

test_only_exit_runs_after_thunks() {
    midden -e '(dynamic-wind list (lambda () (display "a") (exit 4)) (lambda () (display "b")))'
    expect_status 4
    expect_exactly stdout ab
    midden -e '(dynamic-wind list (lambda () (display "a") (emergency-exit 4)) newline)'
    expect_status 4
    [[ $(wc -c <stdout) == 1 ]] || fail "the after thunk ran"
}

test_a_failed_srfi_64_test_fails_the_program() {
    local ending
    for ending in '' '(exit)'; do
        midden <<<"(import (scheme base) (scheme process-context) (srfi 64))
                   (test-begin \"sums\") (test-equal \"small\" 5 (+ 2 2)) (test-end) $ending"
        expect_status 1
        expect_within stdout 'FAIL sums: small' 'expected: 5' 'actual:   4' '1 failed'
    done
}

# write_library FOLDER: a library that tells which folder it is in.
write_library() {
    mkdir -p "$1/my"
    echo "(define-library (my place) (import (scheme base)) (export place)
            (begin (define place '$1)))" >"$1/my/place.sld"
}

test_the_library_path_is_searched_in_order() {
    local folder
    for folder in front own variable back; do write_library $folder; done
    echo '(import (scheme write) (my place)) (display place)' >own/program.scm
    for folder in front own variable back; do
        MIDDEN_PATH=:missing:variable midden -A back -Ifront own/program.scm
        expect_success $folder
        rm -r "$folder/my"
    done
}

test_a_full_disk_is_an_error() {
    output=/dev/full midden -e '(display "lost")'
    expect_failure 70 'No space left'
}

test_a_closed_pipe_ends_the_program_quietly() {
    command_line='an endless program | head'
    timeout 60 "$MIDDEN" -e '(let loop () (display "y\n") (loop))' 2>stderr | head -n 1 >stdout
    ((PIPESTATUS[0] != 124)) || fail "it went on"
    expect_exactly stdout y
    expect_exactly stderr
}

test_the_tour_visits_every_collector() {
    local collectors
    midden -e '(for-each (lambda (name) (display name) (newline)) (gc-algorithms))'
    mapfile -t collectors <stdout
    midden "$(dirname "$0")/../../examples/tour.scm"
    expect_status 0
    expect_within stdout 'congruences hold' "${collectors[@]}"
}

run_tests
