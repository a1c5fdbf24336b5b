#!/usr/bin/env bash
# Runs the tests on all cores, each in a scratch folder, and ends with "N passed, N failed".
#
#   tests/run.sh [--only=TEXT] [--slice=N] [--rotate=N [--stride=N] | --stress=SEED | --threads] BUILD-FOLDER
#
#   tests/**/NAME_test.c    a Check program; each of its tests counts
#   tests/**/NAME_test.sh   prints "ok NAME" or "not ok NAME" for each of its tests
#   tests/scheme/**/*.scm   runs once under each collector. It must exit with 0 and, if NAME.out
#                           stands beside it, print exactly that
#
# The programs that `tuned_programs` lists also run with each of `tunings`.
#
# --slice    makes only every Nth of the runs, from the first on; for slow builds
# --rotate   runs each Scheme program under one collector, taken in turn from the Nth on; those
#            named gc_* still run under all. It also picks one tuning, and sets MIDDEN_TEST_TURN,
#            under which the C tests try a third of their combinations of collectors and options
# --stride   has --rotate take every Nth collector instead of one
# --stress   runs only the Scheme programs, with forced collections, random switches and the
#            verifier
# --threads  runs only what uses several threads
#
# A program may hold these comment lines:
#   ;; run-once: REASON     the collector that it starts with makes no difference
#   ;; stress-interval: N   collect at every Nth allocation; for programs that allocate much
#   ;; no-shuffle: REASON   it chooses its own collectors, so --stress adds only the verifier
#
# A test finds the binary in MIDDEN, and this folder in TESTS.
# TEST_SECONDS limits each run. EMULATOR is the command that runs the programs of a cross build.
# TEST_TIMES is the absolute path of a file that gets the user and system seconds of each run.
set -u

root=$(cd "$(dirname "$0")/.." && pwd)
only='' seed='' turn='' stride='' mode=all slice=1
while [[ ${1-} == --* ]]; do
    case $1 in
    --only=*) only=${1#*=} ;;
    --slice=*) slice=${1#*=} ;;
    --rotate=*) turn=${1#*=} ;;
    --stride=*) stride=${1#*=} ;;
    --stress=*) mode=stress seed=${1#*=} ;;
    --threads) mode=threads ;;
    *) break ;;
    esac
    shift
