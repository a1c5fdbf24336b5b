# `midden compare`: what reaches the runs, how failures are marked, and what is written.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

compare() {
    midden compare --runs=1 "$@"
}

test_input_and_arguments_reach_every_run() {
    echo '(write (list (read-line) (cdr (command-line))))' >echo.scm
    compare --gc=copy,rc --runs=2 --json=r.json echo.scm 'a b' --runs=9 < <(echo piped)
    expect_status 0
    expect_within stdout 'All 4 runs that finished printed the same.'
    expect_within r.json '(\"piped\" (\"a b\" \"--runs=9\"))'
}

test_runs_are_interleaved() {
    compare --gc=copy,rc,immix --runs=2 --csv=r.csv -e 1
    cut -d, -f1 r.csv >order
    expect_exactly order collector copy rc immix rc immix copy
}

test_a_collector_that_prints_something_else_is_marked() {
    compare --gc=copy,rc,immix -p "(eq? (gc-algorithm) 'rc)"
    expect_status 1
    expect_within stdout 'printed something else' 'rc in the growing heap printed "#t"'
    compare --gc=copy,rc --ignore-output -p '(gc-algorithm)'
    expect_status 0
}

test_failures_are_marked_cells() {
    cat >p.scm <<'END'
(case (gc-algorithm)
  ((rc) (car 5))
  ((copy) (let on () (on)))
  (else (do ((i 0 (+ i 1))) ((= i 100)) (vector-ref (make-vector 20000 i) i))))
END
    compare --gc=zero,rc,copy,immix --heap=4M --timeout=$((2 * ${CK_TIMEOUT_MULTIPLIER:-1})) \
        --csv=r.csv p.scm
    expect_status 0
    expect_within stdout 'car: expected a pair' 'out of memory' 'timed out' ' 1 immix '
    cut -d, -f1,5 r.csv >outcomes
    expect_exactly outcomes collector,outcome zero,out-of-memory rc,error copy,timeout immix,ok
}

test_a_copy_that_has_no_room_to_copy_is_pointed_out() {
    local program='(define kept (make-list 100000 0))
                   (do ((i 0 (+ i 1))) ((= i 300)) (set-car! kept (make-list 1000 0)))'
    compare --gc=copy --heap=1.2x,4x --html=r.html --json=r.json -e "$program"
    tr -s ' \n' ' ' <stdout >said
    expect_within said '(1.2x), copy had too little room' 'In the least heap, copy had too little'
    ! grep -qF '(4x), copy had' said || fail 'copy has room at 4x'
    expect_within r.html '(1.2x), copy had too little room'
    midden report r.json
    tr -s ' \n' ' ' <stdout >said
    expect_within said '(1.2x), copy had too little room' 'In the least heap, copy had too little'
    midden --gc=copy --heap=2500K -e "$program" \
        -p "(positive? (cdr (assq 'collections-without-room (gc-stats))))"
    expect_success '#t'
}

test_a_multiple_is_of_the_least_heap() {
    local program='(define kept (make-bytevector 3000000 1))' heap
    compare --gc=mark-sweep --heap=2x --csv=r.csv -e "$program"
    heap=$(sed -n '2p' r.csv | cut -d, -f2)
    midden --heap=$((heap / 2)) -e "$program"
    expect_status 0
    midden --heap=$((heap * 47 / 100)) -e "$program"
    expect_failure 70 'out of memory'
}

test_the_csv_holds_no_formula() {
    echo 1 >'=SUM(A1).scm'
    compare --gc=copy --csv=r.csv '=SUM(A1).scm'
    expect_within r.csv ",\"'=SUM(A1).scm\","
}

test_commands_keep_names_as_text_and_their_logs_make_a_report() {
    local name=$'it\'s $(touch harm)\n`touch harm`;.scm'
    echo '(gc) (write (list (read-line) (cadr (command-line))))' >"$name"
    output=commands compare --gc=copy,rc --commands --logs='my logs' "$name" '*' < <(echo piped)
    (($(wc -l <commands) == 2)) || fail 'there is not one line for each run'
    sh commands >printed
    expect_exactly printed '("piped" "*")("piped" "*")'
    [[ ! -e harm ]] || fail 'a name ran as a command'
    midden report --csv=r.csv 'my logs'
    expect_status 0
    grep -Eo '^(copy|rc),0,grow' r.csv | sort >collectors
    expect_exactly collectors copy,0,grow rc,0,grow
}

test_a_command_that_takes_too_long_is_reported_as_timed_out() {
    output=commands compare --gc=copy,immix --commands --logs=logs \
        --timeout=$((2 * ${CK_TIMEOUT_MULTIPLIER:-1})) \
        -e "(let on () (when (eq? (gc-algorithm) 'copy) (on)))"
    sh commands
    midden report logs
    grep -Eq 'copy +timed out' stdout || fail 'copy has not timed out'
    grep -q '^ 1 immix' stdout || fail 'immix has not finished'
}

test_a_wrong_call_runs_nothing() {
    echo '(close-port (open-output-file "ran"))' >p.scm
    compare --gc=cpy p.scm
    expect_failure 2 cpy mark-sweep
    compare --heap=0x p.scm
    expect_failure 2 --heap
    compare --json=no/folder p.scm
    expect_failure 2 no/folder
    compare --csv=p.scm p.scm
    expect_failure 2 p.scm
    compare missing.scm
    expect_failure 2 missing.scm
    [[ ! -e ran ]] || fail 'the program ran'
}

run_tests
