#!/usr/bin/env bash
# Runs the tests on all cores, each in a scratch folder, and ends with "N passed, N failed".
#
#   tests/run.sh [--only=TEXT] [--stress=SEED] BUILD-FOLDER
#
#   tests/**/NAME_test.c    a Check program; each of its tests counts
#   tests/cli/NAME_test.sh  prints "ok NAME" or "not ok NAME" for each of its tests
#   tests/scheme/**/*.scm   runs once under each collector. It must exit with 0 and, if NAME.out
#                           stands beside it, print exactly that
#
# --stress runs only the Scheme programs, with forced collections, random switches and the
# verifier. A program may hold one of these comment lines:
#   ;; stress-interval: N   collect at every Nth allocation; for programs that allocate much
#   ;; no-shuffle: REASON   it chooses its own collectors, so only the verifier is added
#
# TEST_SECONDS limits each run.
set -u

root=$(cd "$(dirname "$0")/.." && pwd)
only='' seed=''
while [[ ${1-} == --* ]]; do
    case $1 in
    --only=*) only=${1#*=} ;;
    --stress=*) seed=${1#*=} ;;
    *) break ;;
    esac
    shift
done
if (($# != 1)) || [[ ! -x $1/midden ]]; then
    echo "usage: $0 [--only=TEXT] [--stress=SEED] BUILD-FOLDER" >&2
    exit 2
fi
build=$(cd "$1" && pwd)
export MIDDEN=$build/midden
unset MIDDEN_GC MIDDEN_PATH
seconds=${TEST_SECONDS:-120}
default_stress_interval=997
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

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
    CK_VERBOSITY=normal run_limited "$build/${1%.c}"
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

cores=$(nproc) started=0
start() {
    ((started < cores)) || wait -n
    local folder=$scratch/$((started++))
    mkdir -p "$folder/work"
    echo "0 1" >"$folder/tally"
    (cd "$folder/work" && "$@") &
}

tests_named() {
    (cd "$root" && find "$1" -name "$2" -path "*$only*" | sort)
}

if [[ $seed ]]; then
    for test in $(tests_named tests/scheme '*.scm'); do start run_stressed_program "$test"; done
else
    if ! collectors=$("$MIDDEN" -p '(gc-algorithms)' | tr -d '()') || [[ ! $collectors ]]; then
        echo "$MIDDEN cannot list its collectors" >&2
        exit 1
    fi
    for test in $(tests_named tests '*_test.c'); do start run_check_program "$test"; done
    for test in $(tests_named tests/cli '*_test.sh'); do start run_script "$test"; done
    for test in $(tests_named tests/scheme '*.scm'); do
        for collector in $collectors; do start run_scheme_program "$test" --gc="$collector"; done
    done
fi
wait

find "$scratch" -mindepth 2 -maxdepth 2 -name tally -exec cat {} + |
    awk '{ passed += $1; failed += $2 }
         END { printf "%d passed, %d failed\n", passed, failed; exit failed > 0 || passed == 0 }'