done
if (($# != 1)) || [[ ! -x $1/midden ]]; then
    echo "usage: $0 [--only=TEXT] [--slice=N] [--rotate=N [--stride=N] | --stress=SEED | --threads] BUILD-FOLDER" >&2
    exit 2
fi
build=$(cd "$1" && pwd)
export MIDDEN=$build/midden TESTS=$root/tests
unset MIDDEN_GC MIDDEN_PATH MIDDEN_TEST_TURN
[[ ! $turn ]] || export MIDDEN_TEST_TURN=$turn
seconds=${TEST_SECONDS:-120}
default_stress_interval=997
tunings=(
    'threads=1 enqueue=edge prefetch-distance=16 lazy-sweep=on adaptive-split=off'
    'threads=2 frames=ambiguous pin-share=64'
    'threads=8 enqueue=edge prefetch-distance=2 lazy-sweep=on block-marks=off'
)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

read -ra emulator <<<"${EMULATOR-}"
if ((${#emulator[@]} > 0)); then
    printf '#!/bin/sh\nexec %s "$@"\n' "${emulator[*]@Q} ${MIDDEN@Q}" >"$scratch/midden"
    chmod +x "$scratch/midden"
    MIDDEN=$scratch/midden
fi

# The functions below run in a job's own folder, and leave its verdict in ../tally.

run_limited() {
    timeout --kill-after=5 "$seconds" "$@" </dev/null >../out 2>../err
    status=$?
    ((status != 124)) || echo "timed out after $seconds seconds" >>../err
}

# tally NAME PASSED FAILED [FILE...]: the files explain a failure.
tally() {
    local name=$1 passed=$2 failed=$3
    shift 3
    ((status == 0 && passed > 0 || failed > 0)) || failed=1
    echo "$passed $failed" >../tally
    ((failed == 0)) || printf 'FAIL %s (exit status %d)\n%s\n' "$name" "$status" \
        "$(cat "$@" | tail -n 40 | cut -c 1-300 | sed 's/^/    /')"
}

run_check_program() {
    local counts checks failures errors
    CK_VERBOSITY=normal run_limited "${emulator[@]}" "$build/${1%.c}"
    counts=$(awk -F '[ ,]+' '$2 == "Checks:" { c += $3; f += $5; e += $7 }
                             END { print c + 0, f + 0, e + 0 }' ../out)
    read -r checks failures errors <<<"$counts"
    tally "$1" $((checks - failures - errors)) $((failures + errors)) ../out ../err
}

run_script() {
    run_limited bash "$root/$1"
    grep -v '^ok ' ../out >../failures
    tally "$1" "$(grep -c '^ok ' ../out)" "$(grep -c '^not ok ' ../out)" ../failures ../err
}

run_scheme_program() {
    local program=$1 expected=$root/${1%.scm}.out passed=0
    shift
    run_limited "$MIDDEN" "$@" "$root/$program"
    if [[ -f $expected ]]; then
        diff -u --label expected --label printed "$expected" ../out >../shown && passed=1
    else
        mv ../out ../shown && passed=1
    fi
    ((status == 0)) || passed=0
    tally "$* $program" "$passed" 0 ../shown ../err
}

run_stressed_program() {
    local interval
    if grep -q '^;; no-shuffle:' "$root/$1"; then
        run_scheme_program "$1" --gc-verify
    else
        interval=$(sed -n 's/^;; stress-interval: *\([0-9]*\).*/\1/p' "$root/$1")
        run_scheme_program "$1" --gc-stress="${interval:-$default_stress_interval}" \
            --gc-shuffle="$seed" --gc-verify
    fi
}

# With the verifier on, the threads are used however small the heap is.
run_tuned_program() {
    local settings
    read -ra settings <<<"$2"
    run_scheme_program "$1" --gc-verify "${settings[@]/#/--gc-option=}"
}

cores=$(nproc) offered=0 started=0
start() {
    ((offered++ % slice == 0)) || return 0
    ((started < cores)) || wait -n
    local folder=$scratch/$((started++))
    mkdir -p "$folder/work"
    echo "0 1" >"$folder/tally"
    (
        cd "$folder/work" || exit
        TIMEFORMAT="%U %S ${*:2}"
        { time "$@" 2>&3; } 3>&2 2>>"${TEST_TIMES:-/dev/null}"
    ) &
}

tests_named() {
    (cd "$root" && find "$1" -name "$2" -path "*$only*" | sort)
}

tuned_programs() {
    tests_named tests/scheme 'gc_switches*.scm'
    tests_named tests/scheme 'weak_*.scm'
    tests_named tests/scheme 'srfi_124.scm'
}

start_under_collectors() {
    local collector index step=${stride:-${#collectors[@]}}
    if grep -q '^;; run-once:' "$root/$1"; then
        start run_scheme_program "$1"
    elif [[ $turn && $1 != */gc_* ]]; then
        for ((index = turn++ % step; index < ${#collectors[@]}; index += step)); do
            start run_scheme_program "$1" --gc="${collectors[index]}"
        done
    else
        for collector in "${collectors[@]}"; do start run_scheme_program "$1" --gc="$collector"; done
    fi
}

start_all() {
    read -ra collectors < <("$MIDDEN" -p '(gc-algorithms)' | tr -d '()')
    if ((${#collectors[@]} == 0)); then
        echo "$MIDDEN cannot list its collectors" >&2
        exit 1
    fi
    for test in $(tests_named tests '*_test.c'); do start run_check_program "$test"; done
    for test in $(tests_named tests '*_test.sh'); do start run_script "$test"; done
    for test in $(tuned_programs); do
        if [[ $turn ]]; then
            start run_tuned_program "$test" "${tunings[turn++ % ${#tunings[@]}]}"
        else
            for tuning in "${tunings[@]}"; do start run_tuned_program "$test" "$tuning"; done
        fi
    done
    for test in $(tests_named tests/scheme '*.scm'); do start_under_collectors "$test"; done
}

start_stress() {
    for test in $(tests_named tests/scheme '*.scm'); do start run_stressed_program "$test"; done
}

start_threads() {
    export MIDDEN_TEST_THREADS=1
    for test in $(tests_named tests/gc '*_test.c') $(tests_named tests/lisp '*_test.c'); do
        ! grep -q '"threads"' "$root/$test" || start run_check_program "$test"
    done
    for test in $(tuned_programs); do
        start run_tuned_program "$test" "${tunings[1 + turn++ % 2]}"
    done
}

"start_$mode"
wait

find "$scratch" -mindepth 2 -maxdepth 2 -name tally -exec cat {} + |
    awk '{ passed += $1; failed += $2 }
         END { printf "%d passed, %d failed\n", passed, failed; exit failed > 0 || passed == 0 }'
