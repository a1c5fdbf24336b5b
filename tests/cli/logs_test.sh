# Where --gc-log and --gc-trace write, what they refuse to overwrite, and (gc-heap-map) in a file.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

test_a_log_never_replaces_a_program() {
    echo '(display 1)' | tee program.scm >script
    midden --gc-log program.scm
    expect_failure 2 'it is a Scheme file'
    midden --gc-trace=script script
    expect_failure 2 'it is the program'
    expect_exactly program.scm '(display 1)'
    expect_exactly script '(display 1)'
}

test_a_run_that_cannot_start_leaves_the_old_log() {
    echo precious >log
    midden --gc-log=log missing.scm
    expect_status 2
    midden --gc-log=log --gc-trace=no/folder -p 1
    expect_failure 2 '--gc-trace: cannot write "no/folder"'
    midden --gc-log=log --gc-trace=log -p 1
    expect_failure 2 '--gc-log writes there too'
    expect_exactly log precious
}

test_a_full_disk_is_reported_once_and_the_program_goes_on() {
    midden --gc-log=/dev/full -e '(gc)' -e '(gc)' -p 7
    expect_exactly stdout 7
    expect_exactly stderr \
        'midden: --gc-log: cannot write "/dev/full": No space left on device; the rest is left out'
}

test_a_killed_run_leaves_whole_lines() {
    "$MIDDEN" --gc-log=log -e '(gc) (gc) (display "ready\n") (flush-output-port) (let on () (on))' \
        >stdout &
    until [[ -s stdout ]]; do sleep 0.05; done
    kill -KILL $!
    wait 2>/dev/null
    grep -o '^{"event":"[a-z]*"\|}$' log | tr -d '{"\n' >events
    expect_exactly events 'event:start}event:decision}event:collection}event:collection}'
}

# printing PORT AFTER-A-WORD: a program whose pauses fall within its lines.
printing() {
    echo "(do ((i 0 (+ i 1))) ((= i 20000))
            (display \"line \" $1) $2 (make-list 400 0) (display i $1) (newline $1))"
}

expect_whole_lines() {
    grep -Ev '^(\[?\{".*\}[],]?|,)$' "$1" | cmp - <(seq -f 'line %g' 0 19999) ||
        fail 'lines are broken'
    (($(grep -c '^{.*"cause"' "$1") > 3)) || fail 'there are too few pauses'
}

test_events_go_between_the_lines_of_the_program() {
    local option flush
    for option in --gc-log --gc-trace; do
        for flush in '' '(flush-output-port)'; do
            midden --gc=copy "$option=-" -e "$(printing '' "$flush")"
            expect_whole_lines stdout
        done
        midden --gc=copy "$option=/dev/stderr" -e "$(printing '(current-error-port)' '')"
        expect_whole_lines stderr
        "$MIDDEN" --gc=copy "$option=-" -e "$(printing '(current-error-port)' '')" >both 2>&1
        expect_whole_lines both
    done
}

test_events_keep_their_order_with_whole_lines_and_never_join_one() {
    midden --gc=copy --gc-log=- -e '(display "one\ntw") (gc) (display "o\nlast")'
    cut -d , -f 1 stdout >lines
    expect_exactly lines '{"event":"start"' one '{"event":"collection"' two last '{"event":"end"'
}

test_a_line_that_never_ends_is_broken_for_the_events() {
    midden --gc=copy --gc-log=- -e '(do ((i 0 (+ i 1))) ((= i 4000))
                                      (display ".") (flush-output-port) (gc))'
    (($(grep -c '^{"event":"collection".*}$' stdout) == 4000)) || fail 'events are lost'
    (($(grep '^\.' stdout | tr -d '\n' | wc -c) == 4000)) || fail 'output is lost'
}

test_a_closed_pipe_ends_a_program_that_shares_it_with_the_log() {
    timeout 60 "$MIDDEN" --gc-log=- -e '(let on () (display (make-string 999 #\newline)) (gc) (on))' |
        head -n 1 >stdout
    ((PIPESTATUS[0] == 0)) || fail 'it did not end quietly'
}

test_maps_can_be_left_out() {
    midden --gc-log=with -e '(gc)'
    midden --gc-log=without --gc-log-maps=off -e '(gc)'
    grep -c '"map"' with without >counts
    expect_exactly counts with:1 without:0
}

test_the_map_is_plain_in_a_file() {
    midden --gc=immix --heap=2M -e '(define big (make-bytevector 200000)) (gc) (gc-heap-map)'
    expect_status 0
    expect_within stdout 'immix: ' ' of 64 blocks in use' ' full ' '######1' 'full: 0-9 tenths'
    grep -qE 'pin .*[LP]{7}' stdout || fail 'the large object is not flagged'
    ! grep -q $'\033' stdout || fail 'there is colour'
}

run_tests
