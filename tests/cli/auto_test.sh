# `auto` as a user sees it. tests/gc/policy_test.c has its decisions.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

readonly state="(list (gc-algorithm) (cdr (assq 'algorithm (gc-stats))))"

# Every other pair dies, so that the heap is half empty and yet has no room for a vector.
readonly fragmenting="
    (define kept (make-vector 100000 #f))
    (do ((i 0 (+ i 1))) ((= i 100000)) (vector-set! kept i (cons i (cons i i))))
    (gc)
    (vector-for-each (lambda (pair) (set-cdr! pair #f)) kept)
    (define more (map (lambda (i) (make-vector 100 i)) (iota 1800)))"

test_it_names_itself_and_the_collector_at_work() {
    midden --gc=auto -p "$state" -p "(gc-set-algorithm 'copy)" -p "$state" \
        -p "(gc-set-algorithm 'AUTO)" -p "$state"
    expect_success '(auto generational)' auto '(copy copy)' copy '(auto generational)'
}

test_the_log_and_watch_give_each_decision() {
    midden --gc=auto --heap=8M --gc-log=log -i <<<$',watch\n(define l (iota 100000000))'
    expect_within stderr '[auto] ' 'switch from generational to '
    expect_within log '"event":"decision"' '"cause":"auto"' '"reason":"generational goes first'
    grep -Eq '"choice":"mark-compact","reason":"memory has run out' log || fail 'no rescue'
}

test_naming_a_collector_turns_it_off() {
    midden --gc=auto --heap=8M -i <<<$',gc generational\n,watch\n(define l (iota 100000000))'
    expect_within stderr 'out of memory'
    ! grep -q 'auto\|switch from' stderr || fail 'it has decided'
}

test_it_runs_where_fragments_stop_mark_sweep() {
    midden --gc=mark-sweep --heap=5M -e "$fragmenting"
    expect_failure 70 'out of memory'
    midden --gc=auto --heap=5M --gc-verify -e "$fragmenting" -p '(length more)'
    expect_success 1800
}

test_the_goal_is_an_option() {
    midden --gc=auto --gc-option=goal=pause -p "(gc-option 'goal)" -p "(assq 'eden-bytes (gc-stats))"
    expect_success pause '(eden-bytes . 524288)'
    midden --gc-option=goal=speed -p 1
    expect_failure 2 throughput pause memory
}

run_tests
