# A signal that ends midden loses no output, whatever the program is doing.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

write='(display "so far") (display "saved" (open-output-file "file"))'
ready='(close-port (open-output-file "ready"))'
spin='(let on () (on))'

# start ARGUMENT...: returns once the program has made the file "ready".
start() {
    command_line="midden $*"
    rm -f ready
    "$MIDDEN" "$@" >"${output:-stdout}" 2>stderr &
    child=$!
    until [[ -e ready ]]; do
        kill -0 "$child" || fail 'it ended too soon'
        sleep 0.01
    done
}

expect_death_by() {
    kill -s "$1" "$child"
    status=0
    wait "$child" 2>/dev/null || status=$?
    expect_status $((128 + $(kill -l "$1")))
}

test_each_signal_flushes_the_ports_and_ends_the_logs() {
    local case
    for case in TERM:interrupted HUP:interrupted USR1:interrupted USR2:interrupted ALRM:timeout; do
        start --gc-log=log --gc-trace=trace -e "$write $ready $spin"
        expect_death_by "${case%:*}"
        expect_exactly stdout 'so far'
        expect_exactly file saved
        expect_within log "\"status\":$status,\"outcome\":\"${case#*:}\""
        [[ $(tail -n 1 trace) == '{"name":"end"'*']' ]] || fail 'the trace has no end'
    done
}

test_a_signal_does_not_wait_for_a_read_a_primitive_or_a_pause() {
    local work
    mkfifo silent
    exec 3<>silent
    for work in '(read-char (open-input-file "silent"))' \
        '(number->string (expt 7 300000000))' \
        '(let ((live (iota 200000))) (let on () (gc) (when (pair? live) (on))))'; do
        start --gc-log=log -e "(define (work) $work) $write $ready (work) (display 'over)"
        expect_death_by TERM
        expect_exactly stdout 'so far'
        expect_exactly file saved
        expect_within log '{"event":"end"'
    done
}

test_a_signal_amid_output_neither_repeats_nor_skips_any() {
    local flush
    for flush in '' '(flush-output-port)' '' '(flush-output-port)'; do
        start -e "(do ((i 0 (+ i 1))) (#f) (display i) (newline) $flush (when (= i 9) $ready))"
        expect_death_by TERM
        seq 0 inf | head -c "$(wc -c <stdout)" | cmp - stdout || fail 'the output is garbled'
    done
}

test_a_reader_that_takes_nothing_neither_keeps_it_alive_nor_costs_other_files() {
    mkfifo stalled
    exec 3<>stalled
    output=stalled start -e "$write (display (make-string 70000 #\\x)) $ready
                             (let on () (display 'more) (on))"
    expect_death_by TERM
    expect_exactly file saved
}

test_an_ignored_signal_stays_ignored() {
    trap '' HUP
    start -e "$ready $spin"
    kill -s HUP "$child"
    expect_death_by TERM
}

test_a_signal_writes_the_events_that_wait_for_a_line_to_end() {
    start --gc=copy --gc-log=- -e "(display 'half) (flush-output-port) (gc) $ready $spin"
    expect_death_by TERM
    cut -d , -f 1 stdout >lines
    expect_exactly lines '{"event":"start"' half '{"event":"collection"' '{"event":"end"'
}

run_tests
